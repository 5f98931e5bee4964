"""Two Armington stages: home goods against imports, and imports by origin."""

from typing import Any

import pyomo.core as pyo

from capri_models.capri.market.system import System


def add_trade(model: Any, system: System) -> None:
    base = system.base

    def import_price(m: Any, importer: int, product: int) -> Any:
        power = 1 - base.origin_substitution[importer, product]
        values = (base.values[product, :, importer] * base.abroad[importer]).tolist()
        terms = [v * m.landed[importer, product, origin] ** power for origin, v in enumerate(values) if v]
        return (sum(terms) / sum(values)) ** (1 / power) if terms else 1.0

    def buyers_price(m: Any, importer: int, product: int) -> Any:
        at, values = (importer, product), base.values[product, :, importer]
        if not values.any():
            return m.cost[at] == 1
        power, home = 1 - base.home_substitution[at], values[importer] / values.sum()
        mean = home * m.price[at] ** power + (1 - home) * m.import_price[at] ** power
        return m.cost[at] == mean ** (1 / power)

    def purchases(m: Any, importer: int, product: int, exporter: int) -> Any:
        at, route = (importer, product), (importer, product, exporter)
        if exporter == importer:
            return m.flow[route] == m.demand[at] * (m.cost[at] / m.price[at]) ** base.home_substitution[at]
        imports = m.demand[at] * (m.cost[at] / m.import_price[at]) ** base.home_substitution[at]
        return (
            m.flow[route] == imports * (m.import_price[at] / m.landed[route]) ** base.origin_substitution[at]
        )

    model.import_price = pyo.Expression(model.markets, rule=import_price, doc="CES index over origins")
    model.Constraint(model.markets, doc="CES index of home goods and imports")(buyers_price)
    model.Constraint(model.routes, doc="Buyers choose the cheapest mix")(purchases)
