"""Bilateral trade: constant elasticity of cost with base-year trade, quadratic cost without."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import parameter, variable
from capri_models.landuse.steps import (
    COARSE,
    QUANTITY_REACH,
    Step,
    add_curves,
    constant_elasticity,
    linear,
)
from capri_models.landuse.world import World


def cost_steps(route: dict[str, Any]) -> list[Step]:
    if route["quantity"]:
        return constant_elasticity(route["cost"], route["elasticity"], COARSE, end=QUANTITY_REACH)
    return linear(route["cost"], route["rise"])


def add(m: Any, world: World) -> None:
    routes = world["trade"]
    m.SHIPMENTS = variable(routes, "Trade [1000 units]")
    m.tariff_share = parameter(world.regions, "Share of the importer's tariffs that is still levied")
    curves = {key: cost_steps(row) for key, row in routes.items()}
    add_curves(m, "TRADECOST", curves, lambda *key: m.SHIPMENTS[key], "1000 units")
    m.TARIFFS = pyo.Expression(
        expr=sum(row["tariff"] * m.tariff_share[key[1]] * m.SHIPMENTS[key] for key, row in routes.items())
    )
