"""The square linear system that clears a block's markets for young animals."""

from collections.abc import Callable

import numpy as np

from capri_models.capri.region import Array

_MAX_STEPS, _MAX_CUTS = 40, 8


def clearing_prices(slopes: Array, surplus: Array, volumes: Array) -> Array:
    """The price changes dp with slopes · dp + surplus = 0, for each column of `surplus`.

    Each market is measured against its volume. A market that nothing responds to keeps its price.
    """
    weights = np.divide(1.0, volumes, out=np.zeros_like(volumes), where=volumes > 0)[:, None]
    return np.asarray(np.linalg.lstsq(weights * slopes, -weights * surplus, rcond=1e-11)[0])


def imbalances(surplus: Array, volumes: Array) -> Array:
    return np.asarray(np.abs(surplus) / np.where(volumes > 0, volumes, 1.0))


def search_prices(
    respond: Callable[[Array], tuple[Array, Array]],
    changes: Array,
    prices: Array,
    volumes: Array,
    tolerance: float,
) -> Array:
    """A slower way to the price changes, for when activities drop out and the linear system overshoots.

    `respond` gives the surplus and its slopes. At the baseline's `prices`, the surplus is the gradient of a
    convex function, the farms' profit less the value of the net trade. Each step goes down it.
    """
    surplus, slopes = respond(changes)
    for _ in range(_MAX_STEPS):
        gap = float(imbalances(surplus, volumes).max())
        if gap <= tolerance:
            break
        damped = slopes + 0.1 * min(gap, 1.0) * np.diag(volumes)
        step = clearing_prices(damped, surplus[:, None], volumes).ravel()
        descent = -float((prices * surplus) @ step)
        for _ in range(_MAX_CUTS):
            trial = changes + step
            surplus, slopes = respond(trial)
            ascent = float((prices * surplus) @ step)
            if ascent <= 0.1 * descent:
                break
            cut = min(max(descent / (descent + ascent), 0.2), 0.8)
            step, descent = cut * step, cut * descent
        changes = trial
    return changes
