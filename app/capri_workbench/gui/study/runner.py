"""Hands a study's plan to the job manager, and shows how far it has come."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from capri_workbench.errors import InputError
from capri_workbench.gui.explorer.work import Ticket, Work
from capri_workbench.gui.session import Session
from capri_workbench.gui.study.design_page import design_of
from capri_workbench.gui.widgets import label, row, set_tone
from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.records import Run, State
from capri_workbench.names import shortened
from capri_workbench.sensitivity.running.planning import Mode, plan_study
from capri_workbench.sensitivity.running.targets import check_study
from capri_workbench.sensitivity.study_file import read_study
from capri_workbench.settings.workspace import Workspace

_REFRESH_MILLISECONDS = 250


def _plan(workspace: Workspace, path: Path, mode: Mode, ticket: Ticket) -> Plan:
    if mode != "collect":
        # The search is the long part, and this way it can be cancelled. The plan then finds its result.
        check_study(study := read_study(path), workspace)
        design_of(study, workspace, ticket)
    return plan_study(workspace, path, mode)


class Runner(QWidget):
    """It follows the run that it started last. Earlier ones go on in the main window's job list."""

    changed = Signal()
    ended = Signal(Run)

    def __init__(self, session: Session) -> None:
        super().__init__(visible=False)
        self._session = session
        self.run: Run | None = None
        self.path: Path | None = None
        self.work = Work()
        self.summary, self.bar = label(), QProgressBar()
        self.bar.setFixedWidth(260)
        layout = row(self.bar, self.summary, self.work)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._show_progress)
        self.work.failed.connect(self._refuse)
        session.manager.run_ended.connect(self._run_ended)

    @property
    def is_busy(self) -> bool:
        return self.work.is_busy or (self.run is not None and not self.run.has_ended)

    def start(self, path: Path, mode: Mode, resume: bool) -> None:
        workspace = self._session.workspace
        self.forget()
        self.path = path
        self.show()
        self.work.start(
            "Planning the draws…", partial(_plan, workspace, path, mode), partial(self._launch, resume)
        )
        self.changed.emit()

    def stop(self) -> None:
        if self.work.is_busy:
            self.work.cancel_button.click()
        elif self.run and not self.run.has_ended:
            self._session.manager.stop(self.run)

    def forget(self) -> None:
        self.run = None
        self.work.stop()
        self._timer.stop()
        self.summary.clear()
        self.bar.hide()
        self.hide()
        self.changed.emit()

    def _launch(self, resume: bool, plan: Plan) -> None:
        try:
            self.run = self._session.start(plan, resume)
        except InputError as error:
            return self._refuse(str(error))
        self.bar.setRange(0, len(self.run.records))
        self.bar.show()
        self._timer.start()
        self._show_progress()
        return self.changed.emit()

    def _refuse(self, fault: str) -> None:
        self.summary.setText(f"Nothing was started. {shortened(fault, 600)}")
        set_tone(self.summary, "error")
        self.changed.emit()

    def _show_progress(self) -> None:
        if run := self.run:
            self.bar.setValue(run.counts.total())
            trouble = run.fault or run.obstacle
            if not trouble and run.counts[State.FAILED]:
                first = next(record for record in run.records if record.state is State.FAILED)
                trouble = f"First failure: {shortened(' '.join(first.reason.split()), 200)}"
            self.summary.setText(f"Jobs: {run.tally()}. {trouble}")
            set_tone(self.summary, "warning" if trouble else "")

    def _run_ended(self, run: Run) -> None:
        if run is self.run:
            self._timer.stop()
            self._show_progress()
            self.changed.emit()
            self.ended.emit(run)
