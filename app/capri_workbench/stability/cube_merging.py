"""The slow path of merging: the cubes of several countries, all in memory."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from capri_workbench.results.cube import Cube
from capri_workbench.results.record_ids import record_ids
from capri_workbench.results.stacking import stacked, without_zeros
from capri_workbench.stability.histogram import marks_synthetic


class MergedCube(NamedTuple):
    """`overruled` counts the values that gave way to an earlier file's. `example` words the first."""

    cube: Cube
    overruled: int = 0
    example: str = ""


def merge_cubes(by_file: Mapping[str, Cube]) -> MergedCube:
    """The cubes have one dimension. Where several hold one record, the first gives its value."""
    names, cubes = list(by_file), [without_zeros(cube) for cube in by_file.values()]
    descriptions = [cube.description for cube in cubes]
    whole = replace(
        stacked(cubes),
        description=next(filter(marks_synthetic, descriptions), descriptions[0]),
        is_set=all(cube.is_set for cube in cubes),
    )
    _, firsts, positions = np.unique(record_ids(whole.keys), return_index=True, return_inverse=True)
    winners = firsts[positions]
    losers = np.flatnonzero(
        (whole.numbers != whole.numbers[winners]) | (whole.specials != whole.specials[winners])
    )
    if not len(losers):
        return MergedCube(whole._rows(firsts))
    ends = np.cumsum([len(cube) for cube in cubes])
    places = []
    for row in (winners[losers[0]], losers[0]):
        ((key, value),) = whole._rows(np.array([row])).to_dict().items()
        places.append(f"{value!r} in {names[np.searchsorted(ends, row, side='right')]}")
    return MergedCube(
        whole._rows(firsts), len(losers), f"{whole.name}({','.join(key)}) is {' but '.join(places)}"
    )
