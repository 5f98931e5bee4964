"""CES and CET nests in calibrated share form: prices and volumes are 1 at the point of reference.

A CET nest is a CES nest with a negative elasticity.
"""

from collections.abc import Iterable
from math import factorial
from typing import Any

from pyomo.environ import exp, log

NEAR_COBB_DOUGLAS = 0.01
SERIES_TERMS = 7


def price_equation(index: Any, parts: Iterable[tuple[Any, Any]], elasticity: float) -> Any:
    """`index` is the unit cost, or unit revenue, of `parts`: pairs of value share and price."""
    parts = list(parts)
    power = 1 - elasticity
    if elasticity == 0 or len(parts) == 1:
        return index == sum(share * price for share, price in parts)
    if power == 0:
        return index == exp(sum(share * log(price) for share, price in parts))
    if abs(power) < NEAR_COBB_DOUGLAS:  # The usual form loses its digits as 1 / power grows.
        return exp(sum(share * _box_cox(log(price / index), power) for share, price in parts)) == 1
    return index == sum(share * price**power for share, price in parts) ** (1 / power)


def component(volume: Any, index: Any, price: Any, elasticity: float) -> Any:
    """The volume of the part that has `price`, in a bundle of `volume` whose price is `index`."""
    if elasticity == 0:
        return volume
    if elasticity == 1:
        return volume * index / price
    return volume * (index / price) ** elasticity


def complementary(first: Any, second: Any) -> Any:
    """Neither is negative and one is zero (Fischer and Burmeister). Both should be of order 1."""
    return 1 + first + second == 1 + (first**2 + second**2 + 1e-30) ** 0.5


def _box_cox(logarithm: Any, power: float) -> Any:
    """(exp(power * logarithm) - 1) / power, as a series."""
    return sum(power ** (n - 1) / factorial(n) * logarithm**n for n in range(1, SERIES_TERMS + 1))


def signed_equation(left: Any, right: Any) -> Any:
    """For sides that may both be zero. Residuals are relative to the largest term, here at least 1."""
    return 1 + left == 1 + right
