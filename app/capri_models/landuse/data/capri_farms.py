"""CAPRI's regions, cleaned as the CAPRI model cleans them, and summed into this model's activities."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import numpy as np

from capri_models.capri.costs import DEFAULT_SHARES, PLAUSIBLE_SHARES
from capri_models.capri.data import activity_factors
from capri_models.capri.data.cleaning import clean_regions
from capri_models.capri.data.coefficients import GROWN_CROPS, KEPT_ANIMALS, Reported, with_factors
from capri_models.capri.data.input_sources import InputSources, read_input_sources
from capri_models.capri.data.repairs import Repair
from capri_models.capri.data.sources import LEVELS, Sources, WideFile, read_sources, read_wide
from capri_models.capri.environment.emissions import emission_coefficients
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import GROUP_OF, IDLE_LAND
from capri_models.landuse.data.capri_assumptions import ANIMALS, DRY_MATTER, USD_PER_EUR
from capri_workbench.task import find_path, find_table

_Files = TypeVar("_Files", Sources, InputSources)
_SURROUNDINGS = WideFile(LEVELS.path, {item: item for item in ("FORE", "OLND", "INHA")})
_WEIGHTS = {activity: weight for animal in ANIMALS.values() for activity, weight in animal.weights.items()}
_UNUSED_ITEMS = ("premium", "elasticity", "nitrogen content")


@dataclass(frozen=True)
class Farm:
    """One NUTS-2 region. `totals[item][activity]` is the level times a coefficient, and so adds up."""

    code: str
    totals: dict[str, dict[str, float]]
    forest: float
    other_land: float
    inhabitants: float

    @property
    def country(self) -> str:
        return self.code[:2]

    def total(self, item: str, activities: Iterable[str]) -> float:
        return sum(self.totals[item].get(activity, 0.0) for activity in activities)


def total(farms: Iterable[Farm], item: str, activities: Iterable[str]) -> float:
    return sum(farm.total(item, activities) for farm in farms)


def read_farms(folder: Path, year: str, repairs: list[Repair]) -> list[Farm]:
    """Of all countries, in the order of their codes."""
    sources, inputs = read_sources(folder, "", year), read_input_sources(folder, "", year)
    surroundings = read_wide(find_table(find_path(folder, LEVELS.path)), _SURROUNDINGS, "")
    own_factors = find_table(find_path(folder, activity_factors.USERS_FACTORS.format(year=year)))
    factor_file = own_factors if own_factors.is_file() else activity_factors.DEFAULT_FACTORS
    farms, made = [], list[Repair]()
    for country in sorted({code[:2] for code in sources.levels}):
        factors = activity_factors.read_factors(factor_file, country)
        own_inputs = _part_of(inputs, country)
        for region in clean_regions(_part_of(sources, country), made):
            totals = _totals(with_factors(region, own_inputs, factors, made), own_inputs, made)
            cells = (max(surroundings[region.code].get(item, 0.0), 0.0) for item in _SURROUNDINGS.columns)
            farms.append(Farm(region.code, totals, *cells))
    repairs += (repair for repair in made if repair.item not in _UNUSED_ITEMS)
    return _with_inhabitants(farms, repairs)


def _part_of(sources: _Files, country: str) -> _Files:
    """Gaps are filled from the same country only."""
    parts: dict[str, Any] = {
        entry.name: {
            code: cells for code, cells in getattr(sources, entry.name).items() if code[:2] == country
        }
        for entry in fields(sources)
        if entry.name != "nitrogen_contents"
    }
    return replace(sources, **parts)


def _totals(region: Region, inputs: InputSources, repairs: list[Repair]) -> dict[str, dict[str, float]]:
    feeds = [*DRY_MATTER, "FEED"]
    *fed, feed_costs = Reported(inputs.feed_use, region, "feed", repairs).matrix(feeds, KEPT_ANIMALS)
    excreted = Reported(inputs.manure, region, "manure", repairs).by_activity("N", KEPT_ANIMALS)
    gases = emission_coefficients(
        replace(
            region, mineral_nitrogen=_mineral_nitrogen(region, inputs, repairs), excreted_nitrogen=excreted
        )
    )
    coefficients = {
        "level": 1.0,
        "output": region.yields,
        "revenue": region.revenues * USD_PER_EUR,
        "cost": np.maximum(_costs(region, repairs) - feed_costs, 0.0) * USD_PER_EUR,
        "TLU": region.heads * np.array([_WEIGHTS.get(activity, 0.0) for activity in region.activities]),
        "enteric": gases["CH4ENT"],
        "manure_management": gases["CH4MAN"] + gases["N2OMAN"],
        "soil": sum(gases[source] for source in ("N2OSYN", "N2OAPP", "N2OGRA", "N2OAMM", "N2OLEA")),
        "rice": gases["CH4RIC"],
        **{feed: kilograms / 1000 for feed, kilograms in zip(DRY_MATTER, fed, strict=True)},
    }
    return {
        item: dict(zip(region.activities, (region.levels * values).tolist(), strict=True))
        for item, values in coefficients.items()
    }


def _mineral_nitrogen(region: Region, inputs: InputSources, repairs: list[Repair]) -> Array:
    """The region's purchase, shared out by the crops' needs that manure leaves open [kg/ha]."""
    reported = Reported(inputs.crop_needs, region, "fertiliser", repairs)
    manure = Reported(inputs.manure, region, "manure", repairs).by_activity("N", GROWN_CROPS)
    needs = np.maximum(reported.by_activity("N", GROWN_CROPS) - manure, 0.0)
    needed = float(needs @ region.levels) / 1000
    return needs * reported.total("NETF", "N", needed) / needed if needed else needs


def _costs(region: Region, repairs: list[Repair]) -> Array:
    costs = []
    for activity, cost, revenue in zip(
        region.activities, region.costs.tolist(), region.revenues.tolist(), strict=True
    ):
        if activity in IDLE_LAND:
            costs.append(0.0)
        elif PLAUSIBLE_SHARES[0] * revenue <= cost <= PLAUSIBLE_SHARES[1] * revenue:
            costs.append(cost)
        else:
            share = DEFAULT_SHARES[GROUP_OF[activity]]
            costs.append(share * revenue)
            found, fault = (None, "missing") if np.isnan(cost) else (cost, "implausible")
            reason = f"{fault}; assumed to be {share:.0%} of revenue"
            repairs.append(Repair(region.code, activity, "cost", found, costs[-1], reason))
    return np.array(costs)


def _with_inhabitants(farms: list[Farm], repairs: list[Repair]) -> list[Farm]:
    revenues = [sum(farm.totals["revenue"].values()) for farm in farms]
    pairs = list(zip(farms, revenues, strict=True))
    usual = median([farm.inhabitants / sold for farm, sold in pairs if farm.inhabitants and sold] or [1.0])
    filled = []
    for farm, revenue in pairs:
        filled.append(farm if farm.inhabitants else replace(farm, inhabitants=usual * revenue))
        if not farm.inhabitants:
            reason = "missing; the median ratio to farm revenue is used"
            repairs.append(Repair(farm.code, "INHA", "population", None, filled[-1].inhabitants, reason))
    return filled
