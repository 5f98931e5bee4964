"""Stepwise linearisation: a curve of marginal value or cost becomes steps of constant price."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.environ as pyo

from capri_models.landuse.world import Key

# An elasticity up to this size means a fixed demand, or a constant supply price.
INELASTIC = 0.05
# The steps reach from this fraction to this multiple of the reference price.
PRICE_REACH = 12.0
QUANTITY_REACH = 20.0
LINEAR_STEPS = 10


class Step(NamedTuple):
    width: float
    price: float


class Grid(NamedTuple):
    """Price steps that start at the relative size `first` and widen away from the reference price."""

    first: float
    widening: float

    def ratios(self) -> list[float]:
        offsets, size = [0.0], self.first
        while offsets[-1] < math.log(PRICE_REACH):
            offsets.append(min(offsets[-1] + size, math.log(PRICE_REACH)))
            size *= self.widening
        return [math.exp(-offset) for offset in offsets[:0:-1]] + [math.exp(offset) for offset in offsets]


FINE = Grid(0.01, 1.2)
# For costs that are a small part of a product's price.
COARSE = Grid(0.02, 1.6)


def stepwise(marginal: Callable[[float], float], breakpoints: Sequence[float]) -> list[Step]:
    """One step between each two quantities, at the curve's price in its middle."""
    return [Step(right - left, marginal((left + right) / 2)) for left, right in pairwise(breakpoints)]


def linear(intercept: float, rise: float, count: int = LINEAR_STEPS) -> list[Step]:
    """A straight line over the quantities 0 to 1, whose area is quadratic."""
    count = count if rise else 1
    return stepwise(lambda quantity: intercept + rise * quantity, [n / count for n in range(count + 1)])


def constant_elasticity(price: float, elasticity: float, grid: Grid, end: float = math.inf) -> list[Step]:
    """A curve through `price` at the quantity 1: demand if `elasticity` is negative, else supply.

    Beyond the grid the price stays flat: demand runs down to zero, and supply up to `end`.
    """
    if abs(elasticity) <= INELASTIC or not price:
        return [Step(end, price)]

    def marginal(quantity: float) -> float:
        return float(price * min(quantity ** (1 / elasticity), PRICE_REACH))

    quantities = sorted(ratio**elasticity for ratio in grid.ratios())
    breakpoints = [0.0, *(q for q in quantities if 1 / QUANTITY_REACH < q < QUANTITY_REACH)]
    steps = stepwise(marginal, breakpoints)
    if elasticity > 0:
        steps.append(Step(end - breakpoints[-1], marginal(breakpoints[-1])))
    return steps


def add_curves(
    m: Any, name: str, curves: Mapping[Key, list[Step]], quantity: Callable[..., Any], unit: str
) -> None:
    """Tie `quantity(*key)` to the steps of each curve, stretched by the parameter `<name>_SCALE`.

    `<name>_AREA` is the area under all of them. The curves are convex, so steps fill in their order,
    and the steps' bounds do the work of a convexity equation.
    """
    scale = pyo.Param(list(curves), mutable=True, initialize=1.0, within=pyo.Reals)
    m.add_component(f"{name}_SCALE", scale)
    steps = {(*key, number): step for key, curve in curves.items() for number, step in enumerate(curve)}

    def bounds(m: Any, *index: Any) -> tuple[float, Any]:
        width = steps[index].width
        return 0.0, width * scale[index[:-1]] if width < math.inf else None

    taken = pyo.Var(list(steps), bounds=bounds, doc=f"Quantity on each step [{unit}]")
    m.add_component(f"{name}_STEP", taken)

    def identity(m: Any, *key: str) -> Any:
        return sum(taken[*key, number] for number in range(len(curves[key]))) == quantity(*key)

    doc = f"The steps add up to the quantity [{unit}]"
    m.add_component(f"{name}_IDENTITY", pyo.Constraint(list(curves), rule=identity, doc=doc))
    area = sum(step.price * taken[index] for index, step in steps.items())
    m.add_component(f"{name}_AREA", pyo.Expression(expr=area, doc="Area under the curves [1000 USD]"))
