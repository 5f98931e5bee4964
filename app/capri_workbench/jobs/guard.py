"""Keeps jobs from outliving the process that started them, even if that is killed outright.

Windows does this itself, for the members of a job object. Elsewhere a small guard process reads a pipe from
us, and acts when the pipe closes.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from capri_workbench.jobs.process_tree import MARKS, end_descendants, end_group, end_marked
from capri_workbench.jobs.python_command import python_command
from capri_workbench.windows import IS_WINDOWS, JobObject


class Guard:
    """Guards one child and all that it starts.

    Start the child in a session of its own, with `variables` in its environment. Then call `adopt`.
    """

    def __init__(self) -> None:
        self._mark = os.urandom(8).hex()
        self._pid = 0
        # The inherited marks stay, since a job may itself run a workbench.
        self.variables = {MARKS: f"{os.environ.get(MARKS, '')} {self._mark}".strip()}
        self._job: JobObject | None = None
        # Told before the child exists, so that there is no moment at which it is unguarded.
        _GUARD_PROCESS.tell("child", self._mark, 0)

    def adopt(self, pid: int) -> None:
        self._pid = pid
        _GUARD_PROCESS.tell("child", self._mark, pid)
        self._job = JobObject(pid)

    def end_all(self) -> None:
        """Kill what is left, also the processes whose parent has gone."""
        if self._job:
            self._job.end_all()
        end_group(self._pid)
        end_marked({self._mark})

    def release(self) -> None:
        """Call this when the child has ended."""
        self._pid = 0
        _GUARD_PROCESS.tell("child", self._mark, None)
        if self._job:
            self._job.release()


def tidy_if_killed(run_folder: Path, wanted: bool) -> None:
    """Whether the guard is to tidy up after this run, once it has ended the jobs."""
    _GUARD_PROCESS.tell("run", str(run_folder), 0 if wanted else None)


class _GuardProcess:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._charges: dict[tuple[str, str], int] = {}

    def tell(self, kind: str, name: str, pid: int | None) -> None:
        """None takes a charge back."""
        if IS_WINDOWS:
            return
        # A job runs unguarded rather than not at all.
        with self._lock, suppress(OSError):
            _enter(self._charges, kind, name, pid)
            if self._process and self._process.poll() is None:
                self._send(kind, name, pid)
            elif self._charges:
                self._start()

    def _start(self) -> None:
        self._close()
        self._process = subprocess.Popen(
            python_command(f"{__name__}:serve"),
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd="/",
            start_new_session=True,
        )
        atexit.unregister(self._close)
        atexit.register(self._close)
        for (kind, name), pid in self._charges.items():
            self._send(kind, name, pid)

    def _send(self, kind: str, name: str, pid: int | None) -> None:
        if self._process and self._process.stdin:
            self._process.stdin.write(json.dumps([kind, name, pid]).encode() + b"\n")

    def _close(self) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired, ValueError):
                self._process.communicate(timeout=5)


def _enter(charges: dict[tuple[str, str], int], kind: str, name: str, pid: int | None) -> None:
    if pid is None:
        charges.pop((kind, name), None)
    else:
        charges[kind, name] = pid


def serve() -> None:
    """The guard process."""
    charges: dict[tuple[str, str], int] = {}
    for line in sys.stdin.buffer:
        with suppress(ValueError):
            _enter(charges, *json.loads(line))
    children = {name: pid for (kind, name), pid in charges.items() if kind == "child"}
    for pid in filter(None, children.values()):
        end_descendants(pid)
        end_group(pid)
    if children:
        end_marked(set(children))
    for folder in (name for kind, name in charges if kind == "run"):
        from capri_workbench.jobs.unfinished import tidy_after

        tidy_after(Path(folder))


_GUARD_PROCESS = _GuardProcess()
