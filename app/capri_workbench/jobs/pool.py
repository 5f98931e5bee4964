"""The warm worker processes, as the workbench sees them."""

import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QIODevice, QObject

from capri_workbench.files import remove_leftover
from capri_workbench.jobs.child import Child
from capri_workbench.jobs.python_request import Interpreter, python_request
from capri_workbench.jobs.records import Ending, JobRecord
from capri_workbench.jobs.resume.fingerprints import files_from_json
from capri_workbench.names import shortened

MAX_NOTES = 50
MAX_TRACKED_LINES = 24
MAX_TRACKED_POINTS = 2000
MAX_MESSAGE_LENGTH = 2000
_MAX_EVENT_BYTES = 64 * 2**20


class Worker:
    def __init__(self, pool: "WorkerPool", interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self._pool = pool
        self._child = Child(pool, self._process_ended)
        self._child.readyReadStandardOutput.connect(self._read)
        self._is_launched = False
        self._is_ending = False
        self._waits_for_turn = False
        self._unread = bytearray()
        self._staged: list[str] = []
        self._job: tuple[JobRecord, Callable[[Ending], None]] | None = None

    def run(self, record: JobRecord, request: dict[str, Any], on_end: Callable[[Ending], None]) -> None:
        self._job, self._staged = (record, on_end), []
        self._waits_for_turn = request["waits_for_turn"]
        if not self._is_launched:
            self._is_launched = True
            # An interpreter that fails before it serves says why in the first job's log.
            self._child.setStandardErrorFile(str(record.log), QIODevice.OpenModeFlag.Append)
            self._child.launch(self.interpreter.command(), record.log.parent, self.interpreter.variables())
        if self._job:
            self._child.write(json.dumps(request).encode() + b"\n")

    @property
    def process_id(self) -> int:
        return self._child.processId()

    def give_turn(self) -> None:
        if self._waits_for_turn:
            self._waits_for_turn = False
            self._child.write(b"\n")

    def kill(self) -> None:
        self._is_ending = True
        self._child.end_tree()

    def wait(self) -> None:
        self._child.waitForFinished(2000)

    def _read(self) -> None:
        arrived = self._child.readAllStandardOutput().data()
        self._unread += arrived
        if b"\n" in bytes(arrived):
            *lines, self._unread = self._unread.split(b"\n")
            for line in lines:
                # A wrapper around the interpreter may print lines of its own.
                with suppress(ValueError, TypeError):
                    self._event(*json.loads(line))
        if len(self._unread) > _MAX_EVENT_BYTES:
            self._unread.clear()

    def _event(self, kind: str, content: Any) -> None:
        if self._job is None:
            return
        record = self._job[0]
        if kind == "ended":
            if not self._is_ending:
                self._pool.take_back(self)
            self._end_job(Ending(content[0], shortened(content[1], MAX_MESSAGE_LENGTH)))
        elif kind == "staged":
            self._staged.append(content)
        elif kind == "files":
            record.files = files_from_json(content)
        elif kind == "peak":
            record.peak_bytes = max(record.peak_bytes, int(content))
        elif kind == "published":
            record.published.update(content)
        elif kind == "tracked":
            for name, gap in content[1].items():
                if name in record.tracked or len(record.tracked) < MAX_TRACKED_LINES:
                    line = record.tracked.setdefault(name, [])
                    line[:] = [*line[1 - MAX_TRACKED_POINTS :], (int(content[0]), gap)]
        elif kind == "progress":
            record.progress = min(1.0, max(0.0, content))
        elif kind == "note" and len(record.notes) < MAX_NOTES:
            record.notes.append(shortened(content, MAX_MESSAGE_LENGTH))

    def _process_ended(self, ending: Ending) -> None:
        self._pool.forget(self)
        if self._job:
            for partial in self._staged:
                remove_leftover(partial)
            early = (
                f"The Python process ended in the middle of the job (code {ending.return_code}). See the log."
            )
            self._end_job(Ending(ending.return_code, ending.fault or early))

    def _end_job(self, ending: Ending) -> None:
        if self._job:
            (_, on_end), self._job = self._job, None
            on_end(ending)


class WorkerPool(QObject):
    def __init__(self, parent: QObject, idle_limit: Callable[[], int]) -> None:
        super().__init__(parent)
        self._idle_limit = idle_limit
        self._idle: list[Worker] = []
        self._all: set[Worker] = set()

    def start(self, record: JobRecord, on_end: Callable[[Ending], None]) -> Worker:
        request = python_request(record)
        interpreter = Interpreter.of(record.job.values.setup)
        worker = next((idle for idle in reversed(self._idle) if idle.interpreter == interpreter), None)
        if worker:
            self._idle.remove(worker)
        else:
            worker = Worker(self, interpreter)
            self._all.add(worker)
        worker.run(record, request, on_end)
        return worker

    def take_back(self, worker: Worker) -> None:
        self._idle.append(worker)
        while len(self._idle) > self._idle_limit():
            self._idle.pop(0).kill()

    def forget(self, worker: Worker) -> None:
        self._all.discard(worker)
        with suppress(ValueError):
            self._idle.remove(worker)

    def retire_idle(self) -> None:
        while self._idle:
            self._idle.pop().kill()

    def close(self) -> None:
        self._idle.clear()
        for worker in list(self._all):
            worker.kill()
            worker.wait()
