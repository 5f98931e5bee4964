"""Decides which of a run's jobs may start. It starts nothing itself."""

import datetime
import heapq
from collections.abc import Iterable, Iterator

from capri_workbench.jobs.durations import chain_lengths
from capri_workbench.jobs.overlap import links_to_earlier_runs, twins_of
from capri_workbench.jobs.records import JobRecord, Run, State


class RunQueue:
    """A job that is stopped before its turn still passes through in order, so that those behind it do too."""

    def __init__(self, run: Run, earlier: Iterable[Run]) -> None:
        self.run = run
        earlier = list(earlier)
        self._links = links_to_earlier_runs(run, earlier)
        self._twins = twins_of(run, earlier)
        self._lengths: list[float] = []
        self._next = 0
        self._open: set[int] = set()
        self._taken: set[int] = set()
        self._lent: set[int] = set()
        self._ready: list[tuple[float, int]] = []
        self._blockers: dict[int, int] = {}
        self._wait_for_end: dict[int, list[int]] = {}
        # Were a job to start before the one that it follows, it could hold the processor that this one needs.
        self._wait_for_start: dict[int, list[int]] = {}
        self._start_at: datetime.datetime | None = None

    @property
    def is_done(self) -> bool:
        return self.run.counts.total() == len(self.run.records)

    def share(self, free: int) -> int:
        """The threads for the next job. It leaves some to those that could start before it has ended."""
        if self._taken:
            return max(1, free // (len(self._ready) + len(self._lent) + len(self._blockers)))
        rivals, number = len(self._ready), self._ready[0][1]
        while rivals < free and (followers := self._wait_for_start.get(number)):
            rivals, number = rivals + 1, followers[0]
        return max(1, free // rivals)

    def _record(self, number: int) -> JobRecord:
        return self.run.records[number - 1]

    def peek(self) -> JobRecord | None:
        """Of the jobs that may start now, the one with the most time ahead of it."""
        while self._ready and self._record(self._ready[0][1]).state.has_ended:
            self.job_ended(self.take())
        if not self._open:
            self._open_next_stage()
        if not self._ready or (self._start_at and datetime.datetime.now() < self._start_at):
            return None
        record = self._record(self._ready[0][1])
        links = self._links.get(record, ())
        if not (
            all(twin.has_ended for twin in self._twins) and all(link.earlier.have_ended for link in links)
        ):
            record.reason = "Waits for an earlier run that uses the same files"
            return None
        return record

    def take(self) -> JobRecord:
        _, number = heapq.heappop(self._ready)
        self._taken.add(number)
        return self._record(number)

    def lend(self) -> JobRecord:
        """Take a job that may come back."""
        self._lent.add(self._ready[0][1])
        return self.take()

    def put_back(self, record: JobRecord) -> None:
        self._lent.remove(record.job.number)
        self._taken.remove(record.job.number)
        self._make_ready(record.job.number)

    def job_started(self, record: JobRecord) -> None:
        self._release(self._wait_for_start.pop(record.job.number, ()))

    def job_ended(self, record: JobRecord) -> None:
        if (number := record.job.number) in self._taken:
            self._taken.remove(number)
            self._lent.discard(number)
            self._open.remove(number)
            self.job_started(record)
            self._release(self._wait_for_end.pop(number, ()))

    def _release(self, waiters: Iterable[int]) -> None:
        for number in waiters:
            self._blockers[number] -= 1
            if not self._blockers[number]:
                del self._blockers[number]
                self._make_ready(number)

    def _make_ready(self, number: int) -> None:
        heapq.heappush(self._ready, (-self._lengths[number - 1], number))

    def _open_next_stage(self) -> None:
        self._start_at = None
        if not self._lengths:
            seconds = [record.expected_seconds or 0.0 for record in self.run.records]
            self._lengths = chain_lengths(self.run.plan.jobs, seconds)
        for record in self._next_stage():
            job = record.job
            blockers = 0
            for earlier, waiters in ((job.after, self._wait_for_end), (job.follows, self._wait_for_start)):
                for number in earlier & self._open:
                    waiters.setdefault(number, []).append(job.number)
                    blockers += 1
            self._open.add(job.number)
            if blockers:
                self._blockers[job.number] = blockers
            else:
                self._make_ready(job.number)
            if job.step.start_at and not job.step.compile_only and not self.run.resume:
                self._start_at = next_time_of_day(job.step.start_at, datetime.datetime.now())
                record.reason = f"Waits until {self._start_at:%H:%M}"

    def _next_stage(self) -> Iterator[JobRecord]:
        stage = None
        while self._next < len(self.run.records):
            record = self.run.records[self._next]
            if stage not in (None, record.job.stage):
                return
            self._next += 1
            if record.state is State.QUEUED or stage is not None:
                stage = record.job.stage
                yield record

    def skip_reason(self, record: JobRecord) -> str:
        """Why the job must not run: an input of it would be missing, or left from an earlier run."""
        if record.job.step.compile_only:
            return ""
        own = [(self._record(number), file) for number, file in record.job.needs.items()]
        links = self._links.get(record, ())
        others = [(writer, file) for users, file in links if file for writer in users.records]
        for writer, file in own + others:
            if not writer.state.went_well:
                fate = "failed" if writer.state is State.FAILED else f"was {writer.state.value}"
                which = f"Job {writer.job.number}" + ("" if writer.run is self.run else " of an earlier run")
                return f"{which}, {writer.job.title}, {fate}, and this job needs its output {file.path}."
        return ""


def next_time_of_day(time: datetime.time, now: datetime.datetime) -> datetime.datetime:
    """The next moment at which the clock shows `time`. The current minute counts."""
    moment = datetime.datetime.combine(now.date(), time)
    return moment if now < moment + datetime.timedelta(minutes=1) else moment + datetime.timedelta(days=1)
