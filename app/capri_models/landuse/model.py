"""Puts the blocks of equations together."""

from typing import Any

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from capri_models.landuse.base_year import shortfalls
from capri_models.landuse.equations import (
    crops,
    demand,
    emissions,
    feed,
    forestry,
    industry,
    land_change,
    livestock,
    market,
    objective,
    resources,
    trade,
)
from capri_models.landuse.equations.terms import scalar
from capri_models.landuse.solution import Calibration, Solution
from capri_models.landuse.world import World


def build_model(world: World, base: Solution, calibration: Calibration) -> Any:
    """The Pyomo model of any period. `period.set_period` chooses which."""
    shortfall = shortfalls(world)
    m = pyo.ConcreteModel("landuse")
    with PauseGC():
        m.years = scalar("Length of the period")
        land_change.add(m, world)
        crops.add(m, world)
        livestock.add(m, world)
        feed.add(m, world, base.values, shortfall)
        forestry.add(m, world, base.values)
        resources.add(m, world, base.values, shortfall)
        demand.add(m, world)
        industry.add(m, world)
        trade.add(m, world)
        emissions.add(m, world)
        market.add(m, world, base.values)
        objective.add(m, calibration)
    return m
