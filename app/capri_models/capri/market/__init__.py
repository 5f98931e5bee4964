"""The market model.

market = read_market(path)
result = market.solve(scenario, start, Coupled(base=..., production=..., prices=..., elasticities=...))
result.price_indices(market.bloc_of("DE")), result.records(), result.start_values()
"""

from capri_models.capri.market.equilibrium import Equilibrium
from capri_models.capri.market.model import Market, NotConverged
from capri_models.capri.market.shocks import Coupled
from capri_models.capri.market.storage import read_market

__all__ = ["Coupled", "Equilibrium", "Market", "NotConverged", "read_market"]
