"""The market model in Pyomo, one file a block. It checks the solutions that `system.py` finds.

Blocs and products are numbered as in the arrays. Prices, supply and uses are indices, 1 in the baseline.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from capri_models.capri.market.baseline import ratio
from capri_models.capri.market.equations.clearing import add_clearing
from capri_models.capri.market.equations.demand import add_demand
from capri_models.capri.market.equations.supply import add_supply
from capri_models.capri.market.equations.tariffs import add_tariffs
from capri_models.capri.market.equations.trade import add_trade
from capri_models.capri.market.equilibrium import Equilibrium
from capri_models.capri.market.products import PRODUCTS


def state_market(solved: Equilibrium) -> Any:
    """The model, with its variables at the solution."""
    system, point, base = solved.system, solved.point, solved.system.base
    supply = np.exp(point.supply)
    flows = ratio(point.flows, base.flows).transpose(2, 0, 1)
    m = pyo.ConcreteModel()
    m.markets = pyo.Set(initialize=list(np.ndindex(base.prices.shape)), doc="bloc, product")
    m.routes = pyo.Set(
        initialize=[(i, p, e) for p, e, i in np.argwhere(base.flows).tolist()],
        doc="importer, product, exporter",
    )
    m.price = pyo.Var(m.markets, initialize=lambda _, *at: np.exp(point.prices[at]), doc="Producer price")
    m.cost = pyo.Var(m.markets, initialize=lambda _, *at: np.exp(point.costs[at]), doc="Buyers' price")
    m.supply = pyo.Var(m.markets, initialize=lambda _, *at: supply[at], doc="Production")
    m.demand = pyo.Var(m.markets, initialize=lambda _, *at: point.demand[at], doc="All uses")
    m.flow = pyo.Var(m.routes, initialize=lambda _, *at: flows[at], doc="Trade, or domestic sales")
    m.position = pyo.Var(
        m.markets, initialize=lambda _, *at: point.positions[at], doc="0: the quota's rate; 1: the full rate"
    )
    for add_block in (add_supply, add_demand, add_tariffs, add_trade, add_clearing):
        add_block(m, system)
    return m


def violations(solved: Equilibrium) -> dict[tuple[str, str], float]:
    """The largest error of any equation, by bloc and product."""
    errors: dict[tuple[str, str], float] = {}
    for equation in state_market(solved).component_data_objects(pyo.Constraint):
        bloc, product = equation.index()[:2]
        market = solved.system.base.blocs[bloc], PRODUCTS[product]
        errors[market] = max(errors.get(market, 0.0), abs(pyo.value(equation.body) - equation.ub))
    return errors
