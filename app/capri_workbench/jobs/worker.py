"""A worker process: it runs Python jobs one after another, so that libraries load only once.

Requests come as JSON lines on standard input, where an empty line gives the job its turn at a shared file.
Events leave on standard output. A job's own output goes straight to its log file, so no amount of it reaches
the workbench.
"""

import gc
import json
import os
import queue
import sys
import threading
import time
from contextlib import suppress
from typing import Any, TextIO

from capri_workbench.files import remove_leftover
from capri_workbench.jobs.process_tree import end_descendants, end_group
from capri_workbench.jobs.python_job import run_job
from capri_workbench.windows import BINARY, leave_interrupts_to_parent

_SECONDS_BETWEEN_PROGRESS = 0.1


class _Events:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._lock = threading.Lock()
        self._last_progress = 0.0
        self.staged: list[str] = []

    def send(self, kind: str, content: Any) -> None:
        if kind == "progress":
            if time.monotonic() - self._last_progress < _SECONDS_BETWEEN_PROGRESS:
                return
            self._last_progress, content = time.monotonic(), float(content)
        elif kind == "staged":
            self.staged.append(content)
        elif kind == "ended":
            self.staged, self._last_progress = [], 0.0
        line = json.dumps([kind, content])
        with self._lock:
            self._stream.write(line + "\n")
            self._stream.flush()


def serve() -> None:
    gc.set_threshold(10_000)  # Tasks make records by the million, and Python 3.11 looks after every 700.
    leave_interrupts_to_parent()
    requests: queue.SimpleQueue[str] = queue.SimpleQueue()
    incoming = os.fdopen(os.dup(0), encoding="utf-8")
    events = _Events(os.fdopen(os.dup(1), "w", encoding="utf-8"))
    _redirect(os.devnull, os.O_RDONLY, 0)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(line_buffering=True, errors="backslashreplace")  # type: ignore[union-attr]
    threading.Thread(target=_listen, args=(incoming, requests, events), daemon=True).start()
    while True:
        if not (line := requests.get()).strip():
            continue  # The turn of a job that ended without needing it.
        request = json.loads(line)
        _redirect(request["log"], os.O_WRONLY | os.O_APPEND | os.O_CREAT, 1, 2)
        ending = run_job(request, events.send, requests.get)
        _redirect(os.devnull, os.O_WRONLY, 1, 2)
        events.send("ended", ending)


def _redirect(path: str, mode: int, *descriptors: int) -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    opened = os.open(path, mode | BINARY, 0o666)
    for descriptor in descriptors:
        os.dup2(opened, descriptor)
    os.close(opened)


def _listen(incoming: TextIO, requests: "queue.SimpleQueue[str]", events: _Events) -> None:
    for line in incoming:
        requests.put(line)
    # The workbench has gone, so nothing of ours may go on writing.
    with suppress(ImportError):
        end_descendants(os.getpid())
    for partial in events.staged:
        remove_leftover(partial)
    end_group(os.getpid())
    os._exit(0)
