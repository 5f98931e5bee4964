"""The records behind a cell of the histogram."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.stability import library_comparison
from capri_workbench.stability.counting import kernel_layouts
from capri_workbench.stability.histogram import CLASSES
from capri_workbench.stability.listing import NO_RECORD, deviations_of, list_cubes, list_with_kernel
from capri_workbench.stability.result_files import are_tables
from capri_workbench.stability.table_comparison import table_pair

__all__ = ["NO_RECORD", "Differences", "find_differences"]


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
    """The records of `symbol` that count in `lowest_class`. `None` is a file that is absent.

    A variable `x` gives its levels, and `x.m` its marginals.
    """
    if lowest_class not in CLASSES:
        raise InputError(f'there is no class "{shortened(lowest_class)}". Choose from {", ".join(CLASSES)}.')
    paths, lowest, listing = [first, second], CLASSES.index(lowest_class), None
    if are_tables(paths):
        if cubes := table_pair(paths, symbol):
            listing = list_cubes(cubes, lowest)
    else:
        with kernel_layouts(paths) as layouts:
            if layouts:
                listing = list_with_kernel(layouts, symbol, lowest, progress)
        if not layouts and (pairs := list(library_comparison.cube_pairs(paths, symbol))):
            listing = list_cubes(pairs[0][1], lowest)
    if not listing:
        raise InputError(f'neither {first} nor {second} has a symbol "{shortened(symbol)}".')
    if progress:
        progress(1.0)
    return Differences(
        domains=listing.domains,
        labels=listing.labels,
        keys=listing.keys,
        first=listing.values[:, 0],
        second=listing.values[:, 1],
        first_kind=listing.kinds[:, 0],
        second_kind=listing.kinds[:, 1],
        special_names=listing.special_names,
        deviation=deviations_of(listing.values, listing.kinds),
        label_totals=listing.label_totals,
        total=listing.total,
    )
