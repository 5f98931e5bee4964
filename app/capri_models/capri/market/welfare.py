"""Who gains from a change of prices. All arrays are [bloc, product], in 1000 EUR."""

import numpy as np

from capri_models.capri.market.baseline import FEED, FOOD, PROCESSING, Baseline, ratio
from capri_models.capri.market.system import Point, System
from capri_models.capri.region import Array

NOISE = 1e-8  # an amount below this share of its market's value is the solvers' rounding


def duties(system: System, point: Point | None) -> tuple[Array, Array]:
    """Tariff revenue and quota rent, at a point or else in the baseline."""
    base = system.base
    flows, tariffs, prices, quotas = base.flows, base.applied_tariffs, base.prices, base.quota_shares
    if point is not None:
        flows, tariffs, quotas = point.flows, point.tariffs, system.shocks.quotas
        prices = prices * np.exp(point.prices)
    border_values = flows * prices.T[:, :, None]
    saved = (tariffs - base.tariffs_at(tariffs, np.zeros_like(prices))) * system.dutiable
    inside = np.minimum(ratio(quotas * base.dutiable_imports, (flows * system.dutiable).sum(axis=1).T), 1)
    rent = (base.quota_shares > 0) * inside * (saved * border_values).sum(axis=1).T
    revenue = (tariffs * border_values).sum(axis=1).T - rent
    return _without_noise(base, revenue), _without_noise(base, rent)


def welfare_changes(system: System, point: Point) -> dict[str, Array]:
    """Changes from the baseline. The farms in the regional models are left out: they report their income."""
    base, shocks = system.base, system.shocks
    buyers = -base.spending * _area(point.costs, point.uses)
    fed_by_regions = (system.behaviour.use_by_supply[FEED] @ shocks.cover[:, :, None])[..., 0]
    revenue = (1 - shocks.cover) * base.production * base.prices
    received = point.prices + np.log(shocks.price_factors * shocks.yields)
    # A scenario's price change is paid by someone, so it is no gain for the bloc.
    transfer = (1 - 1 / shocks.price_factors) * np.exp(received + point.outside_supply)
    (tariffs, rent), (base_tariffs, base_rent) = duties(system, point), duties(system, None)
    changes = {
        "CSSP": buyers[FOOD],
        "PRSP": buyers[PROCESSING],
        "PSSP": revenue * (_area(received, point.outside_supply) - transfer)
        + buyers[FEED] * (1 - fed_by_regions),
        "DTRV": tariffs - base_tariffs,
        "DQRN": rent - base_rent,
    }
    changes["WELF"] = np.sum(list(changes.values()), axis=0)
    return {name: _without_noise(base, change) for name, change in changes.items()}


def _without_noise(base: Baseline, money: Array) -> Array:
    return np.where(np.abs(money) > NOISE * np.maximum(base.production, base.use) * base.prices, money, 0.0)


def _area(price: Array, quantity: Array) -> Array:
    """The integral of quantity over price, as both move at constant rates from 1 to these logarithms."""
    growth = price + quantity
    return np.asarray(price * np.where(growth == 0, 1.0, ratio(np.expm1(growth), growth)))
