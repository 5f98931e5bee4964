"""One job on the cluster, through all of its attempts."""

import hashlib
import json
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from capri_workbench import __version__
from capri_workbench.errors import InputError
from capri_workbench.jobs.cluster.parcel import packed, take_news
from capri_workbench.jobs.cluster.tickets import Tickets
from capri_workbench.jobs.locks import FileLock, is_held
from capri_workbench.jobs.records import Ending, JobRecord
from capri_workbench.settings.cluster import ClusterSettings

_SECONDS_FOR_A_STOP = 10


class RemoteJob:
    def __init__(
        self, record: JobRecord, settings: ClusterSettings, on_end: Callable[[Ending], None]
    ) -> None:
        self.record, self._settings, self._on_end = record, settings, on_end
        self.worker = ""
        self.losses = 0
        # On earlier attempts. The agent knows only its own.
        self.earlier_notes = list(record.notes)
        self._process_id = 0
        self._name, self._attempt = os.urandom(8).hex(), 0
        self._killed_at: float | None = None
        self._locks: dict[Path, FileLock] = {}
        job = record.job
        # The same in a resumed run, whose job must also wait for the one of the run that broke off.
        identity = [job.number, job.title, str(job.values.folder("results_out")), job.writes]
        self._seat = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]
        if job.follows:
            self._hold(self._tickets.turn)

    @property
    def _tickets(self) -> Tickets:
        return Tickets.of(self._settings.folder, self._seat, self._name, self._attempt)

    @property
    def key(self) -> str:
        return f"capri-{self._name}-{self._attempt}"

    @property
    def process_id(self) -> int:
        return self._process_id if self._settings.kind == "local" else 0

    @property
    def is_killed(self) -> bool:
        return self._killed_at is not None

    @property
    def lacks_its_turn(self) -> bool:
        return self._tickets.turn in self._locks

    def _hold(self, path: Path) -> None:
        lock = FileLock(path)
        if not lock.acquire():
            raise InputError("this file cannot be locked. A cluster needs a file system with locks.", path)
        self._locks[path] = lock

    def _let_go(self, path: Path) -> None:
        if lock := self._locks.pop(path, None):
            lock.release()
            with suppress(OSError):
                path.unlink()

    def order_for(self, worker: str, session: Path) -> dict[str, Any]:
        self._attempt += 1
        self._hold(self._tickets.ticket)
        self.worker, self.record.reason = worker, ""
        return {
            "version": __version__,
            "key": self.key,
            "session": str(session),
            "tickets": [str(path) for path in self._tickets],
            "record": packed(self.record),
        }

    def withdraw(self) -> None:
        """The attempt loses its right to write."""
        self._let_go(self._tickets.ticket)
        self.worker, self._process_id = "", 0
        self.record.progress, self.record.tracked, self.record.notes = None, {}, list(self.earlier_notes)

    def give_turn(self) -> None:
        self._let_go(self._tickets.turn)

    def kill(self) -> None:
        self._killed_at = self._killed_at or time.monotonic()
        self._let_go(self._tickets.ticket)

    def hear(self, news: Mapping[str, Any]) -> None:
        take_news(self.record, news)
        self._process_id = news.get("process_id", self._process_id)
        if "notes" in news:
            self.record.notes[:0] = self.earlier_notes

    def ending_after_kill(self, may_wait: bool = True) -> Ending | None:
        """None while the job's processes may live. The worker is not asked, since it may be frozen."""
        may_wait = may_wait and time.monotonic() - (self._killed_at or 0) < _SECONDS_FOR_A_STOP
        with suppress(OSError, ValueError):
            if is_held(self._tickets.seat):
                if may_wait:
                    return None
                self.record.notes.append(
                    "Its machine does not answer. The job ends there as soon as it does."
                )
            outcome = json.loads(self._tickets.outcome.read_bytes())
            self.hear(outcome)
            return Ending(*outcome["ending"])
        return Ending(None, "The job was ended.")

    def end(self, ending: Ending) -> None:
        self._let_go(self._tickets.ticket)
        self._let_go(self._tickets.turn)
        with suppress(OSError):
            self._tickets.outcome.unlink()
        self._on_end(ending)
