"""Invented data in the layout of the real files, for users who have none."""

import csv
import math
import random
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from pathlib import Path
from typing import NamedTuple

from capri_models.capri.data import sources, synthetic_inputs
from capri_models.capri.sets import ANIMALS, CROPS, GROUP_OF, PMP_GROUPS

REGION_COUNTS = {"AT": 6, "DE": 12, "FR": 12, "NL": 6, "NO": 4}
SEED = 2017


class Typical(NamedTuple):
    """Round figures for an average region, in the units of `Region`."""

    level: float
    output: float
    price: float


_BY_GROUP = {
    "CERE": Typical(30, 5.5, 150),
    "OILS": Typical(12, 2.5, 350),
    "OAR1": Typical(4, 12, 220),
    "PERM": Typical(1.5, 20, 600),
    "FODD": Typical(25, 35, 22),
    "SETF": Typical(8, 0, 0),
    "DCOW": Typical(40, 7.5, 330),
    "OCAT": Typical(20, 0.25, 4000),
    "PKPL": Typical(4, 2, 1400),
    "SHOA": Typical(60, 0.02, 4500),
}
_BY_ACTIVITY = {
    "SWHE": Typical(110, 6.5, 160),
    "BARL": Typical(60, 5.5, 145),
    "GRAE": Typical(90, 25, 14),
    "GRAI": Typical(90, 25, 14),
    "PIGF": Typical(900, 0.09, 1500),
    "SOWS": Typical(45, 23, 28),
}


class _InventedRegion:
    """Drawn with `random` and plain arithmetic, which give the same numbers on every machine."""

    def __init__(self, code: str) -> None:
        self.code = code
        self._draw = random.Random(f"{SEED} {code}").uniform
        self._size, self._area_premium = self._draw(0.3, 2.5), self._draw(220, 380)
        self.levels: dict[str, float] = {}
        self.yields: dict[str, float] = {}
        self.prices: dict[str, float] = {}
        self.premiums: dict[str, float] = {}
        self.costs: dict[str, float] = {}
        self.elasticities: dict[str, float] = {}
        self.own_slopes: dict[str, float] = {}
        for activity in GROUP_OF:
            if activity in _BY_ACTIVITY or self._draw(0, 1) < 0.9:
                self._add(activity)
        self.levels["UAAR"] = math.fsum(self.levels.get(crop, 0.0) for crop in CROPS)
        # An outer product is convex, as the terms have to be.
        loading = {group: self._draw(-1, 2) for group in PMP_GROUPS}
        pairs = combinations_with_replacement(PMP_GROUPS, 2)
        self.cross_slopes = {(g, h): loading[g] * loading[h] / self._size for g, h in pairs}

    def _add(self, activity: str) -> None:
        typical = _BY_ACTIVITY.get(activity, _BY_GROUP[GROUP_OF[activity]])
        self.levels[activity] = typical.level * self._size * self._draw(0.2, 1.8)
        self.yields[activity] = typical.output * self._draw(0.7, 1.3)
        self.prices[activity] = typical.price * self._draw(0.9, 1.1)
        revenue = self.yields[activity] * self.prices[activity]
        self.premiums[activity] = 0.02 * revenue if activity in ANIMALS else self._area_premium
        # As in real data, some activities do not cover their costs.
        self.costs[activity] = revenue * self._draw(0.5, 1.1)
        elasticity = self.elasticities[activity] = self._draw(0.3, 1.5)
        self.own_slopes[activity] = (revenue + self.premiums[activity]) / (elasticity * self.levels[activity])


def write_synthetic_data(folder: Path, year: str, countries: Iterable[str] = REGION_COUNTS) -> None:
    """Write the files for `countries`. A region's numbers depend on its code and on nothing else."""
    regions = [
        _InventedRegion(f"{country}_SYN{number:02}")
        for country in countries
        for number in range(1, REGION_COUNTS[country] + 1)
    ]
    for file, cells in (
        (sources.LEVELS, {region.code: region.levels for region in regions}),
        (sources.YIELDS, {region.code: region.yields for region in regions}),
        (sources.GRASS_YIELDS, {region.code: region.yields for region in regions}),
        (sources.PRICES, {region.code: region.prices for region in regions}),
        (sources.PREMIUMS, {region.code: region.premiums for region in regions}),
        (sources.COSTS, {region.code: region.costs for region in regions}),
        (sources.ELASTICITIES, {region.code: region.elasticities for region in regions}),
    ):
        item_in = {column: item for item, column in file.columns.items()}
        rows = [[code, *map(values.get, item_in.values())] for code, values in cells.items()]
        _write(folder / file.path.format(year=year), ["region", *item_in], rows)
    own = [[r.code, activity, slope] for r in regions for activity, slope in r.own_slopes.items()]
    _write(folder / sources.OWN_SLOPES.path, ["region", *sources.OWN_SLOPES.keys, "value"], own)
    cross = [[r.code, *pair, slope] for r in regions for pair, slope in r.cross_slopes.items()]
    _write(folder / sources.CROSS_SLOPES.path, ["region", *sources.CROSS_SLOPES.keys, "value"], cross)
    for path, header, lines in synthetic_inputs.tables([(r.code, r.levels, r.yields) for r in regions], SEED):
        _write(folder / path.format(year=year), header, lines)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
