"""One region's data, as the tasks hand it to each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from capri_models.capri.sets import FEEDS, LAND_USERS

Array = NDArray[np.float64]


def _not_given() -> Array:
    return np.zeros(0)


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

    # Those below are zero unless given.
    elasticities: Array = field(default_factory=_not_given)  # own-price; 0 where the data has none
    feed_use: Array = field(default_factory=_not_given)  # t per unit; one row for each of FEEDS
    heads: Array = field(default_factory=_not_given)  # standing all year, per unit (poultry: 1000 head)
    mineral_nitrogen: Array = field(default_factory=_not_given)  # kg per ha
    manure_nitrogen: Array = field(default_factory=_not_given)  # kg per ha, spread or dropped
    excreted_nitrogen: Array = field(default_factory=_not_given)  # kg per unit
    nitrogen_contents: Array = field(default_factory=_not_given)  # kg that leave the field, per t of yield
    grazed_shares: Array = field(default_factory=_not_given)  # of the excreta, dropped on pasture
    enteric_methane: Array = field(default_factory=_not_given)  # kg per unit
    manure_methane: Array = field(default_factory=_not_given)  # kg per unit
    direct_energy: Array = field(default_factory=_not_given)  # GJ of fuel and power per unit

    def __post_init__(self) -> None:
        size = len(self.activities)
        for name in (entry.name for entry in fields(self) if entry.default_factory is _not_given):
            if not getattr(self, name).size:
                object.__setattr__(self, name, np.zeros((len(FEEDS), size) if name == "feed_use" else size))

    @property
    def exported_nitrogen(self) -> Array:
        """What the harvest takes from the field [kg per ha]."""
        return self.nitrogen_contents * self.yields

    def feed(self, name: str) -> Array:
        """The use of one of FEEDS [t per unit]."""
        return np.asarray(self.feed_use[FEEDS.index(name)])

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
        return _membership(self.activities, tuple(map(tuple, groups.values()))).astype(float)


@lru_cache(maxsize=8192)
def _membership(activities: tuple[str, ...], groups: tuple[tuple[str, ...], ...]) -> NDArray[np.bool_]:
    rows = [[activity in members for activity in activities] for members in groups]
    return np.array(rows, dtype=bool).reshape(len(groups), len(activities))


@dataclass(frozen=True, kw_only=True, eq=False)
class Slopes:
    """How marginal cost rises with the levels [EUR per unit, for each 1000 units]."""

    own: Array  # by activity; NaN where unknown
    cross: Array  # symmetric, by PMP group
