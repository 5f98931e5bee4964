"""The market's equations as arrays, with their Jacobian. `equations/` states the same in Pyomo.

The unknowns are 0 in the baseline: the logarithm of each producer price index, then the pressure on each
tariff-rate quota. Prices and quantities are logarithms of indices, except for flows and demand.
"""

from typing import NamedTuple

import numpy as np

from capri_models.capri.market.baseline import Baseline, ratio
from capri_models.capri.market.behaviour import Behaviour
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.market.shocks import Shocks
from capri_models.capri.region import Array


class Point(NamedTuple):
    residuals: Array
    prices: Array
    costs: Array  # buyers' prices
    supply: Array
    outside_supply: Array  # of producers outside the regional models
    outside_share: Array  # their share of production
    uses: Array
    demand: Array  # of all uses, as a plain index
    flows: Array
    tariffs: Array
    positions: Array
    import_shares: Array  # of each origin in the value of imports
    market_shares: Array  # of each origin in the value of all purchases


def unknowns(base: Baseline) -> list[tuple[str, str]]:
    prices = [(bloc, product) for bloc in base.blocs for product in PRODUCTS]
    quotas = [
        (base.blocs[bloc], f"TRQ_{PRODUCTS[product]}") for bloc, product in np.argwhere(base.quota_shares)
    ]
    return prices + quotas


