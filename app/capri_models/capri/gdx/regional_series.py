"""Reading capreg/res_time_series_*.gdx, and the country's totals that follow from it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.capri.gdx.symbols import SYNTHETIC_MARK, Records
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import ACTIVITIES, CROPS, REMAINDER
from capri_workbench.results import read_cube
from capri_workbench.task import InputError

_REMEDY = 'Run "Build regional time series" again.'


class RegionalSeries(NamedTuple):
    path: Path
    records: Records
    synthetic: bool

    @property
    def years(self) -> list[int]:
        labels = {key[3] for key in self.records if key[2] == "LEVL"}
        return sorted(int(label) for label in labels if label.isdecimal())

    def values(self, region: str, activities: Sequence[str], row: str, year: int | str) -> Array:
        label = str(year)
        values = [self.records.get((region, activity, row, label), 0.0) for activity in activities]
        for activity, value in zip(activities, values, strict=True):
            if not 0 <= value < math.inf:
                cause = f"DATA1({region}, {activity}, {row}, {year}) is negative or not a finite number"
                raise InputError(f"{cause}. {_REMEDY}", self.path)
        return np.array(values, dtype=float)

    def check_against(self, regions: Sequence[Region], year: str) -> None:
        """A series made from other data would give a wrong remainder and wrong inventories."""
        for region in regions:
            levels = self.values(region.code, region.activities, "LEVL", year)
            if not np.allclose(levels, region.levels, rtol=1e-6, atol=0):
                cause = f"the levels of {region.code} in {year} are not those of the regional data"
                raise InputError(f"{cause}. {_REMEDY}", self.path)


def read_series(path: Path) -> RegionalSeries:
    # Symbol.read would go through every record of this long symbol, and few of them are needed.
    cube = read_cube(path, "DATA1")
    if len(cube.domains) != 4:
        raise InputError(f"DATA1 must have the dimensions region, column, row, year. {_REMEDY}", path)
    return RegionalSeries(path, cube.to_dict(), cube.description.startswith(SYNTHETIC_MARK))


def country_totals(country: str, regions: Sequence[Region], series: RegionalSeries, year: str) -> Records:
    """The remainder, and the country as the sum of it and the regions."""
    rest = country + REMAINDER
    levels = series.values(rest, ACTIVITIES, "LEVL", year)
    output = levels * series.values(rest, ACTIVITIES, "YILD", year)
    records = _total_records(rest, levels, output, year)
    for region in regions:
        positions = [ACTIVITIES.index(activity) for activity in region.activities]
        levels[positions] += region.levels
        output[positions] += region.levels * region.yields
    return records | _total_records(country, levels, output, year)


def _total_records(code: str, levels: Array, output: Array, year: str) -> Records:
    records: Records = {(code, "UAAR", "LEVL", year): float(levels[: len(CROPS)].sum())}
    for activity, level, produced in zip(ACTIVITIES, levels.tolist(), output.tolist(), strict=True):
        if level:
            for row, value in {"LEVL": level, "YILD": produced / level, "GROF": produced}.items():
                records[code, activity, row, year] = value
    return records
