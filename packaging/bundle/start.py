"""Starts the bundle, in which this file is `main.py`. It must work when every library is broken."""

import ctypes
import faulthandler
import hashlib
import importlib
import json
import os
import subprocess
import sys
import traceback
from contextlib import suppress
from functools import cache
from pathlib import Path

import start_log

ROOT = Path(__file__).resolve().parent
_MANIFEST = "python/files.json"
_RENEW = "Run the installer again, or unpack the zip file again into a folder with a short path."
_WINDOW = "capri_workbench.gui.main_window"
_ERROR_ICON_IN_FRONT = 0x10010


class StartError(Exception):
    pass


def check_files(root: Path) -> None:
    """Finds an unpacking that was cut short, and what a virus scanner took away."""
    try:
        sizes = json.loads((root / _MANIFEST).read_bytes())
    except (OSError, ValueError):
        raise StartError(f"{root / _MANIFEST} is missing or damaged. {_RENEW}") from None

    @cache
    def listed(folder: str) -> dict[str, int]:
        """Windows lists a folder with its sizes, which on a share is much quicker than asking for each."""
        try:
            with os.scandir(root / folder) as entries:
                return {entry.name.lower(): entry.stat().st_size for entry in entries}
        except OSError:
            return {}

    faulty = []
    for count, (name, size) in enumerate(sizes.items(), 1):
        folder, _, file = name.rpartition("/")
        if listed(folder).get(file.lower()) != size:
            faulty.append(name)
        if count % 4000 == 0:
            start_log.say(f"  {count} of {len(sizes)}")
    if faulty:
        raise StartError(f"Missing or incomplete: {root / faulty[0]} ({len(faulty)} in all). {_RENEW}")


def _stamp() -> Path:
    """It lies with the log, since the bundle may be on a share that is read-only."""
    identity = bytes(ROOT) + (ROOT / _MANIFEST).read_bytes()
    return start_log.folder() / f"checked-{hashlib.sha256(identity).hexdigest()[:16]}"


def _prepare() -> None:
    """The stamp is written last, so a first start that was interrupted is done again."""
    start_log.say(f"Preparing CAPRI Workbench in {ROOT}. This happens once.")
    start_log.say("Step 1 of 2: checking the files")
    check_files(ROOT)
    start_log.say("Step 2 of 2: loading the program")
    importlib.import_module("capri_workbench.gui.main_window")
    with suppress(OSError):
        _stamp().touch()


def _hand_over() -> None:
    """Leaves the window to the Python that has no console, so that this console can close."""
    if not ((ROOT / _MANIFEST).exists() and _stamp().exists()):
        _prepare()
    nothing = subprocess.DEVNULL
    command = [str(ROOT / "python" / "pythonw.exe"), "-X", "utf8", __file__]
    subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)


def _open_window() -> int:
    start_log.note(f"Opening the window from {ROOT}")
    with suppress(OSError):
        # Otherwise a warning or a crash would leave no trace. The file stays open to the end.
        sys.stderr = start_log.path().open("a", encoding="utf-8", errors="replace", buffering=1)
        faulthandler.enable()
    importlib.import_module(_WINDOW)  # If this fails, we can name a damaged file.
    return int(importlib.import_module("capri_workbench.gui.application").main([]))


def _cause(error: Exception) -> str:
    if isinstance(error, StartError):
        return str(error)
    start_log.note(traceback.format_exc())
    try:
        check_files(ROOT)
    except StartError as damage:
        return str(damage)
    return f'{type(error).__name__}: {error}\nRun "capri doctor" in the CAPRI command prompt for a remedy.'


def main(words: list[str]) -> int:
    if words and words != ["--prepare"]:
        return int(importlib.import_module("capri_workbench.cli.main").main(words))
    has_console = Path(sys.executable).name.lower() != "pythonw.exe"
    try:
        if words:
            _prepare()
        elif has_console:
            _hand_over()
        else:
            return _open_window()
    except Exception as error:
        message = f"CAPRI Workbench could not start.\n\n{_cause(error)}"
        if has_console:
            start_log.say(message)
        elif sys.platform == "win32":
            start_log.note(message)
            text = f"{message}\n\nThe log is {start_log.path()}"
            ctypes.windll.user32.MessageBoxW(None, text, "CAPRI Workbench", _ERROR_ICON_IN_FRONT)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
