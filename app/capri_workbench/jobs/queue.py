"""Decides which of a run's jobs may start. It starts nothing itself."""

import datetime
import heapq
from collections.abc import Iterable, Iterator

from capri_workbench.jobs.overlap import Link, links_to_earlier_runs
from capri_workbench.jobs.records import JobRecord, Run, State


class RunQueue:
    def __init__(self, run: Run, earlier: Iterable[Run]) -> None:
        self.run = run
        self._links = links_to_earlier_runs(run, earlier)
        self._next = 0
        self._open: set[int] = set()
        self._ready: list[int] = []
        self._waiting_for: dict[int, set[int]] = {}
        self._waiters: dict[int, list[int]] = {}
        self._start_at: datetime.datetime | None = None

    @property
    def is_done(self) -> bool:
        return self.run.counts.total() == len(self.run.records)

    @property
    def ready_count(self) -> int:
        return len(self._ready)

    def _record(self, number: int) -> JobRecord:
        return self.run.records[number - 1]

    def peek(self) -> JobRecord | None:
        """The first job that may start now."""
        if not self._open:
            self._open_next_stage()
        while self._ready and self._record(self._ready[0]).state is not State.QUEUED:
            heapq.heappop(self._ready)
        if not self._ready or (self._start_at and datetime.datetime.now() < self._start_at):
            return None
        record = self._record(self._ready[0])
        if not all(link.earlier.state.has_ended for link in self._links.get(record, ())):
            record.reason = "Waits for an earlier run that uses the same files"
            return None
        # Were it to start first, it could hold the processor for which the job before it waits.
        return None if self._follows_a_queued_job(record) else record

    def _follows_a_queued_job(self, record: JobRecord) -> bool:
        pending = list(record.job.follows)
        while pending:
            earlier = self._record(pending.pop())
            if earlier.state is State.QUEUED:
                return True
            pending += earlier.job.follows if earlier.started is None else ()
        return False

    def job_ended(self, record: JobRecord) -> None:
        self._open.discard(record.job.number)
        for waiter in self._waiters.pop(record.job.number, ()):
            self._waiting_for[waiter].discard(record.job.number)
            if not self._waiting_for[waiter]:
                heapq.heappush(self._ready, waiter)

    def _open_next_stage(self) -> None:
        self._start_at = None
        for record in self._next_stage():
            job = record.job
            self._open.add(job.number)
            unfinished = {number for number in job.after if not self._record(number).state.has_ended}
            self._waiting_for[job.number] = unfinished
            for number in unfinished:
                self._waiters.setdefault(number, []).append(job.number)
            if not unfinished:
                heapq.heappush(self._ready, job.number)
            if job.step.start_at and not job.step.compile_only:
                self._start_at = next_time_of_day(job.step.start_at, datetime.datetime.now())
                record.reason = f"Waits until {self._start_at:%H:%M}"

    def _next_stage(self) -> Iterator[JobRecord]:
        stage = None
        while self._next < len(self.run.records):
            record = self.run.records[self._next]
            if stage not in (None, record.job.stage):
                return
            self._next += 1
            if record.state is State.QUEUED:
                stage = record.job.stage
                yield record

    def skip_reason(self, record: JobRecord) -> str:
        """Why the job must not run: an input of it would be missing, or left from an earlier run."""
        if record.job.step.compile_only:
            return ""
        own = [Link(self._record(number), file) for number, file in record.job.needs.items()]
        for writer, file in own + self._links.get(record, []):
            if file and writer.state is not State.OK:
                fate = "failed" if writer.state is State.FAILED else f"was {writer.state.value}"
                which = f"Job {writer.job.number}" + ("" if writer.run is self.run else " of an earlier run")
                return f"{which}, {writer.job.title}, {fate}, and this job needs its output {file.path}."
        return ""


def next_time_of_day(time: datetime.time, now: datetime.datetime) -> datetime.datetime:
    """The next moment at which the clock shows `time`. The current minute counts."""
    moment = datetime.datetime.combine(now.date(), time)
    return moment if now < moment + datetime.timedelta(minutes=1) else moment + datetime.timedelta(days=1)
