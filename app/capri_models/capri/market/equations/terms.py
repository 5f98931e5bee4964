"""The functional form that supply and demand share."""

import math
from collections.abc import Callable
from typing import Any

from capri_models.capri.region import Array


def response(elasticities: Array, driver: Callable[[int], Any]) -> Any:
    """The product of each product's driver to the power of its elasticity."""
    return math.prod(driver(other) ** power for other, power in enumerate(elasticities.tolist()) if power)
