"""Ends a process together with everything that it started."""

import os
import signal
import sys
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING

from capri_workbench.windows import IS_WINDOWS

if TYPE_CHECKING:
    import psutil

# The environment variable by which a job's descendants are known.
MARKS = "CAPRI_JOB_MARKS"


def end_descendants(pid: int) -> None:
    """Kill all that `pid` started, and freeze `pid` meanwhile so that it starts no more."""
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        if pid != os.getpid():
            with suppress(psutil.AccessDenied, OSError):
                root.suspend()
        for process in root.children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def end_group(leader: int) -> None:
    """Kill a job's process group, which still holds the processes whose parent has gone."""
    if sys.platform != "win32" and leader > 0:
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


def end_marked(marks: set[str]) -> None:
    """Kill each process that inherited one of these marks. That finds those which left their group too."""
    if IS_WINDOWS:
        return  # The job object has them all.
    import psutil

    killed: set[psutil.Process] = set()
    # One of them may start another while we look.
    while found := {p for p in psutil.process_iter() if not marks.isdisjoint(_marks_of(p))} - killed:
        for process in found:
            with suppress(psutil.Error):
                process.kill()
        killed |= found


@lru_cache(maxsize=2**15)
def _marks_of(process: "psutil.Process") -> tuple[str, ...]:
    import psutil

    try:
        return tuple(process.environ().get(MARKS, "").split())
    except (psutil.Error, OSError):
        return ()
