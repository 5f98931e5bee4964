"""Ends a process together with everything that it started."""

import os
import signal
import sys
from contextlib import suppress


def end_descendants(pid: int) -> None:
    """Kill all that `pid` started, and freeze `pid` meanwhile so that it starts no more."""
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        if pid != os.getpid():
            root.suspend()
        for process in root.children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def end_group(leader: int) -> None:
    """Kill a job's process group, which still holds the processes whose parent has gone."""
    if sys.platform != "win32" and leader > 0:
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
