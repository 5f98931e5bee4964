"""What is known about a run and its jobs. The job manager writes it; the views and the report read it."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.jobs.durations import shortest_duration
from capri_workbench.jobs.plan import Job, Plan
from capri_workbench.jobs.resume.fingerprints import JobFiles

if TYPE_CHECKING:
    from capri_workbench.settings.cluster import ClusterSettings


class State(Enum):
    QUEUED = "queued"
    RUNNING = "running"
    OK = "ok"
    REUSED = "reused"
    FAILED = "failed"
    SKIPPED = "skipped"
    STOPPED = "stopped"

    @property
    def has_ended(self) -> bool:
        return self not in (State.QUEUED, State.RUNNING)

    @property
    def went_well(self) -> bool:
        return self in (State.OK, State.REUSED)


class Ending(NamedTuple):
    """How a process ended. A fault makes the job a failure, whatever its return code."""

    return_code: int | None
    fault: str = ""


class Finding(NamedTuple):
    """An error or a non-optimal solve, with the place that shows it."""

    message: str
    file: str
    line: int
    is_error: bool = True


@dataclass(eq=False)
class JobRecord:
    job: Job
    run: "Run"
    state: State = State.QUEUED
    reason: str = ""
    return_code: int | None = None
    progress: float | None = None
    threads: int = 0
    # Jobs that run at the same time have different lanes.
    lane: int = 0
    # Seconds since the run began.
    started: float | None = None
    ended: float | None = None
    notes: list[str] = field(default_factory=list)
    # The lines of the convergence plot, as iterations with their gaps.
    tracked: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    published: dict[str, Any] = field(default_factory=dict)
    machine: str = ""
    peak_bytes: int = 0
    attempts: int = 0
    files: JobFiles = field(default_factory=dict)
    # Why a resumed run did not reuse the job.
    rerun_reason: str = ""
    # For a job that is reused, the log of the run that did the work.
    earlier_log: Path | None = None
    # From earlier runs.
    expected_seconds: float | None = None
    expected_bytes: int = 0

    @property
    def log(self) -> Path:
        return (
            self.earlier_log
            or self.job.values.setup.reports / self.run.folder.name / f"{self.job.number}.log"
        )

    def forget_attempt(self, fault: str) -> None:
        """Before a retry. Only the notes on failed attempts stay."""
        self.notes = [*self.notes[: self.attempts - 1], f"Attempt {self.attempts} failed: {fault}"]
        self.findings, self.published, self.tracked, self.progress = [], {}, {}, None

    @property
    def seconds(self) -> float:
        if self.started is None:
            return 0.0
        return (self.run.seconds if self.ended is None else self.ended) - self.started


class Run:
    """One execution of a plan. `listeners` hear of each job that ends, and get None when the run does."""

    def __init__(self, plan: Plan, resume: bool = False, cluster: "ClusterSettings | None" = None) -> None:
        if not plan.jobs:
            raise InputError("There is nothing to run: no `execute` line is reached.")
        self.plan, self.resume, self.cluster = plan, resume, cluster
        # `first_began` is that of the run which this one continues.
        self.began = self.first_began = time.time()
        # Why the journal cannot be read or written.
        self.fault = ""
        # Why no job starts yet.
        self.obstacle = ""
        self.folder = _new_folder(plan.jobs[0].values.setup.reports, self.began)
        self.records = [JobRecord(job, self) for job in plan.jobs]
        self.counts: Counter[State] = Counter()
        self.listeners: list[Callable[[JobRecord | None], None]] = []
        self.has_published = False
        self._clock = time.monotonic()
        self._duration: float | None = None

    @property
    def executor(self) -> str:
        return "dask" if self.cluster else "local"

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._clock if self._duration is None else self._duration

    @property
    def has_ended(self) -> bool:
        return self._duration is not None

    @property
    def went_well(self) -> bool:
        return self.counts[State.OK] + self.counts[State.REUSED] == len(self.records)

    def seconds_left(self, processors: int) -> float | None:
        """None where no earlier run tells."""
        left = [0.0] * len(self.records)
        for index, record in enumerate(self.records):
            if not record.state.has_ended:
                if record.expected_seconds is None:
                    return None
                left[index] = max(0.0, record.expected_seconds - record.seconds)
        return shortest_duration(self.plan.jobs, left, processors)

    def tally(self) -> str:
        """Such as "20 ok, 1 failed, 3 to go"."""
        parts = [f"{self.counts[state]:,} {state.value}" for state in State if self.counts[state]]
        left = len(self.records) - self.counts.total()
        return ", ".join([*parts, f"{left:,} to go"] if left else parts)

    def end_job(self, record: JobRecord, state: State, reason: str = "") -> None:
        record.ended, record.reason, record.state = self.seconds, reason, state
        self.counts[state] += 1
        self.has_published |= any(not name.startswith("study_") for name in record.published)
        for listener in self.listeners:
            listener(record)

    def end(self) -> None:
        self._duration = self.seconds
        for listener in self.listeners:
            listener(None)


def _new_folder(parent: Path, moment: float) -> Path:
    name = time.strftime("%Y-%m-%d_%H-%M-%S", time.localtime(moment))
    folder, attempt = parent / name, 1
    try:
        parent.mkdir(parents=True, exist_ok=True)
        while True:
            try:
                folder.mkdir()
                return folder
            except FileExistsError:
                attempt += 1
                folder = parent / f"{name}_{attempt}"
    except OSError as error:
        cause = explain_os_error(error)
        raise InputError(f"The folder for the report cannot be made ({cause}). Check `output dir`.") from None


def duration_text(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
