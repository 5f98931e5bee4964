"""Positive mathematical programming: the costs that the accounts do not show."""

from typing import Any

import numpy as np

from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.sets import PMP_GROUPS


def slope_matrix(region: Region, slopes: Slopes) -> Array:
    """The second derivatives of the PMP cost, by activity."""
    groups = region.membership(PMP_GROUPS)
    return np.diag(slopes.own) + groups.T @ slopes.cross @ groups


def state_pmp(m: Any, region: Region, constants: Array, slopes: Slopes) -> None:
    import pyomo.core as pyo

    constant = dict(zip(region.activities, constants.tolist(), strict=True))
    own = dict(zip(region.activities, slopes.own.tolist(), strict=True))
    cross = {
        (g, h): float(slopes.cross[row, column])
        for row, g in enumerate(PMP_GROUPS)
        for column, h in enumerate(PMP_GROUPS)
    }

    def group_level(m: Any, group: str) -> Any:
        return sum(m.level[crop] for crop in PMP_GROUPS[group] if crop in region.activities)

    m.group_level = pyo.Expression(list(PMP_GROUPS), rule=group_level, doc="Area of a crop group [1000 ha]")
    m.own_cost = pyo.Expression(
        expr=sum((constant[a] + own[a] * m.level[a] / 2) * m.level[a] for a in region.activities),
        doc="Cost that rises with an activity's own level [1000 EUR]",
    )
    m.cross_cost = pyo.Expression(
        expr=sum(slope * m.group_level[g] * m.group_level[h] / 2 for (g, h), slope in cross.items()),
        doc="Cost within and between crop groups [1000 EUR]",
    )
