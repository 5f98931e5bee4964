"""The files that a job declares, and the checks made on them before and after it runs."""

import os
import re
from collections.abc import Container, Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from capri_workbench.files import match_case

Stamp = tuple[int, int, int, int] | None


class DeclaredFile(NamedTuple):
    name: str
    path: str
    optional: bool = False

    @property
    def is_pattern(self) -> bool:
        return "*" in self.path

    @property
    def key(self) -> str:
        """Names that differ only in case are one file on Windows, so they count as one everywhere."""
        return self.path.lower()


@lru_cache(maxsize=1024)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(".*".join(map(re.escape, pattern.split("*"))), re.S)


def matches(key: str, pattern: str) -> bool:
    return _compiled(pattern).fullmatch(key) is not None


def missing_inputs(reads: Iterable[DeclaredFile]) -> str:
    """Why the job cannot start; empty if it can."""
    missing = [file.path for file in reads if not file.optional and not _exists(file)]
    if not missing:
        return ""
    others = f" ({len(missing) - 1} more are missing too)" if len(missing) > 1 else ""
    return (
        f"The input {missing[0]} does not exist{others}. Run the earlier tasks first, or check the folders."
    )


def _exists(file: DeclaredFile) -> bool:
    place = os.path.dirname(file.path.partition("*")[0]) if file.is_pattern else file.path
    return os.path.exists(match_case(Path(place)))


def _stamp(path: str) -> Stamp:
    try:
        status = os.stat(match_case(Path(path)))
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class OutputWatch:
    """Made before a job starts, it tells afterwards whether each result is this job's."""

    def __init__(self, writes: Iterable[DeclaredFile]) -> None:
        self._before = {f.path: _stamp(f.path) for f in writes if not f.optional and not f.is_pattern}

    def fault(self, staged_keys: Container[str] = ()) -> str:
        for path, before in self._before.items():
            if path.lower() in staged_keys or os.path.isdir(path):
                continue
            after = _stamp(path)
            if after is None:
                return f"The job ended without writing {path}."
            if after == before:
                return f"The job did not write {path}. The file there is from an earlier run."
        return ""
