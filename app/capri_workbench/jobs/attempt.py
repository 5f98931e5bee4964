"""A job while it holds its processors, and the verdict on how it ended."""

from dataclasses import dataclass

from PySide6.QtCore import QTimer

from capri_workbench.jobs.executor import Execution, Executor
from capri_workbench.jobs.records import Ending, JobRecord, State, duration_text

_BAD_INPUT = 2


@dataclass(eq=False)
class Attempt:
    """Between two tries it has no execution, and keeps its processors and its turn at shared files."""

    record: JobRecord
    executor: Executor
    execution: Execution | None = None
    watched_process: int = 0
    deadline: QTimer | None = None
    is_stopping: bool = False
    is_overdue: bool = False
    awaits_retry: bool = False

    def kill(self) -> None:
        if self.execution:
            self.execution.kill()

    def start_clock(self) -> None:
        """Time spent behind other jobs at a shared file does not count."""
        if self.deadline and not (self.deadline.isActive() or self.is_overdue):
            self.deadline.start()

    def pass_deadline(self) -> None:
        self.is_overdue = True
        self.kill()

    def verdict(self, ending: Ending) -> tuple[State, str]:
        if ending == Ending(0):
            return State.OK, ""
        if self.is_stopping:
            return State.STOPPED, "Stopped by the user"
        if self.is_overdue:
            limit = duration_text(self.record.job.values.setup.time_limit_seconds or 0)
            return State.FAILED, f"The job passed its time limit of {limit}, and was ended."
        return State.FAILED, ending.fault

    def deserves_retry(self, ending: Ending) -> bool:
        """Bad input, or for GAMS a compilation error, would only fail again."""
        job = self.record.job
        is_hopeless = ending.return_code == _BAD_INPUT and job.task.language != "r" and not self.is_overdue
        return self.record.attempts <= job.values.setup.retries and not (is_hopeless or job.step.compile_only)
