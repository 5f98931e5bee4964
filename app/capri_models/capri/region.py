"""One region's data, as the tasks hand it to each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capri_models.capri.sets import LAND_USERS

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True, eq=False)
class Region:
    """The arrays follow `activities`, which are those that the region has.

    A unit is a hectare or a head (for poultry 1000 head), and levels are in 1000 units.
    """

    code: str
    activities: tuple[str, ...]
    levels: Array
    yields: Array  # t per unit
    prices: Array  # EUR/t
    premiums: Array  # EUR per unit
    costs: Array  # EUR per unit

    @property
    def revenues(self) -> Array:
        """Market revenue [EUR per unit]."""
        return self.prices * self.yields

    @property
    def margins(self) -> Array:
        """Gross margin with premiums [EUR per unit]."""
        return self.revenues + self.premiums - self.costs

    @property
    def land_users(self) -> dict[str, tuple[str, ...]]:
        """The land types that the region has, each with its crops."""
        users = {land: tuple(c for c in crops if c in self.activities) for land, crops in LAND_USERS.items()}
        return {land: crops for land, crops in users.items() if crops}

    def membership(self, groups: Mapping[str, Sequence[str]]) -> Array:
        """One row a group and one column an activity: 1 for a member, else 0."""
        rows = [[activity in members for activity in self.activities] for members in groups.values()]
        return np.array(rows, dtype=float).reshape(len(groups), len(self.activities))


@dataclass(frozen=True, kw_only=True, eq=False)
class Slopes:
    """How marginal cost rises with the levels [EUR per unit, for each 1000 units]."""

    own: Array  # by activity; NaN where unknown
    cross: Array  # symmetric, by PMP group
