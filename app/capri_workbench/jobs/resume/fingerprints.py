"""What a job's files held, so that a later run can tell whether they still do."""

import hashlib
import os
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from capri_workbench.files import is_partial, match_case, spellings_in
from capri_workbench.jobs.declared_files import DeclaredFile, matches, with_workbook

ABSENT = ""
# For a file that changed while it was read, or that cannot be read. It equals nothing on disk.
UNKNOWN = "?"
_FOLDER = "folder"


class Fingerprint(NamedTuple):
    """While `stamp` is the same, the file need not be read again."""

    digest: str
    stamp: str = ""


# Under "inputs" and "outputs", each path with its digest and its stamp.
JobFiles = dict[str, dict[str, Fingerprint]]


def stamp_of(path: str) -> str:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ABSENT
    if stat.S_ISDIR(status.st_mode):
        return _FOLDER
    if not stat.S_ISREG(status.st_mode):
        return UNKNOWN
    return f"{status.st_size}/{status.st_mtime_ns}/{status.st_ctime_ns}/{status.st_ino}"


def fingerprint(path: str, known: Mapping[str, str] | None = None) -> Fingerprint:
    """`known` holds digests of this path by stamp."""
    stamp = stamp_of(path)
    if stamp in (ABSENT, UNKNOWN, _FOLDER):
        return Fingerprint(stamp, stamp)
    try:
        return Fingerprint((known or {}).get(stamp) or _digest(path, stamp), stamp)
    except OSError:
        return Fingerprint(UNKNOWN)


@lru_cache(maxsize=20_000)
def _digest(path: str, stamp: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def _spelt(path: str) -> str:
    return path if os.path.lexists(path) else str(match_case(Path(path)))


def present_files(
    declared: Iterable[DeclaredFile], reports: Path, spelt: Callable[[str], str] = _spelt
) -> Iterator[str]:
    """The paths that these stand for now. A folder stands for its content, unless logs go there."""
    for file in declared:
        if file.is_pattern:
            fixed, _, rest = file.path.partition("*")
            folder = str(match_case(Path(os.path.dirname(fixed))))
            pattern = os.path.join(folder, f"{os.path.basename(fixed)}*{rest}").lower()
            yield from (path for path in _walk(folder, reports) if matches(path.lower(), pattern))
            continue
        path = spelt(file.path)
        yield path
        if os.path.isdir(path) and not reports.is_relative_to(path):
            yield from _walk(path, reports)


def _walk(top: str, reports: Path) -> Iterator[str]:
    for folder, folders, names in os.walk(top):
        folders[:] = [name for name in folders if os.path.join(folder, name) != str(reports)]
        for name in names:
            # Provenance holds the time, so it differs where the result does not.
            if not (is_partial(Path(name)) or name.endswith(".provenance.json")):
                yield os.path.join(folder, name)


class DiskView:
    """`present_files` at one moment. Thousands of absent optional files share their folders' listings."""

    def __init__(self) -> None:
        self._present: dict[tuple[DeclaredFile, Path], list[str]] = {}
        self._folders: dict[str, tuple[str, dict[str, str]]] = {}

    def present(self, file: DeclaredFile, reports: Path) -> list[str]:
        if (file, reports) not in self._present:
            self._present[file, reports] = list(present_files(with_workbook(file), reports, self._spelt))
        return self._present[file, reports]

    def _spelt(self, path: str) -> str:
        if os.path.lexists(path):
            return path
        typed, name = os.path.split(path)
        if typed not in self._folders:
            self._folders[typed] = (found := _spelt(typed)), spellings_in(found)
        folder, names = self._folders[typed]
        exact = os.path.join(folder, name)
        if folder != typed and os.path.lexists(exact):
            return exact
        return os.path.join(folder, names.get(name.lower(), name))


class FileWatch:
    """Made before a job starts. It reads no file until the job has done its work."""

    def __init__(self, reads: Iterable[DeclaredFile], log: Path) -> None:
        self._reports = log.parent.parent
        inputs = (each for file in reads for each in with_workbook(file))
        self._stamps = {path: stamp_of(path) for path in present_files(inputs, self._reports)}

    def inputs(self) -> dict[str, Fingerprint]:
        found = {path: fingerprint(path) for path in self._stamps}
        return {p: now if now.stamp == self._stamps[p] else Fingerprint(UNKNOWN) for p, now in found.items()}

    def now(self, files: Iterable[DeclaredFile]) -> dict[str, Fingerprint]:
        return {path: fingerprint(path) for path in present_files(files, self._reports)}


def files_from_json(content: Mapping[str, Mapping[str, list[str]]]) -> JobFiles:
    return {side: {p: Fingerprint(*entry) for p, entry in found.items()} for side, found in content.items()}
