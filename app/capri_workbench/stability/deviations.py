"""The histogram's rule, applied to two cubes."""

import numpy as np
from numpy.typing import NDArray

from capri_workbench.results.cube import Cube
from capri_workbench.results.record_ids import record_ids
from capri_workbench.results.special import EPS, NUMBER
from capri_workbench.results.stacking import stacked, without_zeros
from capri_workbench.stability.histogram import BOUNDS, COLUMNS


def count_deviations(first: Cube | None, second: Cube | None) -> dict[str, int]:
    """`None` stands for a symbol that a file lacks."""
    cubes = [without_zeros(cube) for cube in (first, second) if cube is not None]
    if len(cubes) < 2 or len(cubes[0].domains) != len(cubes[1].domains):
        return dict.fromkeys(COLUMNS, sum(map(len, cubes)))
    both = stacked(cubes)
    in_first, in_second = _matching_rows(both)
    a, b = both.numbers[in_first], both.numbers[in_second]
    special_a, special_b = both.specials[in_first], both.specials[in_second]
    differs = (a != b) | (special_a != special_b)
    # EPS is stored as 0, so a number against a second value of EPS comes to the deviation 1.
    finite = differs & (special_a == NUMBER) & ((special_b == NUMBER) | (special_b == EPS))
    a, b = a[finite], b[finite]
    with np.errstate(over="ignore"):
        deviations = np.abs(b - a) / np.abs(a)
    unmatched = len(both) - 2 * len(in_first)
    different = unmatched + int(np.count_nonzero(differs))
    infinite = different - len(deviations)
    above = [infinite + int(np.count_nonzero(deviations > bound)) for bound in BOUNDS]
    return dict(zip(COLUMNS, (different, *above, infinite, unmatched + len(in_first)), strict=True))


def _matching_rows(both: Cube) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """A stable sort puts each record of the first cube directly before its match from the second."""
    ids = record_ids(both.keys)
    order = np.argsort(ids, kind="stable")
    ids = ids[order]
    matches = np.flatnonzero(ids[1:] == ids[:-1])
    return order[matches], order[matches + 1]
