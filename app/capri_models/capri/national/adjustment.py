"""Weighted least squares under one equation for each of many small blocks.

Yield identities, market balances and land balances all have this form.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from capri_models.capri.region import Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Adjustment:
    """Minimise the sum of ((x - prior) / spread)^2, with signs'x = total in each block, and x >= lower.

    The matrices have one row a block. A figure with a spread of zero stays at its prior.
    """

    names: list[tuple[str, str]]  # each block's region, and what it balances
    priors: Array
    spreads: Array
    signs: Array
    totals: Array
    lower: Array

    def state(self, model: Any, block: int, x: list[Any]) -> None:
        """Add one block's equations to a Pyomo model, given an expression for each figure."""
        import pyomo.core as pyo

        priors, spreads, signs = (array[block].tolist() for array in (self.priors, self.spreads, self.signs))
        model.distance = pyo.Objective(
            expr=sum(((x[i] - priors[i]) / spread) ** 2 for i, spread in enumerate(spreads) if spread) / 2,
            doc="Distance from the priors, in units of their spreads",
        )
        surplus = sum(sign * figure for sign, figure in zip(signs, x, strict=True)) - float(
            self.totals[block]
        )
        model.identity = pyo.Constraint(
            expr=surplus / float(self.norms[block]) == 0, doc="The block's figures add up to its total"
        )

    # The solvers work on z = (x - prior) / spread: minimise z'z / 2 with slopes'z = gap and z >= floor.

    @cached_property
    def norms(self) -> Array:
        norms = np.linalg.norm(self.signs * self.spreads, axis=1)
        return np.where(norms > 0, norms, 1.0)

    @cached_property
    def slopes(self) -> Array:
        return self.signs * self.spreads / self.norms[:, None]

    @cached_property
    def gaps(self) -> Array:
        gaps: Array = (self.totals - (self.signs * self.priors).sum(axis=1)) / self.norms
        return np.where(self.slopes.any(axis=1), gaps, 0.0)

    @cached_property
    def floors(self) -> Array:
        room = np.full(self.priors.shape, -np.inf)
        np.divide(self.lower - self.priors, self.spreads, out=room, where=self.spreads > 0)
        return room

    def steps_at(self, multipliers: Array) -> Array:
        """The z that is optimal if the equations have these Lagrange multipliers."""
        return np.maximum(self.floors, self.slopes * multipliers[:, None])

    def infeasible(self) -> list[tuple[str, str]]:
        """The blocks whose total no figures within the bounds can meet."""
        least = (self.slopes * np.where(self.slopes > 0, self.floors, 0.0)).sum(axis=1)
        stuck = ~(self.slopes < 0).any(axis=1) & (least > self.gaps + 1e-12)
        return [self.names[block] for block in np.flatnonzero(stuck).tolist()]
