"""Runs short computations off the window's thread."""

import threading
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Signal


class LatestResult(QObject):
    """Computes one thing at a time. A newer request makes the older ones' results void."""

    ready = Signal(object)
    _computed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._next: Callable[[], object] | None = None
        self.is_busy = False
        self._computed.connect(self._deliver)

    def request(self, compute: Callable[[], object]) -> None:
        """`ready` carries the result, or the exception that was raised."""
        if self.is_busy:
            self._next = compute
        else:
            self.is_busy = True
            threading.Thread(target=self._work, args=(compute,), daemon=True).start()

    def _work(self, compute: Callable[[], object]) -> None:
        try:
            result = compute()
        except Exception as error:
            result = error
        with suppress(RuntimeError):  # The window has closed meanwhile.
            self._computed.emit(result)

    def _deliver(self, result: object) -> None:
        self.is_busy = False
        compute, self._next = self._next, None
        if compute:
            self.request(compute)
        else:
            self.ready.emit(result)
