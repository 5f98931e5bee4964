"""The form in which every problem reaches a solver."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from capri_models.capri.region import Array


class NotSolved(Exception):
    """The message says what the solver reported."""


class Solution(NamedTuple):
    values: Array
    duals: Array  # of the rows: what one more unit of each limit is worth


@dataclass(frozen=True, kw_only=True, eq=False)
class Programme:
    """Minimise gradient'x + x'hessian x / 2, with rows x <= limits and lower <= x <= upper.

    `state` adds the same objective and rows to a Pyomo model, given an expression for each element of x.
    """

    hessian: Array
    gradient: Array
    rows: Array
    limits: Array
    lower: Array
    upper: Array
    state: Callable[[Any, Sequence[Any]], None]

    def natural_scale(self) -> Array:
        """Units of x in which the Hessian's diagonal is 1. In the data it spans twelve powers of ten."""
        diagonal = self.hessian.diagonal()
        return 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))

    def around(self, origin: Array, scale: Array) -> "Programme":
        """The same problem in the step s, where x = origin + scale * s."""

        def state(model: Any, steps: Sequence[Any]) -> None:
            terms = zip(origin.tolist(), scale.tolist(), steps, strict=True)
            self.state(model, [start + unit * step for start, unit, step in terms])

        return replace(
            self,
            hessian=self.hessian * np.outer(scale, scale),
            gradient=(self.gradient + self.hessian @ origin) * scale,
            rows=self.rows * scale,
            limits=self.limits - self.rows @ origin,
            lower=(self.lower - origin) / scale,
            upper=(self.upper - origin) / scale,
            state=state,
        )
