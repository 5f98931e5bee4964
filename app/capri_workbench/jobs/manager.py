"""The job manager. The window and the command line both run their plans through it."""

import platform
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.jobs.attempt import Attempt
from capri_workbench.jobs.awake import keep_awake
from capri_workbench.jobs.executor import Executor, LocalExecutor
from capri_workbench.jobs.garbage import collect_on_main_thread_only
from capri_workbench.jobs.job_notes import write_job_note
from capri_workbench.jobs.journal.recorder import Recorder
from capri_workbench.jobs.memory import MemoryWatch, default_memory_limit
from capri_workbench.jobs.preparation import Preparation
from capri_workbench.jobs.queue import RunQueue
from capri_workbench.jobs.records import Ending, JobRecord, Run, State
from capri_workbench.jobs.unfinished import note_end, note_start

_IDLE_WORKER_MILLISECONDS = 10 * 60 * 1000
_LONGEST_TIMER_MILLISECONDS = 2**31 - 1
_SECONDS_FOR_THE_JOURNAL = 0.25
_NOT_STARTED = "Stopped before it started"


@dataclass(eq=False)
class _ActiveRun:
    queue: RunQueue
    preparation: Preparation
    executor: Executor
    batch_processors: int | None = None


class JobManager(QObject):
    """Keeps the running jobs within `processors`, and within the memory limit."""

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
        self._runs: dict[Run, _ActiveRun] = {}
        self._running: dict[JobRecord, Attempt] = {}
        self._executors: dict[Hashable, Executor] = {}
        self._recorders: list[Recorder] = []
        self._memory = MemoryWatch()
        self._soon = self._timer(0, self._advance, once=True)
        # Wakes a batch that waits for a time of day, or for another workbench.
        self._clock = self._timer(1000, self._advance, once=False)
        self._idleness = self._timer(_IDLE_WORKER_MILLISECONDS, self._retire_idle, once=True)

    def _timer(self, milliseconds: int, action: Callable[[], None], once: bool) -> QTimer:
        timer = QTimer(self, singleShot=once, interval=milliseconds)
        timer.timeout.connect(action)
        return timer

    @property
    def processors(self) -> int:
        return self._processors

    @property
    def active_runs(self) -> list[Run]:
        return list(self._runs)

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
        executor = self._executor(run)
        self._recorders.append(Recorder(run, self._recorders[-1] if self._recorders else None))
        preparation = Preparation(run, self._recorders[-1], self)
        self._runs[run] = _ActiveRun(RunQueue(run, self._runs), preparation, executor)
        preparation.changed.connect(self._advance)
        preparation.refused.connect(self._refuse)
        preparation.judged.connect(self._judged)
        preparation.start()
        keep_awake(True)
        self._idleness.stop()
        self._clock.start()
        self.run_started.emit(run)

    def _executor(self, run: Run) -> Executor:
        if run.cluster not in self._executors:
            if run.cluster:
                from capri_workbench.jobs.cluster.executor import DaskExecutor

                made: Executor = DaskExecutor(self, run.cluster)
            else:
                made = LocalExecutor(self, lambda: self._processors + 2)
            made.released.connect(self._soon.start)
            self._executors[run.cluster] = made
        return self._executors[run.cluster]

    def stop_after_current(self, run: Run) -> None:
        self._refuse(run, _NOT_STARTED)

    def _refuse(self, run: Run, reason: str) -> None:
        for record in run.records:
            if record.state is State.QUEUED:
                self._end(record, State.STOPPED, reason)
        if reason != _NOT_STARTED:
            run.obstacle = reason

    def stop(self, run: Run) -> None:
        self.stop_after_current(run)
        for record in [record for record in self._running if record.run is run]:
            self.kill(record)

    def kill(self, record: JobRecord) -> None:
        if record.state is State.QUEUED:
            self._end(record, State.STOPPED, _NOT_STARTED)
        elif attempt := self._running.get(record):
            attempt.is_stopping = True
            self._ended(attempt, Ending(None)) if attempt.awaits_retry else attempt.kill()

    def close(self) -> None:
        """Stop everything, and wait until the processes have gone."""
        for run in self.active_runs:
            self.stop(run)
        for executor in self._executors.values():
            executor.close()
        self._advance()
        while self._recorders:
            self._recorders.pop().close()
        for timer in (self._soon, self._clock, self._idleness):
            timer.stop()

    def _retire_idle(self) -> None:
        for executor in self._executors.values():
            executor.retire_idle()

    def _advance(self) -> None:
        for attempt in list(self._running.values()):
            if attempt.awaits_retry and attempt.executor.reserve(attempt.record):
                self._launch(attempt)
        for run, active in list(self._runs.items()):
            if not active.preparation.is_done:
                self._show_obstacle(run)
            while (
                active.preparation.is_done and (record := active.queue.peek()) and self._try(record, active)
            ):
                pass
            if active.queue.is_done and run in self._runs:
                self._end_run(run)
        for record, attempt in list(self._running.items()):
            if record.job.follows and attempt.execution and self._has_its_turn(record):
                attempt.execution.give_turn()
                attempt.start_clock()

    def _show_obstacle(self, run: Run) -> None:
        first = run.records[0]
        if first.state is State.QUEUED and first.reason != run.obstacle:
            first.reason = run.obstacle
            self.job_changed.emit(first)

    def _has_its_turn(self, record: JobRecord) -> bool:
        earlier = (r.job for r in self._running if r.run is record.run and r.job.number < record.job.number)
        return {file.key for job in earlier for file in job.updates}.isdisjoint(
            f.key for f in record.job.updates
        )

    def _try(self, record: JobRecord, active: _ActiveRun) -> bool:
        queue, executor = active.queue, active.executor
        if reason := queue.skip_reason(record):
            self._end(queue.take(), State.SKIPPED, reason)
            return True
        if record.run.resume and not record.rerun_reason:
            active.preparation.judge(queue.lend())
            return True
        wanted = record.job.values.setup.processors
        if wanted and wanted != active.batch_processors and not self._pinned:
            active.batch_processors = wanted
            self._use_processors(wanted)
        others = [attempt for attempt in self._running.values() if attempt.executor is executor]
        free = executor.processors(self._processors) - sum(other.record.threads for other in others)
        if free < 1 or (executor.is_local and not self._fits_memory(record, others)):
            return False
        if not executor.reserve(record):
            return False
        record.threads = queue.share(free)
        record.lane = min(set(range(len(self._running) + 1)) - {other.lane for other in self._running})
        record.state, record.started = State.RUNNING, record.run.seconds
        queue.job_started(queue.take())
        if resumption := active.preparation.resumption:
            resumption.job_started(record.job)
        self._running[record] = Attempt(record, executor)
        self._launch(self._running[record])
        return True

    def _fits_memory(self, record: JobRecord, others: list[Attempt]) -> bool:
        """A job that passes the limit by itself runs alone."""
        if not others:
            return True
        used = sum(max(_need(other.record), self._memory.peak(other.watched_process)) for other in others)
        fits = used + _need(record) <= (record.job.values.setup.memory_limit or default_memory_limit())
        record.reason = "" if fits else "Waits for memory"
        return fits

    def _judged(self, record: JobRecord, reason: str) -> None:
        if (active := self._runs.get(record.run)) is None or record.state is not State.QUEUED:
            return
        resumption = active.preparation.resumption
        if not reason and resumption and (earlier := resumption.earlier[record.job.number - 1]):
            earlier.restore(record)
            self._end(record, State.REUSED, "")
        else:
            record.rerun_reason = reason
            active.queue.put_back(record)
            self._soon.start()

    def _launch(self, attempt: Attempt) -> None:
        record = attempt.record
        attempt.awaits_retry = attempt.is_overdue = False
        record.reason, record.machine, record.attempts = "", platform.node(), record.attempts + 1
        self._runs[record.run].preparation.recorder.note(record)
        try:
            record.log.parent.mkdir(parents=True, exist_ok=True)
            note_start(record)
            write_job_note(record)
            if not record.job.step.compile_only:
                record.job.step.escort.before(record)
            execution = attempt.executor.start(record, lambda ending: self._ended(attempt, ending))
        except InputError as error:
            return self._ended(attempt, Ending(None, str(error)))
        except OSError as error:
            return self._ended(attempt, Ending(None, explain_os_error(error)))
        if record in self._running and not attempt.awaits_retry:
            attempt.execution, attempt.watched_process = execution, execution.process_id
            if attempt.watched_process:
                self._memory.watch(attempt.watched_process)
            if limit := record.job.values.setup.time_limit_seconds:
                milliseconds = min(round(limit * 1000), _LONGEST_TIMER_MILLISECONDS)
                attempt.deadline = self._timer(milliseconds, lambda: attempt.pass_deadline(), once=True)
                if not record.job.follows or self._has_its_turn(record):
                    attempt.start_clock()
            self.job_changed.emit(record)
        return None

    def _ended(self, attempt: Attempt, ending: Ending) -> None:
        """Every started job ends here."""
        record = attempt.record
        record.peak_bytes = max(record.peak_bytes, self._memory.end(attempt.watched_process))
        if attempt.deadline:
            attempt.deadline.stop()
            attempt.deadline.deleteLater()
        attempt.execution, attempt.deadline, attempt.watched_process = None, None, 0
        note_end(record, ending)
        state, reason = attempt.verdict(ending)
        if state is State.FAILED and attempt.deserves_retry(ending):
            record.forget_attempt(reason)
            attempt.awaits_retry = True
            self._soon.start()
            return
        del self._running[record]
        if state is not State.STOPPED:
            record.return_code = ending.return_code
        self._end(record, state, reason)

    def _end(self, record: JobRecord, state: State, reason: str) -> None:
        if not state.went_well:
            record.published.clear()
        record.job.step.escort.after(record, state, reason)
        record.run.end_job(record, state, reason)
        active = self._runs[record.run]
        active.queue.job_ended(record)
        active.preparation.recorder.note(record)
        self._soon.start()
        self.job_changed.emit(record)

    def _end_run(self, run: Run) -> None:
        preparation = self._runs.pop(run).preparation
        if preparation.recorder.close(_SECONDS_FOR_THE_JOURNAL):
            self._recorders.remove(preparation.recorder)
        preparation.close()
        preparation.deleteLater()
        if not self._runs:
            self._use_processors(self._chosen_processors)
            self._clock.stop()
            self._idleness.start()
            keep_awake(False)
        run.end()
        self.run_ended.emit(run)


def _need(record: JobRecord) -> int:
    return record.job.values.setup.job_memory or record.expected_bytes
