"""The point to which the market model is calibrated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.region import Array

USES = ("HCOM", "FEDM", "PROC")  # food, feed and processing
FOOD, FEED, PROCESSING = range(len(USES))


@dataclass(frozen=True, kw_only=True, eq=False)
class Baseline:
    """Arrays run over [bloc, product], and those of trade over [product, exporter, importer]."""

    year: str
    blocs: tuple[str, ...]
    synthetic: bool
    flows: Array  # 1000 t; the diagonal holds domestic sales
    tariffs: Array  # ad valorem, outside any quota
    prices: Array  # of producers, EUR/t
    use_shares: Array  # [use, bloc, product]
    quota_shares: Array  # a tariff-rate quota as a share of dutiable imports; 0 means none
    quota_tariffs: Array  # ad valorem, inside the quota
    supply_elasticities: Array
    food_elasticities: Array
    feed_cost_shares: Array  # of an animal product's revenue
    home_substitution: Array  # between home goods and imports
    origin_substitution: Array  # among the origins of imports

    @cached_property
    def production(self) -> Array:
        return np.asarray(self.flows.sum(axis=2).T)

    @cached_property
    def use(self) -> Array:
        return np.asarray(self.flows.sum(axis=1).T)

    @cached_property
    def abroad(self) -> Array:
        return 1 - np.eye(len(self.blocs))

    @cached_property
    def dutiable_imports(self) -> Array:
        return np.asarray((self.flows * (self.tariffs > 0)).sum(axis=1).T)

    @cached_property
    def quota_positions(self) -> Array:
        """Where the tariff at the margin lies between the quota's rate (0) and the full one (1)."""
        return np.where(self.quota_shares > 0, (1 + np.sign(1 - self.quota_shares)) / 2, 1.0)

    @cached_property
    def applied_tariffs(self) -> Array:
        return self.tariffs_at(self.tariffs, self.quota_positions)

    @cached_property
    def values(self) -> Array:
        """Each flow at the buyer's price, 1000 EUR."""
        return self.flows * self.prices.T[:, :, None] * (1 + self.applied_tariffs)

    @cached_property
    def spending(self) -> Array:
        """[use, bloc, product], 1000 EUR."""
        return np.asarray(self.use_shares * self.values.sum(axis=1).T)

    def tariffs_at(self, full: Array, positions: Array) -> Array:
        inside = np.minimum(full, self.quota_tariffs.T[:, None, :])
        return np.asarray(inside + positions.T[:, None, :] * (full - inside))


def members(group: tuple[str, ...]) -> Array:
    """1 for each product of the group, else 0."""
    return np.array([float(product in group) for product in PRODUCTS])


def ratio(part: Array, whole: Array) -> Array:
    """0 where the whole is 0."""
    return np.asarray(part / np.where(whole == 0, np.inf, whole))
