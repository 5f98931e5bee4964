"""The histogram's classes, and the counts of one comparison."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from capri_workbench.errors import InputError

BOUNDS = (0.001, 0.01, 0.1, 1.0, 10.0, 100.0)
CLASSES = (">zero", *(f">{bound:g}" for bound in BOUNDS), "infinite")
COLUMNS = (*CLASSES, "N")
_NAMES = ("task", "symbol", "file1", "file2")


def marks_synthetic(description: str) -> bool:
    return description.startswith("SYNTHETIC")


@dataclass(frozen=True)
class Comparison:
    """One symbol in two files. `counts` has an entry for each of `CLASSES`, and `N`."""

    task: str
    symbol: str
    file1: str
    file2: str
    counts: Mapping[str, int] = field(hash=False)
    synthetic: bool = False

    def to_json(self) -> dict[str, Any]:
        content: dict[str, Any] = {name: getattr(self, name) for name in _NAMES}
        content["counts"] = {column: self.counts[column] for column in COLUMNS}
        if self.synthetic:
            content["synthetic"] = True
        return content

    @classmethod
    def from_json(cls, content: object) -> "Comparison":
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
        return cls(task, symbol, file1, file2, counts, content.get("synthetic") is True)
