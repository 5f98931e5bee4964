"""Running several comparisons at once. Threads suffice: the kernel and the inflater release the GIL."""

import os
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

Progress = Callable[[float], None]
_Result = TypeVar("_Result")
_PROGRESS_SECONDS = 0.1


class Work(NamedTuple, Generic[_Result]):
    """`run` takes the threads that it may use, and a function that it calls often with its progress."""

    run: Callable[[int, Progress], _Result]
    size: int


class _StoppedError(Exception):
    pass


def allowed_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(work: Sequence[Work[_Result]], threads: int, progress: Progress) -> list[_Result]:
    """The results in the order of `work`. A fault, Ctrl+C or a `progress` that raises stops all of it."""
    shares = [0.0] * len(work)
    total = sum(each.size + 1 for each in work)
    workers = min(threads, len(work))
    is_stopped = False

    def report() -> None:
        progress(sum(share * (each.size + 1) for share, each in zip(shares, work, strict=True)) / total)

    def run(number: int) -> _Result:
        def note_share(share: float) -> None:
            if is_stopped:
                raise _StoppedError
            shares[number] = max(share, shares[number])
            if workers == 1:
                report()

        # A file that is most of the work gets most of the threads, since the others end long before it.
        result = work[number].run(max(round(threads * work[number].size / total), 1), note_share)
        note_share(1)
        return result

    if workers == 1:
        return [run(number) for number in range(len(work))]
    from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

    pool = ThreadPoolExecutor(workers)
    try:
        largest_first = sorted(range(len(work)), key=lambda number: -work[number].size)
        futures = {number: pool.submit(run, number) for number in largest_first}
        pending = set(futures.values())
        while pending:
            done, pending = wait(pending, _PROGRESS_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            report()
        return [futures[number].result() for number in range(len(work))]
    finally:
        is_stopped = True
        pool.shutdown(cancel_futures=True)
