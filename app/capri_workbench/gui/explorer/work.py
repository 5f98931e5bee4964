"""Long work on another thread, with a row that shows its progress and cancels it."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from capri_workbench.errors import InputError, explain
from capri_workbench.gui import widgets
from capri_workbench.gui.background import LatestResult

# Work that ends sooner never shows the row, which would only flicker.
_TICK_MILLISECONDS = 150


class Ticket:
    """What the worker is told, and what it reports."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.share: float | None = None

    def report(self, share: float) -> None:
        self.share = share


class Work(QWidget):
    """One computation at a time: a new one cancels the one before."""

    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.is_busy = False
        self._ticket = Ticket()
        self._then: Callable[[Any], object] = lambda _: None
        self._latest = LatestResult(self)
        self._latest.ready.connect(self._deliver)
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.timeout.connect(self._show_progress)
        self._text, self._bar = widgets.label(wrap=False), QProgressBar()
        self._bar.setMaximumWidth(200)
        self.cancel_button = widgets.button("Cancel", self._cancel)
        self.setLayout(widgets.row(self._text, self._bar, self.cancel_button))

    def start(self, text: str, compute: Callable[[Ticket], object], then: Callable[[Any], object]) -> None:
        self._ticket.stop.set()
        self._ticket = ticket = Ticket()
        self.is_busy, self._then = True, then
        self._text.setText(text)
        self._timer.start()
        self._latest.request(lambda: compute(ticket))

    def stop(self) -> None:
        self._ticket.stop.set()
        self.is_busy = False
        self._timer.stop()
        self.hide()

    def _cancel(self) -> None:
        self.stop()
        self.failed.emit("Cancelled.")

    def _show_progress(self) -> None:
        share = self._ticket.share
        self._bar.setRange(0, 0 if share is None else 100)
        self._bar.setValue(round(100 * (share or 0)))
        self.show()

    def _deliver(self, result: object) -> None:
        if not self.is_busy:
            return
        self.stop()
        if isinstance(result, InputError | OSError):
            self.failed.emit(explain(result))
        elif isinstance(result, MemoryError):
            self.failed.emit("This needs more memory than is free. Open fewer files, or keep fewer labels.")
        elif isinstance(result, Exception):
            raise result
        else:
            self._then(result)
