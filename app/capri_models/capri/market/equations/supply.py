"""Production, inside and outside the regional models."""

from typing import Any

from capri_models.capri.market.equations.terms import response
from capri_models.capri.market.system import System


def add_supply(model: Any, system: System) -> None:
    behaviour, shocks = system.behaviour, system.shocks
    revenue_factors = shocks.price_factors * shocks.yields

    def production(m: Any, bloc: int, product: int) -> Any:
        at = bloc, product
        outside = (
            shocks.yields[at]
            * response(behaviour.supply_by_price[at], lambda p: m.price[bloc, p] * revenue_factors[bloc, p])
            * response(behaviour.supply_by_cost[at], lambda p: m.cost[bloc, p])
        )
        regional = shocks.regional_production[at] * response(
            shocks.regional_elasticities[at], lambda p: m.price[bloc, p] / shocks.regional_prices[bloc, p]
        )
        return m.supply[at] == (1 - shocks.cover[at]) * outside + shocks.cover[at] * regional

    model.Constraint(model.markets, doc="Production follows revenue and the cost of feed or milk")(production)
