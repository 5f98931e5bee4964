"""The set-aside obligation: a share of the arable land without permanent crops bears no crop."""

from typing import Any

import numpy as np

from capri_models.capri.region import Region
from capri_models.capri.sets import IDLE_LAND, LAND_USERS
from capri_models.capri.supply.limit import Limit

PERMANENT_CROPS = ("APPL", "OFRU", "CITR", "TAGR", "OLIV", "TABO", "TWIN", "NURS")
ANNUAL_CROPS = tuple(crop for crop in LAND_USERS["ARAB"] if crop not in PERMANENT_CROPS + IDLE_LAND)


def set_aside_limits(region: Region, share: float) -> dict[str, Limit]:
    if not share or not set(ANNUAL_CROPS) & set(region.activities):
        return {}
    annual, permanent, arable = region.membership(
        {"annual": ANNUAL_CROPS, "permanent": PERMANENT_CROPS, "arable": LAND_USERS["ARAB"]}
    )
    return {"SETA": Limit(annual + (1 - share) * permanent, (1 - share) * float(arable @ region.levels))}


def state_set_aside(m: Any, region: Region, share: float) -> None:
    import pyomo.core as pyo

    def area(crops: tuple[str, ...]) -> Any:
        return sum(m.level[crop] for crop in crops if crop in region.activities)

    if set_aside_limits(region, share):
        arable = float(region.levels[np.isin(region.activities, LAND_USERS["ARAB"])].sum())
        m.set_aside = pyo.Constraint(
            expr=area(ANNUAL_CROPS) + (1 - share) * area(PERMANENT_CROPS) <= (1 - share) * arable,
            doc="Annual crops leave the obligatory share fallow or unused [1000 ha]",
        )
