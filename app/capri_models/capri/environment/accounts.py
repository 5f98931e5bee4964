"""A region's environmental indicators at given levels."""

from collections.abc import Mapping

import numpy as np

from capri_models.capri.environment.abatement import remaining_emissions
from capri_models.capri.environment.nitrogen import nitrogen_balance
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import CROPS, GRASS, GROUPS, IDLE_LAND, LAND_USERS

Indicators = dict[tuple[str, str], float]  # by column and row

FERTILISER_ENERGY = 0.04  # GJ to make a kg of mineral N; an assumption

_AREAS = {"UAAR": CROPS, "ARAB": LAND_USERS["ARAB"], "GRAS": GRASS, "CERE": GROUPS["CERE"], "IDLE": IDLE_LAND}
# Livestock units for a standing head, or for 1000 birds
_LIVESTOCK_UNITS = {
    **dict.fromkeys(GROUPS["DCOW"], 1.0),
    **dict.fromkeys(GROUPS["OCAT"], 0.8),
    **dict.fromkeys(("CAMF", "CAFF", "CAMR", "CAFR"), 0.4),
    "PIGF": 0.3,
    "SOWS": 0.5,
    "HENS": 14.0,
    "POUF": 7.0,
    "SHGM": 0.1,
    "SHGF": 0.1,
}
_PER_HECTARE = {
    ("GHG", "PER_HA"): (("GHG", "TOTAL"), 1),  # t CO2e
    ("ENERGY", "PER_HA"): (("ENERGY", "TOTAL"), 1),  # GJ
    ("NITROGEN", "PER_HA"): (("NITROGEN", "SURTOT"), 1000),  # kg
    ("LANDUSE", "LU_PER_HA"): (("LANDUSE", "LU"), 1),
    ("LANDUSE", "GRAS_SHARE"): (("LANDUSE", "GRAS"), 1),
    ("LANDUSE", "CERE_SHARE"): (("LANDUSE", "CERE"), 1),
    ("LANDUSE", "IDLE_SHARE"): (("LANDUSE", "IDLE"), 1),
    ("LANDUSE", "SHANNON"): (("LANDUSE", "SHANNON_AREA"), 1),
}


def indicators(region: Region, levels: Array, abated: Array | float = 0.0) -> Indicators:
    """Totals, all of which add up over regions. `ratios` turns them, or their sums, into rates.

    GHG is in 1000 t CO2e, ENERGY in TJ, NITROGEN in 1000 t, and LANDUSE in 1000 ha or livestock units.
    """
    emitted = {name: float(values @ levels) for name, values in remaining_emissions(region, abated).items()}
    energy = {
        "DIRECT": float(region.direct_energy @ levels),
        "MINFER": FERTILISER_ENERGY * float(region.mineral_nitrogen @ levels),
    }
    columns = {
        "GHG": emitted | {"TOTAL": sum(emitted.values())},
        "ENERGY": energy | {"TOTAL": sum(energy.values())},
        "NITROGEN": nitrogen_balance(region, levels),
        "LANDUSE": _land_use(region, levels),
    }
    return {(column, row): value for column, rows in columns.items() for row, value in rows.items()}


def ratios(totals: Mapping[tuple[str, str], float]) -> Indicators:
    """The rates for each hectare of farmland; none where there is no farmland."""
    area = totals.get(("LANDUSE", "UAAR"), 0.0)
    if area <= 0:
        return {}
    return {rate: unit * totals.get(total, 0.0) / area for rate, (total, unit) in _PER_HECTARE.items()}


def _land_use(region: Region, levels: Array) -> dict[str, float]:
    members = region.membership(_AREAS)
    crops = levels[(members[0] > 0) & (levels > 0)]
    weights = np.array([_LIVESTOCK_UNITS.get(activity, 0.0) for activity in region.activities])
    return dict(zip(_AREAS, (members @ levels).tolist(), strict=True)) | {
        "LU": float(weights * region.heads @ levels),
        # Shannon's diversity index times the area, so that a country's index is its regions' mean.
        "SHANNON_AREA": -float(crops @ np.log(crops / crops.sum())),
    }
