"""Reports of unexpected errors: their text, and the folder that keeps them."""

import os
import platform
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from capri_workbench import __version__
from capri_workbench.doctor.redaction import without_secrets
from capri_workbench.files import write_text
from capri_workbench.names import shortened

HEADLINE = "The workbench met a fault of its own"
KEPT_REPORTS = 50
_LONGEST_LINE = 2000
_LIBRARIES = ("PySide6", "numpy", "scipy", "pandas", "pyarrow", "pyqtgraph", "yaml", "gamspy_base")
_handlers: list[Callable[[BaseException], None]] = []


def reports_folder() -> Path:
    """Outside the workspace, which may be shared, absent, or the cause."""
    base = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME")
    return Path(base or os.path.expanduser("~/.local/state"), "CAPRI Workbench", "reports")


def about() -> str:
    return f"CAPRI Workbench {__version__}, Python {platform.python_version()}, {platform.platform()}"


def identity(error: BaseException) -> object:
    """Equal for two errors that are the same fault again."""
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    return type(error), tuple(places[-3:])


def cause_of(error: BaseException, ini: Path | None) -> str:
    return shortened(without_secrets("".join(traceback.format_exception_only(error)), ini).strip(), 300)


def report_of(error: BaseException, ini: Path | None) -> str:
    """It holds no variables, no settings and no environment."""
    return report_with("".join(traceback.format_exception(error)), ini)


def report_with(trace: str, ini: Path | None) -> str:
    loaded = {name: getattr(sys.modules.get(name), "__version__", "") for name in _LIBRARIES}
    libraries = ", ".join(f"{name} {version}" for name, version in loaded.items() if version)
    lines = (about(), libraries, time.strftime("%Y-%m-%d %H:%M:%S"), f"Workspace: {ini}" if ini else "")
    text = without_secrets("\n".join(filter(None, lines)) + f"\n\n{trace}", ini)
    return "".join(line[:_LONGEST_LINE] + "\n" for line in text.splitlines())


def keep(text: str, kind: str = "error") -> Path | None:
    """Save a text under a new name; None if that fails. Only old error reports are ever removed."""
    path = reports_folder() / f"{kind}-{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}.txt"
    try:
        write_text(path, text)
    except OSError:
        return None
    with suppress(OSError):
        for old in sorted(path.parent.glob("error-*.txt"))[:-KEPT_REPORTS]:
            old.unlink()
    return path


def saved_message(error: BaseException, ini: Path | None) -> str:
    """Save the report, and say so in a few lines. If it cannot be saved, the message holds it."""
    report = report_of(error, ini)
    path = keep(report)
    where = f"Please send this report to the workbench's maintainers: {path}" if path else report
    return f"{HEADLINE}: {cause_of(error, ini)}\n`capri doctor` checks the installation.\n{where}"


def pass_on(error: BaseException) -> None:
    """For an unexpected error that was caught, so that it is reported like one that was not."""
    if _handlers:
        _handlers[-1](error)


@contextmanager
def catching(handle: Callable[[BaseException], None]) -> Iterator[None]:
    """`handle` gets what escapes from a Qt slot or from a thread, and is called on that thread."""

    def caught(error: BaseException | None) -> None:
        if isinstance(error, Exception):
            handle(error)

    before = sys.excepthook, threading.excepthook
    sys.excepthook = lambda kind, error, trace: caught(error.with_traceback(trace))
    threading.excepthook = lambda told: caught(told.exc_value)
    _handlers.append(handle)
    try:
        yield
    finally:
        _handlers.pop()
        sys.excepthook, threading.excepthook = before
