"""Levels and yields in one simulation year, as tables with one row a region and one column an activity."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capri_models.capri.gdx.symbols import Records
from capri_models.capri.national.items import GROF, LEVL, SERIES_OF, YILD
from capri_models.capri.national.regional_series import REST
from capri_models.capri.region import Array
from capri_models.capri.sets import ACTIVITIES, LAND_USERS
from capri_models.capri.trends.fit import Trend
from capri_models.capri.trends.supports import ALL, Support
from capri_workbench.task import InputError

COLUMNS = (*ACTIVITIES, *LAND_USERS)
LAND_MEMBERS = {land: [COLUMNS.index(crop) for crop in crops] for land, crops in LAND_USERS.items()}

Trends = Mapping[tuple[str, str, str], Trend]  # by country, series and row


@dataclass(frozen=True, eq=False)
class Base:
    year: int
    regions: list[str]
    tables: dict[str, Array]  # LEVL and YILD

    @classmethod
    def from_records(cls, records: Records, year: int) -> "Base":
        regions = sorted({region for region, _, _ in records})
        tables = {
            row: np.array(
                [[records.get((region, column, row), 0.0) for column in COLUMNS] for region in regions]
            )
            for row in (LEVL, YILD)
        }
        for land, members in LAND_MEMBERS.items():
            tables[LEVL][:, COLUMNS.index(land)] = tables[LEVL][:, members].sum(axis=1)
        return cls(year, regions, tables)


class Projection:
    """The base year times its country's trends. The land totals have no trend."""

    def __init__(self, base: Base, trends: Trends, year: int) -> None:
        self.base, self.year, self._trends = base, year, trends
        self.tables = {row: table * self._factors(row, year) for row, table in base.tables.items()}
        self.fixed = np.zeros(self.tables[LEVL].shape, dtype=bool)

    def follow(self, support: Support, weight: float, binding: bool) -> None:
        """Move by `weight` towards the support, scaling its regions alike. A `binding` level then stays."""
        regions, column = self.base.regions, COLUMNS.index(support.activity)
        inside = np.array([support.region in (ALL, region[:2], region) for region in regions])
        start = _total(self.base.tables, inside, column, support.row)
        if not start:
            cause = f"{support.region} has no {support.row} of {support.activity} in {self.base.year}"
            raise InputError(
                f"{cause}, so there is nothing to project. Remove it.", support.path, support.line
            )
        unit = support.values.get(self.base.year, start)
        path = {self.base.year: 1.0} | {year: value / unit for year, value in sorted(support.values.items())}
        if len(path) == 1 or self.year == self.base.year:
            return
        target = start * float(np.exp(np.interp(self.year, list(path), np.log(list(path.values())))))
        if self.year > (last := max(path)):
            now, then = (Projection(self.base, self._trends, year).tables for year in (self.year, last))
            target *= _total(now, inside, column, support.row) / _total(then, inside, column, support.row)
        ratio = target / _total(self.tables, inside, column, support.row)
        self.tables[YILD if support.row == YILD else LEVL][inside, column] *= ratio**weight
        self.fixed[inside, column] |= binding and support.row != YILD

    def records(self) -> Records:
        """The regions, the remainders and their countries, with land totals."""
        levels, yields = self.tables[LEVL].copy(), self.tables[YILD]
        for land, members in LAND_MEMBERS.items():
            levels[:, COLUMNS.index(land)] = levels[:, members].sum(axis=1)
        outputs = levels * yields
        rows = dict(zip(self.base.regions, zip(levels, yields, outputs, strict=True), strict=True))
        for country in sorted({region[:2] for region in self.base.regions}):
            inside = [region[:2] == country for region in self.base.regions]
            level, output = levels[inside].sum(axis=0), outputs[inside].sum(axis=0)
            rows[country] = level, output / np.where(level > 0, level, 1.0), output
        records: Records = {}
        year = str(self.year)
        for region, arrays in rows.items():
            for row, values in zip((LEVL, YILD, GROF), arrays, strict=True):
                records |= {(region, c, row, year): x for c, x in zip(COLUMNS, values.tolist(), strict=True)}
            records[region, "UAAR", LEVL, year] = sum(
                records[region, land, LEVL, year] for land in LAND_USERS
            )
        return records

    @property
    def modelled(self) -> list[int]:
        """The rows of the regions proper. A remainder has only the crops that the statistics have."""
        return [place for place, region in enumerate(self.base.regions) if not region.endswith(REST)]

    def _factors(self, row: str, year: int) -> Array:
        ahead, by_country = year - self.base.year, {}
        for country in {region[:2] for region in self.base.regions}:
            trends = (self._trends.get((country, SERIES_OF.get(name, name), row)) for name in ACTIVITIES)
            by_country[country] = [trend.factor(ahead) if trend else 1.0 for trend in trends]
        return np.array([by_country[region[:2]] + [1.0] * len(LAND_USERS) for region in self.base.regions])


def _total(tables: Mapping[str, Array], inside: NDArray[np.bool_], column: int, row: str) -> float:
    levels = tables[LEVL][inside, column]
    level, output = float(levels.sum()), float(levels @ tables[YILD][inside, column])
    return {LEVL: level, GROF: output, YILD: output / level if level else 0.0}[row]
