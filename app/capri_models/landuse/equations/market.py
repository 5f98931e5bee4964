"""Market balances, whose duals are the prices, and local transport."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, parameter, variable
from capri_models.landuse.solution import (
    Records,
)
from capri_models.landuse.steps import (
    COARSE,
    add_curves,
    constant_elasticity,
)
from capri_models.landuse.world import Key, World, grouped

# Output that comes from higher yields costs this share of its base-year price.
YIELD_COST = {"crop": 0.6, "livestock": 0.3}


def add(m: Any, world: World, base: dict[str, Records]) -> None:
    markets = world["markets"]
    residual = {key: base["residual"].get(key, 0.0) for key in markets}
    m.SUPPLY_VAR = variable(markets, "Output of farms and forests [1000 units]")
    m.yield_index = parameter(markets, "Yields relative to the base year")
    m.residual_play = parameter(markets, "How far the residual may move at the observed price [1000 units]")
    m.RESIDUAL_VAR = pyo.Var(
        list(markets),
        bounds=lambda m, *key: (residual[key] - m.residual_play[key], residual[key] + m.residual_play[key]),
        doc="Use that the base year's data leave unexplained [1000 units]",
    )
    m.RESIDUAL_VALUE = pyo.Expression(
        expr=sum(row["price"] * (m.RESIDUAL_VAR[key] - residual[key]) for key, row in markets.items())
    )
    m.YIELD_COST = pyo.Expression(
        expr=sum(
            YIELD_COST.get(world.kind(key[1]), 0)
            * row["price"]
            * (1 - 1 / m.yield_index[key])
            * m.SUPPLY_VAR[key]
            for key, row in markets.items()
        )
    )
    harvests = grouped(_harvests(m, world))
    recipes = [
        ((k[0], product), n, m.PQUANTITY[k]) for k in world["processes"] for product, n in world.recipes[k[1]]
    ]
    made = grouped((key, amount * level) for key, amount, level in recipes if amount > 0)
    used = grouped((key, -amount * level) for key, amount, level in recipes if amount < 0)
    imports = grouped(((key[1], key[2]), flow) for key, flow in m.SHIPMENTS.items())
    exports = grouped(((key[0], key[2]), flow) for key, flow in m.SHIPMENTS.items())

    def production(*key: str) -> Any:
        return m.SUPPLY_VAR[key] + sum(made[key])

    @equation(m, markets, "Output is that at base-year yields, times the yield index [1000 units]")
    def SUPPLY_EQU(m: Any, *key: str) -> Any:
        return 1 / m.yield_index[key] * m.SUPPLY_VAR[key] == sum(harvests[key])

    @equation(m, markets, "Supply covers all uses [1000 units]")
    def DS_BALANCE_EQU(m: Any, *key: str) -> Any:
        feed = m.FEEDQUANTITY[key] if key in base["feed"] else 0
        uses = m.DQUANTITY[key] + feed + sum(used[key]) + sum(exports[key]) + m.RESIDUAL_VAR[key]
        return production(*key) + sum(imports[key]) - uses >= 0

    curves = {
        key: constant_elasticity(
            row["transport_cost"], row["transport_elasticity"] if base["production"].get(key) else 0.0, COARSE
        )
        for key, row in markets.items()
        if row["transport_cost"]
    }
    add_curves(m, "TRANSPORT", curves, production, "1000 units")


def _harvests(m: Any, world: World) -> Iterator[tuple[Key, Any]]:
    region_of = world.region_of
    for key, row in world["crops"].items():
        yield (region_of[key[0]], key[1]), row["yield"] * m.CROP_VAR[key]
    herds = grouped(((region_of[key[0]], *key[1:]), herd) for key, herd in m.LIVE_VAR.items())
    for (region, system, animal, product), row in world["livestock_yields"].items():
        for herd in herds[region, system, animal]:
            yield (region, product), row["yield"] * herd
    for (unit, grade), wood in m.SQUANTITY_FOREST.items():
        yield (region_of[unit], grade), wood
    for unit, area in m.SRP_VAR.items():
        yield (region_of[unit], "plantation_wood"), world["plantations"][unit,]["yield"] * area
    for region, logs in m.SQUANTITY_DEFOR.items():
        yield (region, "fuelwood"), logs
    yield from m.SQUANTITY.items()