class System:
    def __init__(self, base: Baseline, behaviour: Behaviour, shocks: Shocks) -> None:
        self.base, self.behaviour, self.shocks = base, behaviour, shocks
        self.quotas = np.nonzero(base.quota_shares)
        self.dutiable = (base.tariffs > 0).astype(float)
        self._home = base.home_substitution.T[:, None, :]
        self._origin = base.origin_substitution.T[:, None, :]
        self._value_shares = ratio(base.values, base.values.sum(axis=1, keepdims=True))
        self._imported = (self._value_shares * base.abroad).sum(axis=1, keepdims=True)
        self._origin_shares = ratio(self._value_shares * base.abroad, self._imported)
        self._quota_gap = shocks.tariffs - base.tariffs_at(shocks.tariffs, np.zeros_like(base.prices))
        self._base_pressure = (base.quota_positions + 1 - base.quota_shares)[self.quotas]
        # A quota that saves no duty, or a market without producers, has nothing to clear.
        saves_duty = (self._quota_gap * base.flows * self.dutiable).sum(axis=1).T[self.quotas] > 0
        self.active = np.concatenate([base.production.ravel() > 0, saves_duty])

    def at(self, state: Array) -> Point:
        base, behaviour, shocks = self.base, self.behaviour, self.shocks
        prices = state[: base.prices.size].reshape(base.prices.shape)
        pressure = self._base_pressure + state[prices.size :]
        positions = np.ones_like(prices)
        positions[self.quotas] = np.clip(pressure, 0, 1)
        tariffs = base.tariffs_at(shocks.tariffs, positions)

        landed = prices.T[:, :, None] + np.log((1 + tariffs) / (1 + base.applied_tariffs))
        import_price, import_shares = _price_index(self._origin_shares, landed, self._origin)
        nest = np.where(base.abroad, import_price, landed)
        cost, nest_shares = _price_index(self._value_shares, nest, self._home)
        costs = cost[:, 0].T
        imported = (nest_shares * base.abroad).sum(axis=1, keepdims=True)
        market_shares = np.where(base.abroad, imported * import_shares, nest_shares)

        received = prices + np.log(shocks.price_factors * shocks.yields)
        outside = _times(behaviour.supply_by_price, received) + _times(behaviour.supply_by_cost, costs)
        outside_part = (1 - shocks.cover) * shocks.yields * np.exp(outside)
        regional = np.exp(_times(shocks.regional_elasticities, prices - np.log(shocks.regional_prices)))
        production = outside_part + shocks.cover * shocks.regional_production * regional
        supply = np.log(production)

        uses = _times(behaviour.use_by_cost, costs) + _times(behaviour.use_by_supply, supply)
        demand = (base.use_shares * np.exp(uses)).sum(axis=0)
        flows = (
            base.flows
            * demand.T[:, None, :]
            * np.exp(self._home * (cost - nest) + self._origin * (nest - landed))
        )

        sales = np.where(base.production > 0, ratio(flows.sum(axis=2).T, base.production), 1.0)
        fill = ratio((flows * self.dutiable).sum(axis=1).T, base.dutiable_imports) - shocks.quotas
        excess = [(supply - np.log(sales)).ravel(), pressure - (positions + fill)[self.quotas]]
        residuals = np.where(self.active, np.concatenate(excess), state)
        supplied = supply, outside, outside_part / production
        shares = import_shares, market_shares
        return Point(residuals, prices, costs, *supplied, uses, demand, flows, tariffs, positions, *shares)

    def residuals(self, state: Array) -> Array:
        return self.at(state).residuals

    def jacobian(self, state: Array) -> Array:
        """Trade is first derived product by product, by its blocs' prices and quotas."""
        base, behaviour, point = self.base, self.behaviour, self.at(state)
        size, count = len(state), base.prices.size
        between = (point.positions > 0) & (point.positions < 1)
        by_quota = self._quota_gap * between.T[:, None, :] / (1 + point.tariffs)

        def landed_by_importer(weights: Array) -> Array:
            return np.concatenate(
                [weights.swapaxes(1, 2), _diagonal((weights * by_quota).sum(axis=1))], axis=2
            )

        d_cost, d_import_price = map(landed_by_importer, (point.market_shares, point.import_shares))
        d_costs = self._spread(d_cost, size)
        outside = point.outside_share[:, :, None]
        by_price = outside * behaviour.supply_by_price + (1 - outside) * self.shocks.regional_elasticities
        d_supply = (outside * behaviour.supply_by_cost) @ d_costs
        for bloc, block in enumerate(by_price):
            d_supply[bloc, :, bloc * len(block) : (bloc + 1) * len(block)] += block
        used = base.use_shares * np.exp(point.uses)
        weights = ratio(used, used.sum(axis=0))[..., None]
        d_demand = (weights * behaviour.use_by_cost).sum(axis=0) @ d_costs
        d_demand += (weights * behaviour.use_by_supply).sum(axis=0) @ d_supply

        sold = ratio(point.flows, point.flows.sum(axis=2, keepdims=True))
        exported = sold * base.abroad
        direct = sold * np.where(base.abroad, self._origin, self._home)
        d_shares = (sold * self._home) @ d_cost + (exported * (self._origin - self._home)) @ d_import_price
        d_shares -= np.concatenate([_diagonal(direct.sum(axis=2)), direct * by_quota], axis=2)
        d_sales = self._spread(d_shares, size) + (sold @ d_demand.swapaxes(0, 1)).swapaxes(0, 1)

        counted = ratio(point.flows * self.dutiable, base.dutiable_imports.T[:, None, :])
        total = counted.sum(axis=1)[:, :, None]
        d_counted = total * (
            self._home.swapaxes(1, 2) * d_cost + (self._origin - self._home).swapaxes(1, 2) * d_import_price
        )
        d_counted -= landed_by_importer(counted * self._origin)
        d_fill = self._spread(d_counted, size)[self.quotas]
        d_fill += total.swapaxes(0, 1)[self.quotas] * d_demand[self.quotas]

        jacobian = np.concatenate([(d_supply - d_sales).reshape(count, size), -d_fill])
        jacobian[count:, count:] += np.diag(1.0 - between[self.quotas])
        idle = np.flatnonzero(~self.active)
        jacobian[idle] = 0
        jacobian[idle, idle] = 1
        return np.asarray(jacobian)

    def _spread(self, local: Array, size: int) -> Array:
        """From [product, bloc, that product's prices and quotas] to [bloc, product, unknown]."""
        products, blocs, _ = local.shape
        spread = np.zeros((blocs, products, size))
        for product in range(products):
            spread[:, product, product : blocs * products : products] = local[product, :, :blocs]
        for number, (bloc, product) in enumerate(zip(*self.quotas, strict=True)):
            spread[:, product, blocs * products + number] = local[product, :, blocs + bloc]
        return spread


def _price_index(shares: Array, prices: Array, substitution: Array) -> tuple[Array, Array]:
    """The CES index over exporters, and their value shares at these prices."""
    terms = shares * np.exp((1 - substitution) * prices)
    total = terms.sum(axis=1, keepdims=True)
    return np.log(np.where(total == 0, 1.0, total)) / (1 - substitution), ratio(terms, total)


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray((matrices @ vectors[:, :, None])[..., 0])


def _diagonal(vectors: Array) -> Array:
    return vectors[:, :, None] * np.eye(vectors.shape[1])
