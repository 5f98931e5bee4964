"""Where jobs run. The job manager decides when."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import QObject, Signal, SignalInstance

from capri_workbench.jobs.pool import WorkerPool
from capri_workbench.jobs.programs.runner import ProgramRunner
from capri_workbench.jobs.records import Ending, JobRecord


class Execution(Protocol):
    @property
    def process_id(self) -> int:
        """0 if the job has no process on this machine."""

    def kill(self) -> None: ...

    def give_turn(self) -> None:
        """Let the job at the files that it shares with earlier ones. May be called again."""


class Executor(Protocol):
    @property
    def released(self) -> SignalInstance:
        """Emitted when a job that had to wait may be able to start."""

    @property
    def is_local(self) -> bool: ...

    def processors(self, limit: int) -> int:
        """The threads that jobs can have now. `limit` is the user's, for this machine."""

    def reserve(self, record: JobRecord) -> bool:
        """False if the job cannot start yet. After True, `start` follows at once."""

    def start(self, record: JobRecord, on_end: Callable[[Ending], None]) -> Execution: ...

    def retire_idle(self) -> None: ...

    def close(self) -> None: ...


class LocalExecutor(QObject):
    released = Signal()
    is_local = True

    def __init__(self, parent: QObject, idle_limit: Callable[[], int]) -> None:
        super().__init__(parent)
        self._pool = WorkerPool(self, idle_limit)
        self._programs = ProgramRunner(self)
        self._programs.released.connect(self.released)

    def processors(self, limit: int) -> int:
        return limit

    def reserve(self, record: JobRecord) -> bool:
        return self._programs.reserve(record)

    def start(self, record: JobRecord, on_end: Callable[[Ending], None]) -> Execution:
        if record.job.task.language == "python":
            return self._pool.start(record, on_end)
        return self._programs.start(record, on_end)

    def retire_idle(self) -> None:
        self._pool.retire_idle()

    def close(self) -> None:
        self._pool.close()
        self._programs.close()
