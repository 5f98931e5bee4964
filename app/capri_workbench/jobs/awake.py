"""Keeps the machine from sleeping while jobs run. The screen may still go dark."""

import os
import shutil
import subprocess
from contextlib import suppress

from capri_workbench import windows

# It exists only where systemd runs the machine, and so not in most containers.
_SYSTEMD_MARK = "/run/systemd/system"

_inhibitors: "list[subprocess.Popen[bytes]]" = []


def keep_awake(wanted: bool) -> None:
    """Call it on the main thread, since Windows ties the request to a thread. A refusal stops no run."""
    if windows.IS_WINDOWS:
        windows.forbid_sleep(wanted)
    else:
        _inhibit(wanted)


def _inhibit(wanted: bool) -> None:
    """The inhibitor lasts while `cat` reads our pipe, which closes however this process ends."""
    pipes = [process.stdin for process in _inhibitors if process.stdin and not process.stdin.closed]
    if not wanted:
        for pipe in pipes:
            pipe.close()
    elif not pipes and (command := _inhibitor_command()):
        _inhibitors[:] = [process for process in _inhibitors if process.poll() is None]
        with suppress(OSError):
            quiet = subprocess.DEVNULL
            _inhibitors.append(
                subprocess.Popen(
                    [*command, "cat"],
                    stdin=subprocess.PIPE,
                    stdout=quiet,
                    stderr=quiet,
                    start_new_session=True,
                )
            )


def _inhibitor_command() -> list[str]:
    if program := shutil.which("caffeinate"):
        return [program, "-i"]
    if os.path.isdir(_SYSTEMD_MARK) and (program := shutil.which("systemd-inhibit")):
        return [program, "--what=sleep", "--who=CAPRI Workbench", "--why=Jobs are running"]
    return []
