"""How much memory jobs take."""

import os
import sys
import threading
import time
from collections import defaultdict
from contextlib import suppress
from functools import cache

_SHARE_FOR_JOBS = 0.9
_REST_PER_SECOND_OF_LOOKING = 100


@cache
def default_memory_limit() -> int:
    import psutil

    return int(psutil.virtual_memory().total * _SHARE_FOR_JOBS)


def forget_own_peak() -> None:
    """A warm worker's peak should be that of its current job."""
    with suppress(OSError), open("/proc/self/clear_refs", "w", encoding="ascii") as file:
        file.write("5")


def own_peak() -> int:
    """Where the system cannot forget an earlier peak, this is the present size."""
    if sys.platform == "linux":
        with suppress(OSError, IndexError, ValueError), open("/proc/self/status", "rb") as file:
            return int(file.read().partition(b"VmHWM:")[2].split()[0]) * 1024
    with suppress(ImportError):
        import psutil

        return int(psutil.Process().memory_info().rss)
    return 0


def tree_sizes(roots: list[int]) -> dict[int, int]:
    """The resident bytes of each process together with all that it started."""
    import psutil

    children = defaultdict(list)
    for process in psutil.process_iter(["ppid"]):
        children[process.info["ppid"]].append(process.pid)
    sizes = {}
    for root in roots:
        members, sizes[root] = [root], 0
        for member in members:
            members += [child for child in children.pop(member, ()) if child != os.getpid()]
            with suppress(psutil.Error):
                sizes[root] += psutil.Process(member).memory_info().rss
    return sizes


class MemoryWatch:
    """Looks at process trees on a thread of its own, and keeps the peak of each."""

    def __init__(self) -> None:
        self._peaks: dict[int, list[int]] = {}
        self._lock = threading.Lock()
        self._is_looking = False

    def watch(self, process_id: int) -> None:
        with self._lock:
            self._peaks[process_id] = [0]
            if not self._is_looking:
                self._is_looking = True
                threading.Thread(target=self._look, daemon=True).start()

    def peak(self, process_id: int) -> int:
        return self._peaks.get(process_id, [0])[0]

    def end(self, process_id: int) -> int:
        with self._lock:
            return self._peaks.pop(process_id, [0])[0]

    def _look(self) -> None:
        rest = 0.05
        while True:
            time.sleep(rest)
            with self._lock:
                if not (watched := dict(self._peaks)):
                    self._is_looking = False
                    return
            began = time.thread_time()
            for root, size in tree_sizes(list(watched)).items():
                watched[root][0] = max(watched[root][0], size)
            rest = max(0.25, (time.thread_time() - began) * _REST_PER_SECOND_OF_LOOKING)
