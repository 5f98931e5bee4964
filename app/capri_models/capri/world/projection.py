"""Targets for production and use in a later year, at constant real prices."""

from collections.abc import Mapping

import numpy as np

from capri_models.capri.market.baseline import FEED, ratio
from capri_models.capri.region import Array


def project_targets(
    flows: Array,
    use_shares: Array,
    feed_weights: Array,
    growth: Mapping[str, Array],
    income_elasticities: Array,
    years: int,
) -> tuple[Array, Array, Array]:
    """Production, use and the uses' shares. `feed_weights` is the feed cost of a tonne of each product."""
    population, income, output = (
        (1 + growth[driver][:, None] / 100) ** years for driver in ("population", "income", "production")
    )
    base_production, base_use = flows.sum(axis=2).T, flows.sum(axis=1).T

    def matched(use: Array) -> Array:
        """Growth rates set each bloc's share of world production, and world use sets its sum."""
        production = base_production * output
        return np.asarray(production * ratio(use.sum(axis=0), production.sum(axis=0)))

    factors = np.stack([population * income**income_elasticities] * len(use_shares))
    fed = (matched(base_use * factors[0]) * feed_weights).sum(axis=1)
    herds = ratio(fed, (base_production * feed_weights).sum(axis=1))
    factors[FEED] = np.where(herds > 0, herds, 1.0)[:, None]
    grown = use_shares * factors
    use = base_use * grown.sum(axis=0)
    return matched(use), use, grown / grown.sum(axis=0)
