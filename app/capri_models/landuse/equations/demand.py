"""Final demand, and the demand for bioenergy."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, parameter, variable
from capri_models.landuse.steps import (
    FINE,
    INELASTIC,
    add_curves,
    constant_elasticity,
)
from capri_models.landuse.world import World


def add(m: Any, world: World) -> None:
    markets = world["markets"]
    energy = [key for key in markets if world.kind(key[1]) == "bioenergy"]
    others = {key: row for key, row in markets.items() if world.kind(key[1]) != "bioenergy"}
    curves = {
        key: constant_elasticity(row["price"], row["price_elasticity"], FINE)
        for key, row in others.items()
        if row["price_elasticity"] < -INELASTIC and row["demand"]
    }
    fixed = [key for key in others if key not in curves]
    m.DQUANTITY = variable(markets, "Final demand [1000 units]")
    m.BIOEN_VAR = variable(world.regions, "Bioenergy of all kinds [TJ]")
    m.fixed_demand = parameter(fixed + energy, "Demand that does not answer to its price [1000 units]")
    m.bioenergy_target = parameter(world.regions, "The scenario's bioenergy [TJ]")
    add_curves(m, "DEMAND", curves, lambda *key: m.DQUANTITY[key], "1000 units")
    m.FIXED_DEMAND_VALUE = pyo.Expression(expr=sum(markets[key]["price"] * m.DQUANTITY[key] for key in fixed))

    @equation(m, fixed, "Nearly inelastic demand is fixed [1000 units]")
    def DEMAND_FIXED_EQU(m: Any, *key: str) -> Any:
        return m.DQUANTITY[key] == m.fixed_demand[key]

    @equation(m, energy, "Each kind of bioenergy meets its demand [TJ]")
    def BIOEN_DEMAND_EQU(m: Any, *key: str) -> Any:
        return m.DQUANTITY[key] >= m.fixed_demand[key]

    @equation(m, world.regions, "Bioenergy is the sum of its kinds [TJ]")
    def BIOEN_ACCOUNT_EQU(m: Any, region: str) -> Any:
        return m.BIOEN_VAR[region] == sum(m.DQUANTITY[key] for key in energy if key[0] == region)

    @equation(m, world.regions, "Bioenergy meets the scenario's target [TJ]")
    def BIOEN_SCEN_EQU(m: Any, region: str) -> Any:
        return m.BIOEN_VAR[region] >= m.bioenergy_target[region]
