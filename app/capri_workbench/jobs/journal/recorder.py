"""Keeps a run's journal entry up to date, on a thread of its own."""

import threading
from contextlib import suppress

from capri_workbench.errors import InputError
from capri_workbench.jobs.journal.database import RUNNING_MARK
from capri_workbench.jobs.journal.writing import RunEntry
from capri_workbench.jobs.locks import FileLock
from capri_workbench.jobs.records import JobRecord, Run

# Jobs that end in quick succession share a transaction.
_REST_SECONDS = 0.1
_SECONDS_AFTER_FAULT = 5.0


class Recorder:
    """A journal that cannot be written stops no job. What is missing is written once it can be."""

    def __init__(self, run: Run, previous: "Recorder | None") -> None:
        """Runs enter the journal in the order in which they were started."""
        self._run, self.entry = run, RunEntry(run)
        self.has_tried = threading.Event()
        self._turn = previous.has_tried if previous else None
        self._changed: set[JobRecord] = set()
        self._lock = threading.Lock()
        self._outdated, self._closing = threading.Event(), threading.Event()
        self._outdated.set()
        self._thread = threading.Thread(target=self._keep_writing, daemon=True)
        self._thread.start()

    def note(self, record: JobRecord) -> None:
        with self._lock:
            self._changed.add(record)
        self._outdated.set()

    def close(self, seconds: float | None = None) -> bool:
        """False if the journal is too busy to be done in this time. The writing then goes on."""
        self._closing.set()
        self._outdated.set()
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def _keep_writing(self) -> None:
        mark = FileLock(self._run.folder / RUNNING_MARK)
        with suppress(OSError):
            mark.acquire()
        if self._turn:
            self._turn.wait()
        unwritten: set[JobRecord] = set()
        is_last = False
        while not is_last:
            self._outdated.wait(_SECONDS_AFTER_FAULT if self._run.fault else None)
            self._outdated.clear()
            is_last = self._closing.is_set()
            with self._lock:
                unwritten, self._changed = unwritten | self._changed, set()
            if self._write(unwritten, is_last):
                unwritten = set()
            self.has_tried.set()
            self._closing.wait(_REST_SECONDS)
        with suppress(OSError):
            mark.release()
            mark.path.unlink()

    def _write(self, records: set[JobRecord], is_last: bool) -> bool:
        try:
            if not self.entry.id:
                self.entry.begin()
            if records or is_last:
                self.entry.update(sorted(records, key=lambda record: record.job.number), is_last)
        except Exception as error:
            cause = error if isinstance(error, InputError) else repr(error)
            self._run.fault = f"This run is not being recorded. {cause}"
            return False
        self._run.fault = ""
        return True
