"""Greenhouse-gas accounts by source, and their price."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, parameter
from capri_models.landuse.solution import (
    CROP_SOURCES,
    LAND_SOURCES,
    LIVESTOCK_SOURCES,
    SOURCES,
)
from capri_models.landuse.tables import FORESTS
from capri_models.landuse.world import Key, World

# Costs of conversion are annualised. So is its carbon bill, over these years, in periods of any length.
CARBON_HORIZON = 10


def priced_share(source: str, years: Any) -> Any:
    """What a year's carbon bill counts of a source's yearly emissions, in a period of `years`."""
    return years / CARBON_HORIZON if source in LAND_SOURCES else 1


def add(m: Any, world: World) -> None:
    region_of, land = world.region_of, world["land"]
    accounts = [(region, source) for region in world.regions for source in SOURCES]
    m.EMISSION_VAR = pyo.Var(
        accounts, doc="Emissions in a year; negative where land gains carbon [1000 t CO2e]"
    )
    m.carbon_price = parameter(world.regions, "Carbon price [USD/t CO2e]")
    m.CARBON_COST = pyo.Expression(
        expr=sum(
            m.carbon_price[region] * priced_share(source, m.years) * m.EMISSION_VAR[region, source]
            for region, source in accounts
        )
    )

    terms: dict[Key, list[Any]] = {key: [] for key in accounts}
    for sources, rows, activity in (
        (CROP_SOURCES, world["crops"], m.CROP_VAR),
        (LIVESTOCK_SOURCES, {key: world.needs(*key) for key in world["herds"]}, m.LIVE_VAR),
    ):
        for key, row in rows.items():
            for source in sources:
                if row[source]:
                    terms[region_of[key[0]], source].append(row[source] * activity[key])
    for (unit, old, new), area in m.LUCDET_VAR.items():
        source = "deforestation" if old in FORESTS and new not in FORESTS else "other_conversion"
        terms[region_of[unit], source].append((land[unit, old]["carbon"] - land[unit, new]["carbon"]) * area)
    m.fertiliser_index = parameter(world.regions, "Fertiliser on each hectare, which grows with yields")

    @equation(m, accounts, "Emissions are activities times their coefficients [1000 t CO2e]")
    def EMISSION_EQU(m: Any, region: str, source: str) -> Any:
        # The period's factor stands on the left, where it changes one coefficient and not thousands.
        factor = m.years if source in LAND_SOURCES else 1
        if source == "fertiliser":
            factor = 1 / m.fertiliser_index[region]
        return factor * m.EMISSION_VAR[region, source] == sum(terms[region, source])
