"""What a run needs from the disk before its jobs start. All of it happens off the main thread."""

import queue
import threading
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from capri_workbench.errors import InputError
from capri_workbench.jobs.claims import Claim
from capri_workbench.jobs.journal.database import opened
from capri_workbench.jobs.journal.estimates import expected_costs
from capri_workbench.jobs.journal.reading import state_of
from capri_workbench.jobs.journal.recorder import Recorder
from capri_workbench.jobs.records import JobRecord, Run
from capri_workbench.jobs.resume.earlier import earlier_jobs, is_still_running
from capri_workbench.jobs.resume.resumption import Resumption
from capri_workbench.jobs.unfinished import tidy_after

_SECONDS_BETWEEN_LOOKS = 1.0


class Preparation(QObject):
    """Its signals reach the main thread. `judged` carries a job and why it must run, which may be empty."""

    changed = Signal()
    refused = Signal(object, str)
    judged = Signal(object, str)

    def __init__(self, run: Run, recorder: Recorder, parent: QObject) -> None:
        super().__init__(parent)
        self._run = run
        self.recorder = recorder
        self.is_done = False
        self.resumption: Resumption | None = None
        self._to_judge: queue.SimpleQueue[JobRecord | None] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._claim = Claim(run)

    def start(self) -> None:
        threading.Thread(target=self._work, daemon=True).start()

    def judge(self, record: JobRecord) -> None:
        self._to_judge.put(record)

    def close(self) -> None:
        """Does not wait for a file that is being read."""
        self._closing.set()
        self._to_judge.put(None)
        self._claim.release()

    def _work(self) -> None:
        # After `close`, Qt may have deleted the signals.
        with suppress(RuntimeError):
            try:
                self._prepare()
                self.is_done = True
                self.changed.emit()
                while self.resumption and (record := self._to_judge.get()):
                    self.judged.emit(record, self.resumption.reason(record.job))
            except Exception as error:
                cause = error if isinstance(error, InputError) else repr(error)
                verb = "be resumed" if self._run.resume else "start"
                self.refused.emit(self._run, f"The run cannot {verb}. {cause}")

    def _prepare(self) -> None:
        run, entry = self._run, self.recorder.entry
        self.recorder.has_tried.wait()
        if run.resume and not entry.id:
            # Says why. Running all again in silence could cost days.
            with opened(entry.workspace):
                raise InputError(run.fault)
        while obstacle := self._obstacle():
            if obstacle != run.obstacle:
                run.obstacle = obstacle
                self.changed.emit()
            if self._closing.wait(_SECONDS_BETWEEN_LOOKS):
                return
        run.obstacle = ""
        if entry.id:
            with suppress(InputError):
                self._tidy_interrupted_runs()
                for record, cost in zip(
                    run.records, expected_costs(run.plan.jobs, entry.identities) or (), strict=False
                ):
                    record.expected_seconds, record.expected_bytes = cost.seconds, cost.peak_bytes
        if run.resume:
            began, earlier = earlier_jobs(entry)
            run.first_began = began or run.began
            self.resumption = Resumption(run.records, entry.identities, earlier)

    def _obstacle(self) -> str:
        if self._run.resume and is_still_running(self.recorder.entry):
            return "Waits for the run that it is to resume, which is still going"
        return self._claim.obstacle()

    def _tidy_interrupted_runs(self) -> None:
        workspace = self.recorder.entry.workspace
        with opened(workspace) as database:
            open_runs = database.execute(
                "SELECT * FROM runs WHERE NOT has_ended AND NOT is_tidied"
            ).fetchall()
        for past in open_runs:
            if past["id"] != self.recorder.entry.id and state_of(past, workspace) == "interrupted":
                tidy_after(workspace / past["folder"])
                with opened(workspace) as database:
                    database.execute("UPDATE runs SET is_tidied = 1 WHERE id = ?", (past["id"],))
