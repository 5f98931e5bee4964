"""The files that a job declares, and the checks made on them before and after it runs."""

import os
from collections.abc import Container, Iterable, Iterator
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from capri_workbench.files import match_case, match_case_of_output
from capri_workbench.reading.sheets import workbook_for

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


def upwards(folder: str) -> Iterator[str]:
    """The folder, and each one above it."""
    while folder:
        yield folder
        folder = folder.rpartition(os.sep)[0]


def _fixed_folder(key: str) -> str:
    return key.partition("*")[0].rpartition(os.sep)[0]


class FileIndex(Generic[Entry]):
    """Entries by file, where a file on either side may be a pattern."""

    def __init__(self) -> None:
        self._entries: dict[str, list[Entry]] = {}
        self._patterns_in: dict[str, list[str]] = {}
        self._patterns_below: dict[str, list[str]] = {}
        # Filled only once a pattern is looked up.
        self._keys_below: dict[str, list[str]] = {}
        self._unplaced: list[str] = []
        # For each pattern that was looked up: how many keys it has been tried on, and those that matched.
        self._matched: dict[str, tuple[int, list[str]]] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def entries(self, file: DeclaredFile) -> list[Entry]:
        """The list of exactly this file, to be changed in place."""
        if (key := file.key) not in self._entries:
            self._entries[key] = []
            self._unplaced.append(key)
            if file.is_pattern:
                self._patterns_in.setdefault(_fixed_folder(key), []).append(key)
                for folder in upwards(_fixed_folder(key)):
                    self._patterns_below.setdefault(folder, []).append(key)
        return self._entries[key]

    def forget(self, file: DeclaredFile) -> None:
        self._entries.get(file.key, []).clear()

    def find(self, file: DeclaredFile, but_itself: bool = False) -> list[Entry]:
        own = file.key
        keys = [pattern for pattern in self._patterns_above(own) if matches(own, pattern)]
        if file.is_pattern:
            (tried, matched), below = self._matched.get(own, (0, [])), self._below(own)
            matched += [key for key in below[tried:] if matches(key, own)]
            self._matched[own] = len(below), matched
            keys += matched
        else:
            keys.append(own)
        return [
            entry for key in keys if not (but_itself and key == own) for entry in self._entries.get(key, ())
        ]

    def crossing(self, pattern: DeclaredFile) -> list[Entry]:
        """The entries of other patterns that may cover some of the same files."""
        own = pattern.key
        below = self._patterns_below.get(_fixed_folder(own), ())
        keys = {key for key in (*self._patterns_above(own), *below) if key != own and _may_meet(key, own)}
        return [entry for key in keys for entry in self._entries[key]]

    def _patterns_above(self, key: str) -> list[str]:
        if not self._patterns_in:
            return []
        return [p for folder in (*upwards(_fixed_folder(key)), "") for p in self._patterns_in.get(folder, ())]

    def _below(self, pattern: str) -> list[str]:
        for key in self._unplaced:
            for folder in (*upwards(_fixed_folder(key)), ""):
                self._keys_below.setdefault(folder, []).append(key)
        self._unplaced = []
        return self._keys_below.get(_fixed_folder(pattern), [])


def with_workbook(file: DeclaredFile) -> list[DeclaredFile]:
    """An input and, beside a CSV file, the workbook that may be read in its place."""
    workbook = file._replace(path=workbook_for(file.path))
    return [file, workbook] if workbook.path and _exists(workbook) else [file]


def missing_inputs(reads: Iterable[DeclaredFile], takes_workbooks: bool = False) -> str:
    """Why the job cannot start; empty if it can."""
    missing = [
        file.path
        for file in reads
        if not (file.optional or _exists(file) or (takes_workbooks and len(with_workbook(file)) > 1))
    ]
    if not missing:
        return ""
    others = f" ({len(missing) - 1} more are missing too)" if len(missing) > 1 else ""
    return (
        f"The input {missing[0]} does not exist{others}. Run the earlier tasks first, or check the folders."
    )


def _exists(file: DeclaredFile) -> bool:
    place = os.path.dirname(file.path.partition("*")[0]) if file.is_pattern else file.path
    return os.path.exists(match_case(Path(place)))


def _stamp(path: Path) -> Stamp:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class OutputWatch:
    """Made before a job starts, it tells afterwards whether each result is this job's."""

    def __init__(self, writes: Iterable[DeclaredFile]) -> None:
        required = (file.path for file in writes if not file.optional and not file.is_pattern)
        self._before = {path: _stamp(match_case_of_output(Path(path))) for path in required}

    def fault(self, staged_keys: Container[str] = ()) -> str:
        for path, before in self._before.items():
            if path.lower() in staged_keys or os.path.isdir(path):
                continue
            after = _stamp(match_case(Path(path)))
            if after is None:
                return f"The job ended without writing {path}."
            if after == before:
                return f"The job did not write {path}. The file there is from an earlier run."
        return ""
