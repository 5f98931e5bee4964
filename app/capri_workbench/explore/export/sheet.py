"""What every writer takes: headings, and rows that arrive in blocks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

SYNTHETIC = "SYNTHETIC DATA"
SYNTHETIC_WARNING = f"{SYNTHETIC}: from made-up input, not real results"
NOTE_HEADING = "note"
# Small enough for prompt progress and cancelling, and for any size to fit in memory.
CELLS_IN_BLOCK = 50_000

Texts = Any  # A pyarrow array of strings. The library has no types.


class Block(NamedTuple):
    """A mark is a position in the sheet's `mark_names`. Without one, NaN is an empty cell."""

    labels: list[Texts]
    numbers: NDArray[np.float64]
    marks: NDArray[np.int32]


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """`mark_names` holds the empty text, then only the special values that occur."""

    name: str
    about: dict[str, str]
    label_headings: list[str]
    value_headings: list[str]
    mark_names: Sequence[str]
    row_count: int
    block: Callable[[slice], Block]

    @property
    def headings(self) -> list[str]:
        return _distinct([*self.label_headings, *self.value_headings])

    def blocks(self, progress: Callable[[float], None], cells: int = CELLS_IN_BLOCK) -> Iterator[Block]:
        step = max(1, cells // max(1, len(self.value_headings)))
        for start in range(0, self.row_count, step):
            progress(start / self.row_count)
            yield self.block(slice(start, min(start + step, self.row_count)))
        progress(1.0)


def texts(strings: Iterable[str]) -> Texts:
    return pa.array(list(strings), pa.string())


def _distinct(headings: list[str]) -> list[str]:
    """Readers refuse two columns with one heading, in any letter case."""
    taken: dict[str, str] = {}
    for heading in headings:
        candidate, number = heading, 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{heading}_{number}"
        taken[candidate.lower()] = candidate
    return list(taken.values())
