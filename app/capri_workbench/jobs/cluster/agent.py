"""A child of a Dask worker that runs one job at a time, with the executor that the workbench uses locally.

It is a process of its own so that it can end the job while the Dask worker is frozen, and when that has died.
"""

import json
import os
import platform
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Signal

from capri_workbench import __version__
from capri_workbench.errors import InputError, explain
from capri_workbench.files import write_text
from capri_workbench.jobs.cluster.parcel import FINAL_FIELDS, LIVE_FIELDS, news_of, unpacked
from capri_workbench.jobs.cluster.tickets import Tickets
from capri_workbench.jobs.executor import Execution, LocalExecutor
from capri_workbench.jobs.garbage import collect_on_main_thread_only
from capri_workbench.jobs.locks import FileLock, is_held
from capri_workbench.jobs.memory import MemoryWatch
from capri_workbench.jobs.records import Ending

_TICK_MILLISECONDS = 200
# Jobs take their turns in a chain, so each delay adds up.
_TURN_TICK_MILLISECONDS = 40
# The processes of an agent that was killed end a moment after its lock does.
_SECONDS_FOR_ORPHANS = 2.0
_Send = Callable[[dict[str, Any]], None]


class _Attempt:
    def __init__(self, order: dict[str, Any], executor: LocalExecutor, send: _Send) -> None:
        self._executor, self._send = executor, send
        self._tickets = Tickets(*map(Path, order["tickets"]))
        self._record = unpacked(order["record"])
        self._record.machine = platform.node()
        self._seat = FileLock(self._tickets.seat)
        self._may_start_at: float | None = None
        self._execution: Execution | None = None
        self.waits_for_turn = bool(self._record.job.follows)
        self._told: dict[str, Any] = {}
        self._memory, self._watched = MemoryWatch(), 0
        self._has_launched = self.has_ended = False

    def tick(self) -> None:
        try:
            if self._execution:
                self._watch(self._execution)
            else:
                self._begin()
        except (InputError, OSError) as error:
            # Without the file system, nothing shows that the ticket still holds.
            if self._execution:
                self._execution.kill()
            else:
                self._end(Ending(None, explain(error)))
        if not self.has_ended:
            news = news_of(self._record, LIVE_FIELDS)
            news["process_id"] = self._execution.process_id if self._execution else 0
            if changes := {name: value for name, value in news.items() if self._told.get(name) != value}:
                self._send(changes)
            self._told = news

    def _begin(self) -> None:
        record, tickets = self._record, self._tickets
        # The ticket is checked again from the seat, so whoever finds both free knows that no job runs.
        is_seated = is_held(tickets.ticket) and self._take_seat()
        if not is_held(tickets.ticket):
            raise InputError(
                f"{record.machine} does not see the workbench's lock in {tickets.ticket.parent}. "
                "The workspace must have the same path on every machine, on a file system that shares locks."
            )
        if not is_seated:
            record.reason = "Waits until its earlier attempt has ended"
        elif tickets.outcome.exists():
            self._finish(json.loads(tickets.outcome.read_bytes()))
        elif self._executor.reserve(record):
            record.reason = ""
            tickets.occupied.touch()
            self._has_launched = True
            self._execution = self._executor.start(record, self._end)
            if process_id := self._execution.process_id:
                self._memory.watch(process_id)
                self._watched = process_id

    def _take_seat(self) -> bool:
        if self._may_start_at is None and self._seat.acquire():
            self._may_start_at = time.monotonic() + _SECONDS_FOR_ORPHANS * self._tickets.occupied.exists()
        return self._may_start_at is not None and time.monotonic() >= self._may_start_at

    def _watch(self, execution: Execution) -> None:
        # The turn is read first, since a workbench that dies lets go of both.
        has_turn = self.waits_for_turn and not is_held(self._tickets.turn)
        if not is_held(self._tickets.ticket):
            return execution.kill()
        if has_turn:
            self.waits_for_turn = False
            execution.give_turn()
        return None

    def _end(self, ending: Ending) -> None:
        self._record.peak_bytes = max(self._record.peak_bytes, self._memory.end(self._watched))
        outcome = news_of(self._record, FINAL_FIELDS) | {"ending": ending}
        with suppress(OSError):
            if self._has_launched:
                self._tickets.occupied.unlink()
            if ending == Ending(0):
                write_text(self._tickets.outcome, json.dumps(outcome))
        self._finish(outcome)

    def _finish(self, outcome: dict[str, Any]) -> None:
        self.has_ended = True
        self._seat.release()
        self._send(outcome)


class _Agent(QObject):
    line_read = Signal(str)

    def __init__(self, send: _Send) -> None:
        super().__init__()
        self._send = send
        self._executor = LocalExecutor(self, lambda: 1)
        self._attempt: _Attempt | None = None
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
        self._attempt = _Attempt(order, self._executor, self._send)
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
