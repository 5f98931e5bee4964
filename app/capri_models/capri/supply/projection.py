"""Moving a region from the base year to a simulation year."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import Records
from capri_models.capri.region import Array, Region, Slopes
from capri_workbench.task import InputError


def project(region: Region, slopes: Slopes, trends: Records, year: str, path: Path) -> tuple[Region, Slopes]:
    """Real prices and premiums stay. Costs follow the yields, and own terms keep their elasticities."""

    def projected(row: str) -> Array:
        return np.array([trends.get((region.code, a, row, year), 0.0) for a in region.activities])

    levels, yields = projected("LEVL"), projected("YILD")
    for activity, level in zip(region.activities, levels.tolist(), strict=True):
        if level <= 0:
            cause = f"DATA2({region.code}, {activity}, LEVL, {year}) is missing or not positive"
            raise InputError(f'{cause}. Run "Generate trend projection" for {region.code[:2]}.', path)
    yields = np.where(yields > 0, yields, region.yields)
    growth = np.divide(yields, region.yields, out=np.ones_like(yields), where=region.yields > 0)
    return (
        replace(region, levels=levels, yields=yields, costs=region.costs * growth),
        replace(slopes, own=slopes.own * growth * region.levels / levels),
    )
