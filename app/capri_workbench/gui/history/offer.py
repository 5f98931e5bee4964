"""The offer to resume a run that a crash or a reboot broke off."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.banner import Banner
from capri_workbench.gui.history.restarter import Restarter
from capri_workbench.gui.session import Session
from capri_workbench.jobs.journal.reading import PastRun, dismiss, past_runs
from capri_workbench.report.wording import moment_text, past_tally


def _waiting_run(folder: Path, dismissed: PastRun | None) -> PastRun | None:
    if dismissed:
        dismiss(folder, dismissed.id)
    runs = past_runs(folder)
    return next((r for r in runs if r.state == "interrupted" and r.is_latest and not r.is_dismissed), None)


class ResumeOffer(Banner):
    def __init__(self, session: Session, show_history: Callable[[], object]) -> None:
        super().__init__("", {"Resume": self._resume, "Show history": show_history, "Dismiss": self._dismiss})
        self.buttons["Show history"].clicked.connect(self.show)
        self._session = session
        self._past: PastRun | None = None
        self._reader = LatestResult(self)
        self._reader.ready.connect(self._offer)
        self._restarter = Restarter(session, self)
        self._restarter.finished.connect(self._restarted)
        session.workspace_changed.connect(self._look)
        session.manager.run_started.connect(self._run_started)
        session.manager.run_ended.connect(self._run_ended)
        self._look()

    def _look(self, dismissed: PastRun | None = None) -> None:
        self.hide()
        self._reader.request(partial(_waiting_run, self._session.workspace.folder, dismissed))

    def _offer(self, found: PastRun | Exception | None) -> None:
        self._past = None if isinstance(found, Exception) else found
        if isinstance(found, Exception):
            self._session.trouble.emit(fault_text(found))
        elif found and not self._session.manager.active_runs:
            self.say(
                f"{found.title}, started {moment_text(found.began)}, was interrupted: "
                f"{past_tally(found.counts, found.total)}. Resuming reuses finished, unchanged jobs."
            )

    def _run_started(self) -> None:
        self.hide()

    def _run_ended(self) -> None:
        """The offer comes back, unless that run has taken its place."""
        if self._past:
            self._look()

    def _resume(self) -> None:
        if self._past:
            self._restarter.start(self._past, resume=True)

    def _restarted(self, has_started: bool) -> None:
        if not has_started:
            self._look()

    def _dismiss(self) -> None:
        self._look(dismissed=self._past)
