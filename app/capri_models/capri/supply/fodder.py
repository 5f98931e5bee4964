"""Fodder is not traded: a region's animals eat the dry matter that its fodder crops yield."""

from typing import Any

import numpy as np

from capri_models.capri.region import Array, Region
from capri_models.capri.sets import FODDER_CROPS
from capri_models.capri.supply.limit import Limit

DRY_MATTER = {"FGRA": 0.2, "FMAI": 0.3, "FOFA": 0.22, "FROO": 0.12}  # assumed shares of the fresh weight
LOWEST_VALUE = 20.0  # EUR/t of dry matter

_DRY_MATTER_OF = {crop: DRY_MATTER[fodder] for fodder, crops in FODDER_CROPS.items() for crop in crops}


def eaten(region: Region) -> Array:
    """[t of dry matter per unit]"""
    return np.asarray(sum(share * region.feed(fodder) for fodder, share in DRY_MATTER.items()))


def grown(region: Region) -> Array:
    """[t of dry matter per ha]"""
    shares: Array = np.array([_DRY_MATTER_OF.get(activity, 0.0) for activity in region.activities])
    return region.yields * shares


def utilisation(baseline: Region) -> float:
    """What is eaten of each tonne grown, which closes the baseline's balance. Zero means no balance."""
    harvest = float(grown(baseline) @ baseline.levels)
    return float(eaten(baseline) @ baseline.levels) / harvest if harvest > 0 else 0.0


def baseline_value(baseline: Region) -> float:
    """The fodder crops' revenue for each tonne eaten [EUR/t of dry matter]."""
    revenue = (baseline.revenues * (grown(baseline) > 0)) @ baseline.levels
    return max(float(revenue / (eaten(baseline) @ baseline.levels)), LOWEST_VALUE)


def fodder_limits(region: Region, used_share: float) -> dict[str, Limit]:
    return {"FODD": Limit(eaten(region) - used_share * grown(region), 0.0)} if used_share else {}


def state_fodder(m: Any, region: Region, used_share: float) -> None:
    import pyomo.core as pyo

    def total(per_unit: Array) -> Any:
        return sum(t * m.level[a] for a, t in zip(region.activities, per_unit.tolist(), strict=True) if t)

    if used_share:
        m.fodder_balance = pyo.Constraint(
            expr=total(eaten(region)) - used_share * total(grown(region)) <= 0,
            doc="Animals eat no more fodder than the region grows [1000 t of dry matter]",
        )
