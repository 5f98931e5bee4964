"""A crash in Qt or another compiled library leaves no time for a dialog. The next start shows its trace."""

import faulthandler
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from capri_workbench.doctor.error_report import reports_folder

# On Windows the handler also logs exceptions that the system goes on to handle.
_FATAL = re.compile(r"Fatal Python error|exception: (access violation|stack overflow)")


@contextmanager
def recording_crashes() -> Iterator[None]:
    path = reports_folder() / f"running-{os.getpid()}.log"
    with ExitStack() as stack:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.callback(_remove, path)
            file = stack.enter_context(open(path, "wb"))
            stack.callback(_restore_handler, faulthandler.is_enabled())
            faulthandler.enable(file)
        yield


def _restore_handler(was_enabled: bool) -> None:
    faulthandler.disable()
    if was_enabled:
        with suppress(OSError, ValueError):  # Standard error may be no real file.
            faulthandler.enable()


def _remove(path: os.PathLike[str]) -> None:
    with suppress(OSError):
        os.unlink(path)


def take_earlier_crashes() -> list[str]:
    """The traces that ended processes left. Each is given once."""
    traces = []
    for path in reports_folder().glob("running-*.log"):
        pid = path.stem.removeprefix("running-")
        if pid.isdecimal() and int(pid) != os.getpid():
            import psutil

            with suppress(OSError, OverflowError):
                if not psutil.pid_exists(int(pid)):
                    traces.append(path.read_text(encoding="utf-8", errors="replace"))
                    path.unlink()
    return [trace for trace in traces if _FATAL.search(trace)]
