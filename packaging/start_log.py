"""The log of set-ups and failed starts, which start_capri.bat writes to as well. Standard library only."""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

_MAX_BYTES = 1_000_000


def folder() -> Path:
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or tempfile.gettempdir()
    else:
        base = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(base, "CAPRI Workbench")


def path() -> Path:
    return folder() / "start.log"


def append(content: bytes) -> None:
    """A log that cannot be written must not stop the program."""
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        if path().exists() and path().stat().st_size > _MAX_BYTES:
            path().replace(path().with_suffix(".old.log"))
        with path().open("ab") as log:
            log.write(content)


def note(message: str) -> None:
    append(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {message}{os.linesep}".encode(errors="replace"))


def say(message: str) -> None:
    note(message)
    if sys.stderr:
        print(message, file=sys.stderr, flush=True)
