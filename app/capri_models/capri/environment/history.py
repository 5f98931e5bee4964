"""Regions and remainder in past years: that year's levels and yields, the base year's coefficients."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from capri_models.capri.gdx.regional_series import RegionalSeries
from capri_models.capri.region import Region
from capri_models.capri.sets import ACTIVITIES, REMAINDER


class History:
    def __init__(self, country: str, regions: Sequence[Region], series: RegionalSeries) -> None:
        self._regions = [*regions, mean_region(country + REMAINDER, regions)]
        self.series = series

    def regions(self, year: int) -> list[Region]:
        return [
            replace(
                region,
                levels=self.series.values(region.code, region.activities, "LEVL", year),
                yields=self.series.values(region.code, region.activities, "YILD", year),
            )
            for region in self._regions
        ]


def mean_region(code: str, regions: Sequence[Region]) -> Region:
    """Every activity, with the regions' coefficients weighted by level; zero where no region has it."""
    placed = [
        region.levels[:, None] * region.membership({a: (a,) for a in ACTIVITIES}).T for region in regions
    ]
    weights = np.vstack(placed)
    levels = weights.sum(axis=0)
    weights /= np.where(levels > 0, levels, 1.0)
    names = {field.name for field in fields(Region)} - {"code", "activities", "levels"}
    means = {
        name: np.concatenate([getattr(region, name) for region in regions], axis=-1) @ weights
        for name in names
    }
    return Region(code=code, activities=ACTIVITIES, levels=levels, **means)
