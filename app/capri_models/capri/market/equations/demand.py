"""Food, feed and processing."""

from typing import Any

from capri_models.capri.market.equations.terms import response
from capri_models.capri.market.system import System


def add_demand(model: Any, system: System) -> None:
    behaviour = system.behaviour

    def domestic_use(m: Any, bloc: int, product: int) -> Any:
        return m.demand[bloc, product] == sum(
            share
            * response(behaviour.use_by_cost[use, bloc, product], lambda p: m.cost[bloc, p])
            * response(behaviour.use_by_supply[use, bloc, product], lambda p: m.supply[bloc, p])
            for use, share in enumerate(system.base.use_shares[:, bloc, product].tolist())
            if share
        )

    model.Constraint(model.markets, doc="Uses follow prices, and the output of herds and dairies")(
        domestic_use
    )
