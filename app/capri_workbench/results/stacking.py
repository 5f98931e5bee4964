"""Bringing several cubes onto one table of labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from capri_workbench.results.cube import Cube
from capri_workbench.results.labels import LabelTable


def stacked(cubes: Sequence[Cube]) -> Cube:
    """The records of cubes of one dimension, one after the other. A key may then occur more than once."""
    labels, special_names = LabelTable(), LabelTable()
    keys = [np.array(labels.add(cube.labels), np.int32)[cube.keys] for cube in cubes]
    specials = [np.array(special_names.add(cube.special_names), np.int32)[cube.specials] for cube in cubes]
    return replace(
        cubes[0],
        labels=labels.labels,
        keys=np.concatenate(keys),
        numbers=np.concatenate([cube.numbers for cube in cubes]),
        specials=np.concatenate(specials),
        special_names=special_names.labels,
    )


def without_zeros(cube: Cube) -> Cube:
    """As in GAMS, a stored zero is the same as no record."""
    present = (cube.numbers != 0) | (cube.specials != 0)
    return cube if present.all() else cube._rows(present)
