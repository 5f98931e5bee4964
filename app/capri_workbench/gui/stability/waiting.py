"""A row that shows a child process's progress, and lets the user cancel it."""

import json
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from capri_workbench.gui import widgets
from capri_workbench.gui.stability.child_process import ChildProcess
from capri_workbench.stability.histogram import Comparison


class Waiting(QWidget):
    """Hidden while nothing runs. `failed` also tells of a click on Cancel."""

    succeeded = Signal(object)
    failed = Signal(str)

    def __init__(self, text: str, after_cancel: str) -> None:
        super().__init__(visible=False)
        self._running: ChildProcess | None = None
        self._bar = QProgressBar()
        self.cancel_button = widgets.button("Cancel", lambda: self._fail(after_cancel))
        self.setLayout(widgets.row(widgets.label(text, wrap=False), self._bar, self.cancel_button))

    def start(self, comparisons: Sequence[Comparison], lowest_class: str, floor: float, **more: str) -> None:
        self.stop()
        self._bar.setRange(0, 0)
        self.show()
        self._running = running = ChildProcess(self)
        running.progressed.connect(self._show_progress)
        running.succeeded.connect(self._succeed)
        running.failed.connect(self._fail)
        entries = [comparison.with_origin_json() for comparison in comparisons]
        request = {"comparisons": entries, "class": lowest_class, "floor": floor, **more}
        running.start("capri_workbench.stability.explain.child", [], json.dumps(request))

    def stop(self) -> None:
        if self._running:
            self._running.cancel()
            self._running = None
        self.hide()

    def _show_progress(self, share: float) -> None:
        self._bar.setRange(0, 100)
        self._bar.setValue(round(100 * share))

    def _succeed(self, message: dict[str, object]) -> None:
        self.stop()
        self.succeeded.emit(message["result"])

    def _fail(self, message: str) -> None:
        self.stop()
        self.failed.emit(message)
