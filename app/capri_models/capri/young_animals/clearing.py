"""The square linear system that clears a block's markets for young animals."""

import numpy as np

from capri_models.capri.region import Array


def clearing_prices(slopes: Array, surplus: Array, volumes: Array) -> Array:
    """The price changes dp with slopes · dp + surplus = 0, for each column of `surplus`.

    Each market is measured against its volume. A market that nothing responds to keeps its price.
    """
    weights = np.divide(1.0, volumes, out=np.zeros_like(volumes), where=volumes > 0)[:, None]
    return np.asarray(np.linalg.lstsq(weights * slopes, -weights * surplus, rcond=1e-11)[0])
