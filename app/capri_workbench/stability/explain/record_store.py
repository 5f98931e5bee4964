"""The records of a cell, sorted on disk, so that any page of millions can be read at once."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np

from capri_workbench.errors import InputError
from capri_workbench.stability.differences import Differences
from capri_workbench.stability.explain import records
from capri_workbench.stability.explain.concentration import concentration_of
from capri_workbench.stability.explain.model import Concentration, Record
from capri_workbench.stability.histogram import Comparison

_ORDER = "order.bin"
_CHUNK = 2**20
_MAX_WARNINGS = 3


@dataclass(frozen=True, kw_only=True)
class Part:
    """One comparison's share of the records."""

    symbol: str
    file2: str
    count: int
    dimensions: list[str]
    labels: list[str]
    special_names: list[str]
    concentration: Concentration


@dataclass(frozen=True)
class RecordStore:
    folder: str
    parts: list[Part]
    below_floor: int
    warnings: list[str]

    @property
    def count(self) -> int:
        return sum(part.count for part in self.parts)

    def page(self, start: int, size: int) -> list[tuple[Part, Record]]:
        starts = [0, *accumulate(part.count for part in self.parts)]
        order = np.fromfile(Path(self.folder, _ORDER), np.int64, size, offset=8 * start).tolist()
        numbers = [bisect_right(starts, position) - 1 for position in order]
        found = {}
        for number in set(numbers):
            part = self.parts[number]
            layout = _layout(len(part.dimensions))
            with open(Path(self.folder, f"{number}.bin"), "rb", buffering=0) as file:
                for position in (p for p, n in zip(order, numbers, strict=True) if n == number):
                    file.seek((position - starts[number]) * layout.itemsize)
                    found[position] = (
                        part,
                        _record(part, np.frombuffer(file.read(layout.itemsize), layout)[0]),
                    )
        return [found[position] for position in order]


def store_records(
    comparisons: Sequence[Comparison],
    lowest_class: str,
    floor: float,
    folder: Path,
    progress: Callable[[float], None],
) -> RecordStore:
    """Holds one comparison's records in memory at a time, and only the deviations of the others."""
    wanted = [comparison for comparison in comparisons if comparison.counts[lowest_class]]
    parts: list[Part] = []
    relative, absolute, warnings, below_floor = [np.empty(0)], [np.empty(0)], [], 0

    def report(done: int, share: float) -> None:
        progress(0.9 * (done + share) / len(wanted))

    for done, comparison in enumerate(wanted):
        report(done, 0.0)
        try:
            found = records.differences_of(comparison, lowest_class, floor, partial(report, done))
        except InputError as error:
            warnings.append(str(error))
            continue
        below_floor += comparison.counts[lowest_class] - len(found)
        if len(found):
            relative.append(found.deviation)
            absolute.append(records.absolute_deviations(found))
            _write(folder / f"{len(parts)}.bin", found, absolute[-1])
            parts.append(_part(comparison, found, lowest_class))
        del found
    order = records.largest_first(np.concatenate(relative), np.concatenate(absolute))
    order.astype(np.int64, copy=False).tofile(folder / _ORDER)
    return RecordStore(str(folder), parts, below_floor, list(dict.fromkeys(warnings))[:_MAX_WARNINGS])


def _part(comparison: Comparison, found: Differences, lowest_class: str) -> Part:
    return Part(
        symbol=comparison.symbol,
        file2=comparison.file2,
        count=len(found),
        dimensions=records.dimension_names(found),
        labels=found.labels,
        special_names=found.special_names,
        concentration=concentration_of(found, lowest_class),
    )


def _layout(dimensions: int) -> np.dtype[np.void]:
    numbers = [(name, "f8") for name in ("first", "second", "deviation", "absolute")]
    return np.dtype([*numbers, ("first_kind", "i4"), ("second_kind", "i4"), ("keys", "i4", (dimensions,))])


def _write(path: Path, found: Differences, absolute: np.typing.NDArray[np.float64]) -> None:
    layout = _layout(len(found.domains))
    with open(path, "wb") as file:
        for start in range(0, len(found), _CHUNK):
            rows = np.empty(min(_CHUNK, len(found) - start), layout)
            for name in layout.names or ():
                rows[name] = (absolute if name == "absolute" else getattr(found, name))[
                    start : start + _CHUNK
                ]
            file.write(rows.tobytes())


def _record(part: Part, row: np.void) -> Record:
    first, second = (
        records.value_of(row[side], row[f"{side}_kind"], part.special_names) for side in ("first", "second")
    )
    labels = [part.labels[key] for key in row["keys"]]
    return records.record(labels, first, second, row["absolute"], row["deviation"])
