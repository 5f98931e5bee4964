"""The records behind a cell of the histogram."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.results.record_ids import record_ids
from capri_workbench.results.special import EPS
from capri_workbench.results.stacking import stacked, without_zeros
from capri_workbench.stability.histogram import BOUNDS, CLASSES

NO_RECORD = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Differences:
    """A kind is 0 for a number, -1 for no record, and else a position in `special_names`.

    A value that is no number is 0. `deviation` is `inf` exactly in the class `infinite`. Where the files give
    the symbol different dimensions, the shorter keys are filled up with the empty label.
    """

    domains: tuple[str, ...]
    labels: list[str]
    keys: NDArray[np.int32]  # a row for each record: positions in `labels`
    first: NDArray[np.float64]
    second: NDArray[np.float64]
    first_kind: NDArray[np.int32]
    second_kind: NDArray[np.int32]
    special_names: list[str]
    deviation: NDArray[np.float64]
    label_totals: NDArray[np.int64]  # records in either file, by dimension and label
    total: int

    def __len__(self) -> int:
        return len(self.deviation)


def find_differences(
    first: Path | None,
    second: Path | None,
    symbol: str,
    *,
    lowest_class: str = ">zero",
    progress: Callable[[float], None] | None = None,
) -> Differences:
    """The records of `symbol` that count in `lowest_class`. `None` is a file that is absent."""
    from dataclasses import replace

    sides = {}
    for side, path in enumerate((first, second)):
        if path:
            with open_gdx(path) as file:
                if file.has(symbol):
                    sides[side] = without_zeros(file.read(symbol))
    if not sides:
        raise InputError(f'neither {first} nor {second} has a symbol "{symbol}".')
    domains = max((cube.domains for cube in sides.values()), key=len)
    cubes = []
    for cube in sides.values():
        if missing := len(domains) - len(cube.domains):
            keys = np.pad(cube.keys, ((0, 0), (0, missing)), constant_values=len(cube.labels))
            cube = replace(cube, keys=keys, labels=[*cube.labels, ""])
        cubes.append(cube)
    both = stacked(cubes)
    apart = len({len(cube.domains) for cube in sides.values()}) > 1
    ids = np.arange(len(both)) if apart else record_ids(both.keys)
    _, rows, places = np.unique(ids, return_index=True, return_inverse=True)
    values, kinds = np.zeros((2, len(rows))), np.full((2, len(rows)), NO_RECORD, np.int32)
    start = 0
    for side, cube in sides.items():
        part = slice(start, start := start + len(cube))
        values[side, places[part]], kinds[side, places[part]] = both.numbers[part], both.specials[part]
    with np.errstate(all="ignore"):
        deviation = np.minimum(np.abs(values[1] - values[0]) / np.abs(values[0]), np.finfo(float).max)
    deviation[(kinds[0] != 0) | ((kinds[1] != 0) & (kinds[1] != EPS))] = np.inf
    bound = (-1.0, *BOUNDS, np.finfo(float).max)[CLASSES.index(lowest_class)]
    chosen = ((values[0] != values[1]) | (kinds[0] != kinds[1])) & (deviation > bound)
    keys = both.keys[rows]
    totals = [np.bincount(column, minlength=len(both.labels)) for column in keys.T]
    return Differences(
        domains=domains,
        labels=list(both.labels),
        keys=keys[chosen],
        first=values[0, chosen],
        second=values[1, chosen],
        first_kind=kinds[0, chosen],
        second_kind=kinds[1, chosen],
        special_names=list(both.special_names),
        deviation=deviation[chosen],
        label_totals=np.array(totals, np.int64).reshape(len(domains), len(both.labels)),
        total=len(rows),
    )
