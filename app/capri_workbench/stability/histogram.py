"""The histogram's classes, and the counts of one comparison."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from capri_workbench.errors import InputError

BOUNDS = (0.001, 0.01, 0.1, 1.0, 10.0, 100.0)
CLASSES = (">zero", *(f">{bound:g}" for bound in BOUNDS), "infinite")
COLUMNS = (*CLASSES, "N")
_NAMES = ("task", "symbol", "file1", "file2")
# Each comparison reads and writes the whole list, and its paths are most of that work.
_REMEMBERED_PATHS = 2**14


def marks_synthetic(description: str) -> bool:
    return description.startswith("SYNTHETIC")


class Origin(NamedTuple):
    """Where a comparison's two files are, and their fingerprints when they were counted."""

    paths: tuple[Path, ...]
    fingerprints: tuple[str, ...]

    def to_json(self, base: Path | None) -> dict[str, Any]:
        paths = [path_text(path, base) for path in self.paths]
        return {"paths": paths, "fingerprints": list(self.fingerprints)}

    @classmethod
    def from_json(cls, content: object, base: Path) -> "Origin":
        pairs: list[Any] = [
            content.get(name) if isinstance(content, Mapping) else None for name in cls._fields
        ]
        if not all(isinstance(pair, list) and list(map(type, pair)) == [str, str] for pair in pairs):
            raise InputError('"origin" must hold two paths and two fingerprints.')
        return cls(tuple(_path_from(path, str(base)) for path in pairs[0]), tuple(pairs[1]))


def path_text(path: Path, base: Path | None) -> str:
    """Relative to `base` where that is possible, so that the two can move together."""
    if base and base.anchor == path.anchor:
        return _relative_text(os.path.abspath(path), os.path.abspath(base))
    return path.as_posix()


@lru_cache(_REMEMBERED_PATHS)
def _relative_text(path: str, base: str) -> str:
    return Path(os.path.relpath(path, base)).as_posix()


@lru_cache(_REMEMBERED_PATHS)
def _path_from(text: str, base: str) -> Path:
    return Path(os.path.normpath(os.path.join(base, text)))


@dataclass(frozen=True)
class Comparison:
    """One symbol in two files. `counts` has an entry for each of `CLASSES`, and `N`."""

    task: str
    symbol: str
    file1: str
    file2: str
    counts: Mapping[str, int] = field(hash=False)
    synthetic: bool = False
    origin: Origin | None = field(default=None, compare=False)

    def to_json(self) -> dict[str, Any]:
        content: dict[str, Any] = {name: getattr(self, name) for name in _NAMES}
        content["counts"] = {column: self.counts[column] for column in COLUMNS}
        if self.synthetic:
            content["synthetic"] = True
        return content

    def with_origin_json(self, base: Path | None = None) -> dict[str, Any]:
        return self.to_json() | ({"origin": self.origin.to_json(base)} if self.origin else {})

    @classmethod
    def from_json(cls, content: object, base: Path = Path()) -> "Comparison":
        """The reverse of `to_json`. Unknown keys are ignored, so that later versions can add some."""
        if not isinstance(content, Mapping) or not isinstance(content.get("counts"), Mapping):
            raise InputError('a comparison is an object with "counts".')
        for name in _NAMES:
            if not isinstance(content.get(name), str):
                raise InputError(f'"{name}" is missing or is not text.')
        counts: dict[str, Any] = {column: content["counts"].get(column) for column in COLUMNS}
        for column, count in counts.items():
            if type(count) is not int or not 0 <= count < 2**63:
                raise InputError(f'the count "{column}" is missing or is not a whole number from 0 up.')
        for wider, narrower in pairwise(("N", *CLASSES)):
            if counts[narrower] > counts[wider]:
                raise InputError(f'the count "{narrower}" exceeds "{wider}", which includes it.')
        task, symbol, file1, file2 = (content[name] for name in _NAMES)
        origin = Origin.from_json(content["origin"], base) if "origin" in content else None
        return cls(task, symbol, file1, file2, counts, content.get("synthetic") is True, origin)
