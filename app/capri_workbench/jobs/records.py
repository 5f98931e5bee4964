"""What is known about a run and its jobs. The job manager writes it; the views and the report read it."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.jobs.plan import Job, Plan


class State(Enum):
    QUEUED = "queued"
    RUNNING = "running"
    OK = "ok"
    FAILED = "failed"
    SKIPPED = "skipped"
    STOPPED = "stopped"

    @property
    def has_ended(self) -> bool:
        return self not in (State.QUEUED, State.RUNNING)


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

    @property
    def log(self) -> Path:
        return self.job.values.setup.reports / self.run.folder.name / f"{self.job.number}.log"

    @property
    def seconds(self) -> float:
        if self.started is None:
            return 0.0
        return (self.run.seconds if self.ended is None else self.ended) - self.started


class Run:
    """One execution of a plan. `listeners` hear of each job that ends, and get None when the run does."""

    def __init__(self, plan: Plan) -> None:
        if not plan.jobs:
            raise InputError("There is nothing to run: no `execute` line is reached.")
        self.plan = plan
        self.began = time.time()
        self.folder = _new_folder(plan.jobs[0].values.setup.reports, self.began)
        self.records = [JobRecord(job, self) for job in plan.jobs]
        self.counts: Counter[State] = Counter()
        self.listeners: list[Callable[[JobRecord | None], None]] = []
        self.has_published = False
        self._clock = time.monotonic()
        self._duration: float | None = None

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
        return self.counts[State.OK] == len(self.records)

    def tally(self) -> str:
        """Such as "20 ok, 1 failed, 3 to go"."""
        parts = [f"{self.counts[state]:,} {state.value}" for state in State if self.counts[state]]
        left = len(self.records) - self.counts.total()
        return ", ".join([*parts, f"{left:,} to go"] if left else parts)

    def end_job(self, record: JobRecord, state: State, reason: str = "") -> None:
        record.ended, record.reason, record.state = self.seconds, reason, state
        self.counts[state] += 1
        self.has_published |= bool(record.published)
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
