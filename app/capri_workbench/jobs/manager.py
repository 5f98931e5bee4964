"""The job manager. The window and the command line both run their plans through it."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import QObject, QTimer, Signal

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.jobs.garbage import collect_on_main_thread_only
from capri_workbench.jobs.job_notes import write_job_note
from capri_workbench.jobs.pool import Worker, WorkerPool
from capri_workbench.jobs.programs.runner import ProgramRunner
from capri_workbench.jobs.queue import RunQueue
from capri_workbench.jobs.records import Ending, JobRecord, Run, State

_IDLE_WORKER_MILLISECONDS = 10 * 60 * 1000


class Execution(Protocol):
    def kill(self) -> None: ...


class JobManager(QObject):
    """Keeps the threads granted to running jobs within `processors`."""

    run_started = Signal(Run)
    run_ended = Signal(Run)
    job_changed = Signal(JobRecord)
    processors_changed = Signal(int)

    def __init__(self, processors: int, pinned: bool = False, parent: QObject | None = None) -> None:
        """With `pinned`, a batch file's `number of processors` is not followed."""
        super().__init__(parent)
        collect_on_main_thread_only()
        self._processors = self._chosen_processors = processors
        self._pinned = pinned
        self._queues: dict[Run, RunQueue] = {}
        self._batch_processors: dict[Run, int | None] = {}
        self._running: dict[JobRecord, Execution | None] = {}
        self._stopping: set[JobRecord] = set()
        self._pool = WorkerPool(self, lambda: self._processors + 2)
        self._soon = self._timer(0, self._advance, once=True)
        self._programs = ProgramRunner(self)
        self._programs.released.connect(self._soon.start)
        # Wakes a batch that waits for a time of day, or for another workbench.
        self._clock = self._timer(1000, self._advance, once=False)
        self._idleness = self._timer(_IDLE_WORKER_MILLISECONDS, self._pool.retire_idle, once=True)

    def _timer(self, milliseconds: int, action: Callable[[], None], once: bool) -> QTimer:
        timer = QTimer(self, singleShot=once, interval=milliseconds)
        timer.timeout.connect(action)
        return timer

    @property
    def processors(self) -> int:
        return self._processors

    @property
    def active_runs(self) -> list[Run]:
        return list(self._queues)

    def set_processors(self, count: int) -> None:
        """Running jobs go on. The next ones start when they fit."""
        self._chosen_processors = count
        self._use_processors(count)

    def _use_processors(self, count: int) -> None:
        if count != self._processors:
            self._processors = count
            self.processors_changed.emit(count)
            self._soon.start()

    def start(self, run: Run) -> None:
        self._queues[run], self._batch_processors[run] = RunQueue(run, self._queues), None
        self._idleness.stop()
        self._clock.start()
        self._soon.start()
        self.run_started.emit(run)

    def stop_after_current(self, run: Run) -> None:
        for record in run.records:
            if record.state is State.QUEUED:
                self._end(record, State.STOPPED, "Stopped before it started")

    def stop(self, run: Run) -> None:
        self.stop_after_current(run)
        for record in [record for record in self._running if record.run is run]:
            self.kill(record)

    def kill(self, record: JobRecord) -> None:
        if record.state is State.QUEUED:
            self._end(record, State.STOPPED, "Stopped before it started")
        elif execution := self._running.get(record):
            self._stopping.add(record)
            execution.kill()

    def close(self) -> None:
        """Stop everything, and wait until the processes have gone."""
        for run in self.active_runs:
            self.stop(run)
        self._pool.close()
        self._programs.close()
        self._advance()
        for timer in (self._soon, self._clock, self._idleness):
            timer.stop()

    def _advance(self) -> None:
        self._start_ready_jobs()
        for record, execution in list(self._running.items()):
            if record.job.follows and isinstance(execution, Worker) and self._has_its_turn(record):
                execution.give_turn()

    def _has_its_turn(self, record: JobRecord) -> bool:
        earlier = (r.job for r in self._running if r.run is record.run and r.job.number < record.job.number)
        return {file.key for job in earlier for file in job.updates}.isdisjoint(
            f.key for f in record.job.updates
        )

    def _start_ready_jobs(self) -> None:
        for run, queue in list(self._queues.items()):
            while (record := queue.peek()) and self._try(record, queue):
                pass
            if queue.is_done and run in self._queues:
                self._end_run(run)

    def _try(self, record: JobRecord, queue: RunQueue) -> bool:
        if reason := queue.skip_reason(record):
            self._end(record, State.SKIPPED, reason)
            return True
        wanted = record.job.values.setup.processors
        if wanted and wanted != self._batch_processors[record.run] and not self._pinned:
            self._batch_processors[record.run] = wanted
            self._use_processors(wanted)
        free = self._processors - sum(running.threads for running in self._running)
        if free < 1 or not self._programs.reserve(record):
            return False
        self._launch(record, threads=max(1, free // queue.ready_count))
        return True

    def _launch(self, record: JobRecord, threads: int) -> None:
        record.state, record.reason = State.RUNNING, ""
        record.threads, record.started = threads, record.run.seconds
        record.lane = min(set(range(len(self._running) + 1)) - {other.lane for other in self._running})
        self._running[record] = None
        try:
            record.log.parent.mkdir(parents=True, exist_ok=True)
            write_job_note(record)
            execution = self._execute(record, lambda ending: self._ended(record, ending))
        except InputError as error:
            return self._ended(record, Ending(None, str(error)))
        except OSError as error:
            return self._ended(record, Ending(None, explain_os_error(error)))
        if record in self._running:
            self._running[record] = execution
            self.job_changed.emit(record)
        return None

    def _execute(self, record: JobRecord, on_end: Callable[[Ending], None]) -> Execution:
        runner = self._pool if record.job.task.language == "python" else self._programs
        return runner.start(record, on_end)

    def _ended(self, record: JobRecord, ending: Ending) -> None:
        """Every started job ends here."""
        del self._running[record]
        went_well = ending == Ending(0)
        if record in self._stopping and not went_well:
            self._end(record, State.STOPPED, "Stopped by the user")
        else:
            record.return_code = ending.return_code
            self._end(record, State.OK if went_well else State.FAILED, ending.fault)
        self._stopping.discard(record)

    def _end(self, record: JobRecord, state: State, reason: str) -> None:
        if state is not State.OK:
            record.published.clear()
        record.run.end_job(record, state, reason)
        self._queues[record.run].job_ended(record)
        self._soon.start()
        self.job_changed.emit(record)

    def _end_run(self, run: Run) -> None:
        del self._queues[run], self._batch_processors[run]
        if not self._queues:
            self._use_processors(self._chosen_processors)
            self._clock.stop()
            self._idleness.start()
        run.end()
        self.run_ended.emit(run)
