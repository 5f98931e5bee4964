"""The reported coefficients of feed and nutrients as arrays without holes, and what follows from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from capri_models.capri.data.activity_factors import Factors
from capri_models.capri.data.input_sources import InputSources
from capri_models.capri.data.repairs import Repair
from capri_models.capri.data.sources import Terms
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import ANIMALS, CROPS, GROUPS, IDLE_LAND

KEPT_ANIMALS = frozenset(ANIMALS) - {"OANI"}  # "other animals" have no physical coefficients
GROWN_CROPS = frozenset(CROPS) - set(IDLE_LAND)
LARGEST_REMOVAL = 600.0  # kg N/ha; with the data's yields, flowers would remove several tonnes


@dataclass(frozen=True)
class Reported:
    """One file's cells, seen from one region. A negative cell counts as missing."""

    terms: Terms
    region: Region
    subject: str  # for the list of repairs
    repairs: list[Repair]

    def by_activity(self, item: str, expected: frozenset[str]) -> Array:
        """Only an `expected` activity is given a value that it lacks."""
        return self.matrix([item], expected).ravel()

    def matrix(self, items: Sequence[str], expected: frozenset[str]) -> Array:
        """One row an item. An activity that has any of the items is taken to have none of the others."""
        cells = self.terms.get(self.region.code, {})
        values = np.zeros((len(items), len(self.region.activities)))
        for position, activity in enumerate(self.region.activities):
            if activity in expected:
                found = [cells.get((activity, item)) for item in items]
                is_known = any(value is not None for value in found)
                values[:, position] = [
                    value or 0.0 if is_known and (value or 0.0) >= 0 else self.value(activity, item)
                    for item, value in zip(items, found, strict=True)
                ]
        return values

    def value(self, column: str, item: str) -> float:
        """The cell, else the country's median, else zero."""
        found = self.terms.get(self.region.code, {}).get((column, item))
        if found is not None and found >= 0:
            return found
        elsewhere = [cells[column, item] for cells in self.terms.values() if cells.get((column, item), 0) > 0]
        used = median(elsewhere) if elsewhere else 0.0
        remedy = "the country's median is used" if elsewhere else "the country has none"
        self._repair(column, found, used, f"{item} is missing or negative; {remedy}")
        return used

    def total(self, column: str, item: str, otherwise: float) -> float:
        """A total of the region, for which other regions are no guide."""
        found = self.terms.get(self.region.code, {}).get((column, item))
        if found is not None and found >= 0 and (otherwise > 0 or found == 0):
            return found
        if found is not None or otherwise > 0:
            reason = f"the total of {item} is missing, negative or has no user; the activities' sum is used"
            self._repair(column, found, otherwise, reason)
        return otherwise

    def _repair(self, column: str, found: float | None, used: float, reason: str) -> None:
        self.repairs.append(Repair(self.region.code, column, self.subject, found, used, reason))


def with_factors(
    region: Region, sources: InputSources, factors: dict[str, Factors], repairs: list[Repair]
) -> Region:
    """`region` with its standing heads, and all coefficients that need no estimation."""
    days = Reported(sources.feed_requirements, region, "feed need", repairs).by_activity("DAYS", KEPT_ANIMALS)
    heads = days / 365
    enteric, manure, grazed_shares, energy = np.array([factors[a] for a in region.activities]).T
    return replace(
        region,
        heads=heads,
        enteric_methane=heads * enteric,
        manure_methane=heads * manure,
        grazed_shares=grazed_shares,
        direct_energy=energy * np.where(region.membership({"land": CROPS})[0], 1.0, heads),
        nitrogen_contents=_nitrogen_contents(region, sources.nitrogen_contents, repairs),
    )


def _nitrogen_contents(region: Region, reported: dict[str, float], repairs: list[Repair]) -> Array:
    contents = []
    for crop, output in zip(region.activities, region.yields.tolist(), strict=True):
        found = reported.get(crop)
        contents.append(found or 0.0)
        if found is None and crop in GROWN_CROPS:
            repairs.append(Repair(region.code, crop, "nitrogen content", None, 0.0, "missing"))
        elif contents[-1] * output > LARGEST_REMOVAL and crop not in GROUPS["FODD"]:
            contents[-1] = LARGEST_REMOVAL / output
            reason = f"lowered, so that the harvest removes {LARGEST_REMOVAL:g} kg/ha"
            repairs.append(Repair(region.code, crop, "nitrogen content", found, contents[-1], reason))
    return np.array(contents)
