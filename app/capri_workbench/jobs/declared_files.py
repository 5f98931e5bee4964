"""The files that a job declares, and the checks made on them before and after it runs."""

import os
from collections.abc import Container, Iterable
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from capri_workbench.files import match_case

Stamp = tuple[int, int, int, int] | None
Entry = TypeVar("Entry")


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


def matches(key: str, pattern: str) -> bool:
    first, *middle, last = pattern.split("*")
    if not (key.startswith(first) and key.endswith(last)):
        return False
    position = len(first)
    for piece in middle:
        if (position := key.find(piece, position)) < 0:
            return False
        position += len(piece)
    return position <= len(key) - len(last)


def _may_meet(one: str, other: str) -> bool:
    (start, *_, end), (other_start, *_, other_end) = one.split("*"), other.split("*")
    return (start.startswith(other_start) or other_start.startswith(start)) and (
        end.endswith(other_end) or other_end.endswith(end)
    )


class FileIndex(Generic[Entry]):
    """Entries by file, where a file on either side may be a pattern."""

    def __init__(self) -> None:
        self._entries: dict[str, list[Entry]] = {}
        self._keys: list[str] = []
        self._patterns: list[str] = []
        # For each pattern that was looked up: how many keys it has been tried on, and those that matched.
        self._matched: dict[str, tuple[int, list[str]]] = {}

    def __len__(self) -> int:
        return len(self._keys)

    def entries(self, file: DeclaredFile) -> list[Entry]:
        """The list of exactly this file, to be changed in place."""
        if file.key not in self._entries:
            self._entries[file.key] = []
            self._keys.append(file.key)
            if file.is_pattern:
                self._patterns.append(file.key)
        return self._entries[file.key]

    def forget(self, file: DeclaredFile) -> None:
        self._entries.get(file.key, []).clear()

    def find(self, file: DeclaredFile, but_itself: bool = False) -> list[Entry]:
        keys = [pattern for pattern in self._patterns if matches(file.key, pattern)]
        if file.is_pattern:
            tried, matched = self._matched.get(file.key, (0, []))
            matched += [key for key in self._keys[tried:] if matches(key, file.key)]
            self._matched[file.key] = len(self._keys), matched
            keys += matched
        else:
            keys.append(file.key)
        if but_itself:
            keys = [key for key in keys if key != file.key]
        return [entry for key in keys for entry in self._entries.get(key, ())]

    def crossing(self, pattern: DeclaredFile) -> list[Entry]:
        """The entries of other patterns that may cover some of the same files."""
        keys = [key for key in self._patterns if key != pattern.key and _may_meet(key, pattern.key)]
        return [entry for key in keys for entry in self._entries[key]]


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
