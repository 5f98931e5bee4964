"""Market clearing."""

from typing import Any

from capri_models.capri.market.system import System


def add_clearing(model: Any, system: System) -> None:
    def market_balance(m: Any, bloc: int, product: int) -> Any:
        sales = system.base.flows[product, bloc].tolist()
        if not any(sales):
            return m.price[bloc, product] == 1
        sold = sum(tonnes * m.flow[buyer, product, bloc] for buyer, tonnes in enumerate(sales) if tonnes)
        return m.supply[bloc, product] == sold / sum(sales)

    model.Constraint(model.markets, doc="Production equals domestic sales and exports")(market_balance)
