"""Bought feed: fixed amounts for each animal, at prices that follow the market."""

import numpy as np

from capri_models.capri.market.products import FEED_PRODUCTS, PRODUCTS
from capri_models.capri.region import Array, Region

FEED_PRICES = {"FCER": 155.0, "FPRO": 300.0, "FMIL": 1800.0}  # EUR/t in the baseline; assumed

_SHARES = np.array([[FEED_PRODUCTS[feed].get(product, 0.0) for product in PRODUCTS] for feed in FEED_PRICES])


def feed_bill(region: Region) -> Array:
    """What each activity (row) spends on each market product (column) in the baseline [EUR per unit]."""
    by_feed = np.column_stack([price * region.feed(feed) for feed, price in FEED_PRICES.items()])
    return np.asarray(by_feed @ _SHARES)
