"""Runs short computations off the window's thread."""

import threading
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from capri_workbench.doctor.error_report import HEADLINE, pass_on
from capri_workbench.errors import InputError, explain
from capri_workbench.jobs.garbage import collect_on_main_thread_only

# A widget that loses its last reference on a worker thread is destroyed there, which crashes Qt. So what each
# thread refers to is kept here, and let go on the window's thread.
_in_use: dict[threading.Thread, object] = {}


def _release_ended() -> None:
    for thread in [thread for thread in _in_use if not thread.is_alive()]:
        del _in_use[thread]


def fault_text(error: Exception) -> str:
    """Words for what a computation raised. An unexpected error also gets its report."""
    if isinstance(error, InputError | OSError):
        return explain(error)
    pass_on(error)
    return f"{HEADLINE}: {error!r}"


class LatestResult(QObject):
    """Computes one thing at a time. A newer request makes the older ones' results void."""

    ready = Signal(object)
    _computed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        collect_on_main_thread_only()
        self._next: Callable[[], object] | None = None
        self.is_busy = False
        self._computed.connect(self._deliver)

    def request(self, compute: Callable[[], object]) -> None:
        """`ready` carries the result, or the exception that was raised."""
        if self.is_busy:
            self._next = compute
        else:
            self.is_busy = True
            _release_ended()
            self._thread = threading.Thread(target=self._work, args=(compute,), daemon=True)
            _in_use[self._thread] = self, compute
            self._thread.start()

    def _work(self, compute: Callable[[], object]) -> None:
        try:
            result = compute()
        except Exception as error:
            result = error
        with suppress(RuntimeError):  # The window has closed meanwhile.
            self._computed.emit(result)

    def _deliver(self, result: object) -> None:
        self._thread.join()
        # Not at once: this object may go with it.
        QTimer.singleShot(0, _release_ended)
        self.is_busy = False
        compute, self._next = self._next, None
        if compute:
            self.request(compute)
        else:
            self.ready.emit(result)
