"""What the window does about an error that nothing expected: it saves, reports, and goes on."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal

from capri_workbench.doctor import error_report
from capri_workbench.doctor.crashes import take_earlier_crashes
from capri_workbench.errors import InputError, explain

if TYPE_CHECKING:
    from capri_workbench.gui.main_window import MainWindow
    from capri_workbench.gui.unexpected_dialog import UnexpectedDialog

# For this long after a dialog closes, further errors go to the banner.
QUIET_SECONDS = 10.0
MAX_REPORTS = 20


class Unexpected(QObject):
    # Only text crosses to the window's thread. An error's frames may hold widgets.
    _met = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.window: MainWindow | None = None
        self.dialog: UnexpectedDialog | None = None
        self._seen: set[object] = set()
        self._is_repeat_queued = False
        self._quiet_until = 0.0
        self._rescued: tuple[str, Path | None] = ("", None)
        # Queued even on one thread: the error may come from the middle of painting.
        self._met.connect(self._respond, Qt.ConnectionType.QueuedConnection)

    @property
    def _ini(self) -> Path | None:
        return self.window.session.workspace.ini if self.window else None

    def meet(self, error: BaseException) -> None:
        """Any thread may call this, at any rate."""
        identity = error_report.identity(error)
        if identity not in self._seen and len(self._seen) < MAX_REPORTS:
            self._seen.add(identity)
            self._met.emit(self._cause(error), error_report.report_of(error, self._ini))
        elif not self._is_repeat_queued:
            self._is_repeat_queued = True
            self._met.emit(self._cause(error), "")

    def _cause(self, error: BaseException) -> str:
        if isinstance(error, InputError | OSError):
            return explain(error)
        return error_report.cause_of(error, self._ini)

    def fail_to_start(self, error: BaseException) -> None:
        """Returns when the user has closed the dialog."""
        self._respond(self._cause(error), error_report.report_of(error, None))
        if self.dialog:
            self.dialog.exec()

    def tell_of_earlier_crashes(self) -> None:
        for trace in take_earlier_crashes():
            report = error_report.report_with(trace, None)
            state = "History can resume a run that the crash cut short."
            self._show(
                "The workbench crashed when it last ran.", "", state, report, error_report.keep(report)
            )

    def _respond(self, cause: str, report: str) -> None:
        if not report:
            self._is_repeat_queued = False
            if self.window and not self.dialog:
                self.window.trouble.say(f"{error_report.HEADLINE} again: {cause}")
            return
        with suppress(OSError, ValueError):
            print(report, file=sys.stderr, flush=True)
        path, state = error_report.keep(report), self._save_work()
        if self.window and path and not self.dialog and time.monotonic() < self._quiet_until:
            self.window.trouble.say(f"{error_report.HEADLINE}: {cause}\n{state} The report is in {path}")
        else:
            self._show(f"{error_report.HEADLINE}.", cause, state, report, path)

    def _show(self, headline: str, cause: str, state: str, report: str, path: Path | None) -> None:
        from capri_workbench.gui.unexpected_dialog import UnexpectedDialog

        if self.dialog is None:
            self.dialog = UnexpectedDialog(headline, cause, self.window)
            self.dialog.finished.connect(self._closed)
        self.dialog.add(state, report, path)
        self.dialog.show()

    def _closed(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog, self._quiet_until = None, time.monotonic() + QUIET_SECONDS

    def _save_work(self) -> str:
        """Says what it did. Each step stands alone, since the fault may lie in any of them."""
        if not (window := self.window):
            return "Your settings are unchanged. The command `capri doctor` checks the installation."
        is_saved = _attempt(window.session.save)
        said = ["Your settings are saved." if is_saved else "Your latest settings could not be saved."]
        if copy := _attempt(lambda: self._rescue_batch_text(window)):
            said.append(f"A copy of your unsaved batch text is in {copy}.")
        if window.session.manager.active_runs:
            said.append("Running jobs go on.")
        return " ".join(said)

    def _rescue_batch_text(self, window: "MainWindow") -> Path | None:
        """The batch file itself stays as the user last saved it."""
        batch = window.companions.batch
        if not (batch and batch.source.editor.document().isModified()):
            return None
        if (text := batch.source.editor.text()) != self._rescued[0]:
            self._rescued = text, error_report.keep(text, "unsaved-batch")
        return self._rescued[1]


def _attempt(step: Callable[[], object]) -> object:
    try:
        return step()
    except Exception:
        return None
