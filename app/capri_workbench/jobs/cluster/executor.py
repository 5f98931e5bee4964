"""Places jobs on Dask's workers, and places them again when a worker is lost."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from capri_workbench.errors import InputError, explain
from capri_workbench.jobs.cluster.connection import Connection
from capri_workbench.jobs.cluster.remote_job import RemoteJob
from capri_workbench.jobs.records import Ending, JobRecord, Run, State
from capri_workbench.names import shortened
from capri_workbench.settings.cluster import KINDS, ClusterSettings, missing_packages

NO_CLUSTER = "The cluster cannot be used"
MAX_LOSSES = 4
_NO_WORKER = "Waits for a Dask worker"
_CLOSING_SECONDS = 3


class DaskExecutor(QObject):
    released = Signal()

    def __init__(self, parent: QObject, settings: ClusterSettings) -> None:
        if absent := missing_packages(settings.kind):
            raise InputError(absent)
        super().__init__(parent)
        self._settings = settings
        self.is_local = settings.kind == "local"
        self._connection: Connection | None = None
        # The threads of each worker. None until the scheduler has answered.
        self._workers: dict[str, int] | None = None
        self._jobs: list[RemoteJob] = []
        # A run that found no cluster fails at once from then on. The next run tries again.
        self._asking: set[Run] = set()
        self._faults: dict[Run, str] = {}
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._end_killed_jobs)

    def processors(self, limit: int) -> int:
        if self.is_local:
            return limit
        # With none, the manager would not ask for a reservation, and nobody would learn why it waits.
        slots = max(1, sum((self._workers or {}).values()))
        return min(slots, self._settings.processors or slots)

    def reserve(self, record: JobRecord) -> bool:
        if not self._connection and record.run not in self._faults:
            self._asking.add(record.run)
            self._connect()
        # A retry waits here as a lost job does, since later jobs may be waiting for its turn.
        if record.run in self._faults or record.state is State.RUNNING:
            return True
        if self._workers is None:
            self._asking.add(record.run)
        record.reason = "" if self._workers else "Connects to Dask" if self._workers is None else _NO_WORKER
        return self._freest()[1] > 0 and all(job.worker for job in self._jobs)

    def start(self, record: JobRecord, on_end: Callable[[Ending], None]) -> RemoteJob:
        if fault := self._faults.get(record.run):
            raise InputError(fault)
        job = RemoteJob(record, self._settings, on_end)
        self._jobs.append(job)
        self._clock.start()
        self._place_waiting_jobs()
        return job

    def retire_idle(self) -> None:
        if not self._jobs:
            self._disconnect()
            self._faults.clear()

    def close(self) -> None:
        for job in self._jobs:
            job.kill()
        deadline = time.monotonic() + _CLOSING_SECONDS
        while self._jobs:
            time.sleep(0.05)
            self._end_killed_jobs(may_wait=time.monotonic() < deadline)
        self._clock.stop()
        if connection := self._connection:
            self._disconnect()
            connection.wait()

    def _connect(self) -> None:
        try:
            self._connection = Connection(self, self._settings)
        except OSError as error:
            return self._give_up(explain(error))
        self._connection.heard.connect(self._hear)
        return None

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = self._workers = None

    def _hear(self, kind: str, content: Any) -> None:
        if kind == "news":
            key, news = content
            job = next((job for job in self._jobs if job.worker and job.key == key), None)
            if job and news is None:
                self._lose(job)
            elif job and not job.is_killed:
                job.hear(news)
                if "ending" in news:
                    self._end(job, Ending(*news["ending"]))
            return self._place_waiting_jobs()
        was_connected, log = self._workers is not None, self._connection and self._connection.log
        self._workers = content if kind == "workers" else {}
        for job in [job for job in self._jobs if job.worker and job.worker not in (self._workers or {})]:
            self._lose(job)
        if kind == "workers":
            self._asking.clear()
            self._place_waiting_jobs()
        else:
            self._disconnect()
            if not was_connected:
                self._give_up(f"{shortened(content, 600).rstrip('.')}. See {log}")
            elif self._jobs:
                self._connect()
        return self.released.emit()

    def _give_up(self, cause: str) -> None:
        name = self._settings.scheduler or KINDS[self._settings.kind]
        fault = f"{NO_CLUSTER} ({name}): {cause}. Check the cluster settings, or run on this machine."
        self._faults |= dict.fromkeys([*self._asking, *(job.record.run for job in self._jobs)], fault)
        self._asking.clear()
        for job in list(self._jobs):
            self._end(job, Ending(None, fault))

    def _lose(self, job: RemoteJob) -> None:
        if job.is_killed:
            return
        job.losses += 1
        job.earlier_notes.append(f"The Dask worker {job.worker} was lost while it had this job.")
        with suppress(OSError), open(job.record.log, "a", encoding="utf-8") as log:
            print(job.earlier_notes[-1], file=log)
        self._withdraw(job)
        if job.losses == MAX_LOSSES:
            fault = f"The job lost {MAX_LOSSES} workers. It may need more memory or time than they are given."
            self._end(job, Ending(None, fault))

    def _withdraw(self, job: RemoteJob) -> None:
        self._forget(job)
        job.withdraw()
        job.record.reason = _NO_WORKER

    def _forget(self, job: RemoteJob) -> None:
        if self._connection and job.worker:
            self._connection.send("forget", job.key)

    def _freest(self) -> tuple[str, int]:
        free = dict(self._workers or {})
        for job in self._jobs:
            if job.worker in free:
                free[job.worker] -= job.record.threads
        return max(free.items(), key=lambda entry: entry[1], default=("", 0))

    def _place_waiting_jobs(self) -> None:
        waiting = [job for job in self._jobs if not (job.worker or job.is_killed)]
        for job in sorted(waiting, key=lambda job: job.record.job.number):
            if self._freest()[1] < 1:
                self._make_room_for(job)
            worker, free = self._freest()
            if free > 0 and self._connection and job in self._jobs:
                job.record.threads = min(job.record.threads, free)
                try:
                    self._connection.send("start", [worker, job.order_for(worker, self._connection.session)])
                except (InputError, OSError) as error:
                    self._end(job, Ending(None, explain(error)))

    def _make_room_for(self, lost: RemoteJob) -> None:
        """Jobs that fill every worker while they wait for the lost job's turn would wait for ever."""
        placed = [job for job in self._jobs if job.worker]
        later = [
            job
            for job in placed
            if job.record.run is lost.record.run and job.record.job.number > lost.record.job.number
        ]
        if later and all(job.lacks_its_turn for job in placed):
            self._withdraw(max(later, key=lambda job: job.record.job.number))

    def _end_killed_jobs(self, may_wait: bool = True) -> None:
        for job in [job for job in self._jobs if job.is_killed]:
            if ending := job.ending_after_kill(may_wait):
                self._end(job, ending)
                self._place_waiting_jobs()

    def _end(self, job: RemoteJob, ending: Ending) -> None:
        self._jobs.remove(job)
        if not self._jobs:
            self._clock.stop()
        self._forget(job)
        job.end(ending)
