"""Starts a past run again, or resumes it."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from capri_workbench.batch.again import differs_on_disk, plan_again
from capri_workbench.errors import InputError
from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.bad_lines import accepts_bad_lines
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import ask, tell
from capri_workbench.jobs.journal.reading import PastRun
from capri_workbench.jobs.plan import Plan

_AS_IT_RAN, _AS_IT_IS = "The text that ran", "The file as it is now"


class Restarter(QObject):
    """It plans off the window's thread. `finished` says whether a run has started."""

    finished = Signal(bool)

    def __init__(self, session: Session, owner: QWidget) -> None:
        super().__init__(owner)
        self._session, self._owner = session, owner
        self._planner = LatestResult(self)
        self._planner.ready.connect(lambda plan: self.finished.emit(self._launch(plan)))
        self._resume = False
        self._workspace = session.workspace

    @property
    def is_busy(self) -> bool:
        return self._planner.is_busy

    def start(self, past: PastRun, resume: bool) -> None:
        answer = _AS_IT_RAN
        if differs_on_disk(past.source):
            headline = f"{past.title} differs from the text of this run."
            answer = ask(self._owner, headline, "Which should run?", _AS_IT_RAN, _AS_IT_IS)
        if answer:
            self._resume, self._workspace = resume, self._session.workspace
            self._planner.request(partial(plan_again, self._workspace, past.source, answer == _AS_IT_IS))
        else:
            self.finished.emit(False)

    def _launch(self, plan: Plan | Exception) -> bool:
        if self._workspace.ini != self._session.workspace.ini:
            return False
        if isinstance(plan, Exception):
            tell(self._owner, "The run cannot start.", fault_text(plan))
            return False
        if plan.bad_lines and not accepts_bad_lines(self._owner, plan):
            return False
        try:
            self._session.start(plan, self._resume)
        except InputError as error:
            tell(self._owner, "The run cannot start.", str(error))
            return False
        return True
