"""Files that Excel, a virus scanner or OneDrive holds open, which Windows then lets nobody replace."""

import errno
import os
import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import BinaryIO, TypeVar

from capri_workbench.windows import IS_WINDOWS, check_not_held, long_form

# The window may be waiting for a save. A job can afford to outwait the scan of a large file.
SECONDS_FOR_A_SAVE = 1.0
SECONDS_FOR_A_JOB = 10.0
_UNSAVED = re.compile(r" \(unsaved( \d+)?\)(\.[^.]*)?$")
Result = TypeVar("Result")


def patiently(action: Callable[[], Result], seconds: float = SECONDS_FOR_A_SAVE) -> Result:
    """Try again for as long as the file is refused, but no longer than `seconds`."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while True:
        try:
            return action()
        except PermissionError:
            if (left := deadline - time.monotonic()) <= 0:
                raise
        time.sleep(min(pause, left))
        pause = min(2 * pause, 0.5)


def open_to_read(path: Path, buffering: int = -1) -> BinaryIO:
    """A scanner, or a program that is saving the file, may shut out even readers."""
    is_worth_waiting = IS_WINDOWS and not os.path.isdir(long_form(path))
    try:
        return patiently(
            lambda: open(long_form(path), "rb", buffering), SECONDS_FOR_A_SAVE * is_worth_waiting
        )
    except PermissionError:
        if not is_worth_waiting:
            raise
        cause = "you may not read it, or another program such as Excel holds it. Close it there and try again"
        raise PermissionError(errno.EACCES, cause, str(path)) from None


def replace(source: Path, target: Path, seconds: float = SECONDS_FOR_A_SAVE) -> None:
    patiently(lambda: os.replace(long_form(source), long_form(target)), seconds)


def put_in_place(new_files: Mapping[Path, Path], seconds: float = SECONDS_FOR_A_SAVE) -> None:
    """Replace each target with its new file, in this order.

    If a target stays held, the new files are kept beside their targets, and the error says so.
    """
    waiting = dict(new_files)
    try:
        # Results that belong together should not end up half old and half new.
        for target in new_files if len(new_files) > 1 else ():
            patiently(partial(check_not_held, long_form(target)), seconds)
        for target, new in new_files.items():
            replace(new, target, seconds)
            del waiting[target]
    except PermissionError:
        if long_form(target).is_dir():
            raise IsADirectoryError(errno.EISDIR, "this is a folder. Name a file", str(target)) from None
        kept = {path: _keep_beside(path, new) for path, new in waiting.items()}
        raise PermissionError(errno.EACCES, _refusal(kept[target], len(kept) - 1), str(target)) from None


def is_unsaved(path: Path) -> bool:
    """Whether this is new data that could not take its place. No listing of results may count it."""
    return _UNSAVED.search(path.name) is not None


def _keep_beside(target: Path, new: Path) -> Path | None:
    marks = (f" (unsaved {number})" if number > 1 else " (unsaved)" for number in count(1))
    names = (target.with_stem(target.stem + mark) for mark in marks)
    kept = next(name for name in names if not os.path.lexists(long_form(name)))
    try:
        os.rename(long_form(new), long_form(kept))
    except OSError:
        # The scanner may hold the new file itself, and still let it be read.
        import shutil

        try:
            shutil.copyfile(long_form(new), long_form(kept))
        except OSError:
            with suppress(OSError):
                long_form(kept).unlink()
            return None
    return kept


def _refusal(kept: Path | None, others: int) -> str:
    message = (
        "the file is read-only, or another program such as Excel or a virus scanner holds it open. "
        "Close it there and try again"
    )
    if kept:
        message += f'. The new data is kept beside it as "{kept.name}"'
        message += ", and the job's other results likewise" if others else ""
    return message
