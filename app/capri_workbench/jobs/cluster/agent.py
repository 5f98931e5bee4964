"""A child of a Dask worker that runs one job at a time, with the executor that the workbench uses locally.

It is a process of its own so that it can end the job while the Dask worker is frozen, and when that has died.
"""

import json
import os
import platform
import queue
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Signal

from capri_workbench import __version__
from capri_workbench.jobs.cluster.guarded_job import GuardedJob, Send
from capri_workbench.jobs.executor import LocalExecutor
from capri_workbench.jobs.garbage import collect_on_main_thread_only
from capri_workbench.jobs.locks import is_held
from capri_workbench.jobs.records import Ending

_TICK_MILLISECONDS = 200
# Jobs take their turns in a chain, so each delay adds up.
_TURN_TICK_MILLISECONDS = 40


class _Agent(QObject):
    line_read = Signal(str)

    def __init__(self, send: Send) -> None:
        super().__init__()
        self._send = send
        self._executor = LocalExecutor(self, lambda: 1)
        self._attempt: GuardedJob | None = None
        self._session: Path | None = None
        self.line_read.connect(self._take)
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _take(self, line: str) -> None:
        if not line:
            return self._leave()
        order = json.loads(line)
        self._session = Path(order["session"])
        if order["version"] != __version__:
            fault = (
                f"{platform.node()} has version {__version__} of the workbench. Install {order['version']}."
            )
            return self._send({"ending": Ending(None, fault)})
        self._attempt = GuardedJob(order, self._executor, self._send)
        return self._tick()

    def _tick(self) -> None:
        if self._attempt and not self._attempt.has_ended:
            self._attempt.tick()
            self._timer.setInterval(
                _TURN_TICK_MILLISECONDS if self._attempt.waits_for_turn else _TICK_MILLISECONDS
            )
        elif self._session and not is_held(self._session):
            self._leave()

    def _leave(self) -> None:
        self._timer.stop()
        self._executor.close()
        os._exit(0)

    def fail(self, kind: type[BaseException], error: BaseException, trace: Any) -> None:
        """Qt would print the error and go on, which leaves the job waiting for ever."""
        sys.__excepthook__(kind, error, trace)
        try:
            self._executor.close()
        finally:
            os._exit(1)


def serve() -> None:
    outgoing = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    messages: queue.SimpleQueue[str] = queue.SimpleQueue()
    application = QCoreApplication([])
    collect_on_main_thread_only()
    agent = _Agent(lambda message: messages.put(json.dumps(message)))
    sys.excepthook = agent.fail

    def listen() -> None:
        for line in sys.stdin:
            agent.line_read.emit(line)
        agent.line_read.emit("")

    def speak() -> None:
        # On a thread, because the pipe to a frozen worker fills up.
        with suppress(OSError):
            while True:
                print(messages.get(), file=outgoing, flush=True)

    for work in (listen, speak):
        threading.Thread(target=work, daemon=True).start()
    application.exec()
