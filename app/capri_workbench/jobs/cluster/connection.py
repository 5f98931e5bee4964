"""The gateway process, as the workbench sees it."""

import dataclasses
import json
import os
import queue
import subprocess
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from capri_workbench.jobs.locks import FileLock
from capri_workbench.jobs.python_command import python_command
from capri_workbench.settings.cluster import ClusterSettings
from capri_workbench.windows import NO_WINDOW

_CLOSING_SECONDS = 5


class Connection(QObject):
    """Unlike a job, the gateway is not killed with the workbench: it has a queue's jobs to cancel."""

    heard = Signal(str, object)
    _line_read = Signal(str)

    def __init__(self, parent: QObject, settings: ClusterSettings) -> None:
        super().__init__(parent)
        folder = Path(settings.folder)
        folder.mkdir(parents=True, exist_ok=True)
        self.log = folder / "dask.log"
        # Agents stay warm for as long as this is held.
        self.session = folder / f"{os.urandom(8).hex()}.session"
        self._session_lock = FileLock(self.session)
        self._is_open = True
        self._outgoing: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._outgoing.put(json.dumps(dataclasses.asdict(settings)))
        with open(self.log, "ab") as log:
            self._process = subprocess.Popen(
                python_command(f"{__package__}.gateway:serve"),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=folder,
                encoding="utf-8",
                start_new_session=True,
                creationflags=NO_WINDOW,
            )
        self._session_lock.acquire()
        self._line_read.connect(self._hear)
        for work in (self._read, self._write):
            threading.Thread(target=work, daemon=True).start()

    def send(self, kind: str, content: Any) -> None:
        self._outgoing.put(json.dumps([kind, content]))

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as orders:
            while line := self._outgoing.get():
                print(line, file=orders, flush=True)

    def _read(self) -> None:
        assert self._process.stdout
        # The workbench may have destroyed this object before the gateway has gone.
        with suppress(RuntimeError), self._process.stdout as events:
            for line in events:
                if line.endswith("\n"):
                    self._line_read.emit(line)
            self._line_read.emit(json.dumps(["fault", "Dask's client ended"]))
        self._process.wait()

    def _hear(self, line: str) -> None:
        if self._is_open:
            self.heard.emit(*json.loads(line))

    def close(self) -> None:
        self._is_open = False
        self._outgoing.put("")
        self._session_lock.release()
        with suppress(OSError):
            self.session.unlink()

    def wait(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_CLOSING_SECONDS)
