"""The elasticities of supply and demand. Each matrix is [bloc, product, the product that acts on it]."""

from typing import NamedTuple

import numpy as np

from capri_models.capri.market.baseline import FEED, FOOD, PROCESSING, Baseline, members, ratio
from capri_models.capri.market.products import CEREALS, DAIRY, MEATS, OILSEEDS, PRODUCTS
from capri_models.capri.region import Array

FEED_ELASTICITY = -0.6
PROCESSING_ELASTICITY = -0.3
DAIRY_MARGIN_ELASTICITY = 1.0
LARGEST_MILK_COST_SHARE = 0.8
CROSS_SHARE = 0.5  # of a group's weakest own effect, which its cross effects give back

_MILK = PRODUCTS.index("MILK")
_OWN = np.eye(len(PRODUCTS))


class Behaviour(NamedTuple):
    supply_by_price: Array
    supply_by_cost: Array  # by buyers' prices: of feed for animals, and of raw milk for dairies
    use_by_cost: Array  # one matrix for each use
    use_by_supply: Array  # feed follows the animals' output, and milk processing the dairies'


def derive_behaviour(base: Baseline) -> Behaviour:
    revenue = base.production * base.prices
    dairy_revenue = revenue * members(DAIRY)
    milk_cost = ratio(base.spending[PROCESSING, :, _MILK], dairy_revenue.sum(axis=1))
    milk_cost = np.minimum(milk_cost, LARGEST_MILK_COST_SHARE)[:, None]
    # Where the data has no raw milk, dairy products come straight from the herd.
    from_milk = (milk_cost > 0) * members(DAIRY)
    own = np.where(from_milk, DAIRY_MARGIN_ELASTICITY / (1 - milk_cost), base.supply_elasticities)
    feed_cost = base.feed_cost_shares * (1 - from_milk)

    supply_by_cost = -(own * feed_cost)[:, :, None] * _shares(base.spending[FEED])[:, None, :]
    supply_by_cost[:, :, _MILK] -= from_milk * own * milk_cost

    use_by_cost, use_by_supply = np.zeros((2, len(base.spending), *supply_by_cost.shape))
    use_by_cost[FOOD] = _with_rivals(base.food_elasticities, base.spending[FOOD], MEATS)
    use_by_cost[FEED] = _with_rivals(np.full_like(own, FEED_ELASTICITY), base.spending[FEED], PRODUCTS)
    use_by_cost[PROCESSING] = PROCESSING_ELASTICITY * _OWN
    use_by_cost[PROCESSING, milk_cost[:, 0] > 0, _MILK] = 0
    use_by_supply[FEED] = _shares(revenue * feed_cost)[:, None, :]
    use_by_supply[PROCESSING, :, _MILK] = _shares(revenue * from_milk)
    supply_by_price = _with_rivals(own, revenue, (*CEREALS, *OILSEEDS))
    return Behaviour(supply_by_price, supply_by_cost, use_by_cost, use_by_supply)


def _shares(values: Array) -> Array:
    return ratio(values, values.sum(axis=1, keepdims=True))


def _with_rivals(own: Array, values: Array, group: tuple[str, ...]) -> Array:
    """Cross effects in proportion to value shares are symmetric, and never outweigh the own ones."""
    inside = members(group)
    weakest = np.abs(own[:, inside > 0]).min(axis=1, keepdims=True)
    cross = (-CROSS_SHARE * weakest * np.sign(own) * inside)[:, :, None] * _shares(values * inside)[:, None]
    return np.asarray(own[:, :, None] * _OWN + cross * (1 - _OWN))
