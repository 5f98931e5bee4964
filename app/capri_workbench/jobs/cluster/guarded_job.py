"""One attempt at a job, inside an agent. It runs only while it has both its ticket and its seat."""

import json
import platform
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from capri_workbench.errors import InputError, explain
from capri_workbench.files import write_text
from capri_workbench.jobs.cluster.parcel import FINAL_FIELDS, LIVE_FIELDS, news_of, take_news, unpacked
from capri_workbench.jobs.cluster.tickets import Tickets
from capri_workbench.jobs.executor import Execution, LocalExecutor
from capri_workbench.jobs.locks import FileLock, is_held
from capri_workbench.jobs.memory import MemoryWatch
from capri_workbench.jobs.records import Ending
from capri_workbench.jobs.resume.fingerprints import fingerprint
from capri_workbench.jobs.resume.receipt import read_receipt

# The processes of an agent that was killed end a moment after its lock does.
_SECONDS_FOR_ORPHANS = 2.0
Send = Callable[[dict[str, Any]], None]


class GuardedJob:
    def __init__(self, order: dict[str, Any], executor: LocalExecutor, send: Send) -> None:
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
        elif receipt := _honoured_receipt(record.log):
            take_news(record, receipt)
            self._end(Ending(0))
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


def _honoured_receipt(log: Path) -> dict[str, Any] | None:
    """An attempt that was ended just after it updated a shared file must not update it again."""
    receipt = read_receipt(log)
    if receipt and all(
        fingerprint(path).digest == was[0] for path, was in receipt["files"]["outputs"].items()
    ):
        return receipt
    return None
