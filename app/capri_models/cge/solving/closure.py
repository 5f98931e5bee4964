"""The compiled equations under one choice of active equations and fixed variables."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from capri_models.cge.solving.outcomes import Floats, Indices
from capri_models.cge.solving.tape import Tape

# An unknown counts as at least this large, or rounding noise around zero would be measured against itself.
SMALLEST_MAGNITUDE = 1e-3
ROOM_KEPT = 0.2


@dataclass(frozen=True)
class Point:
    inputs: Floats
    residuals: Floats
    sizes: Floats
    partials: Floats

    @property
    def scaled(self) -> Floats:
        """Infinite where an equation is undefined."""
        scaled = np.full(len(self.residuals), np.inf)
        np.divide(self.residuals, self.sizes, out=scaled, where=np.isfinite(self.residuals))
        return scaled

    @property
    def worst(self) -> float:
        return float(np.abs(self.scaled).max(initial=0.0))


@dataclass(frozen=True)
class Closure:
    tape: Tape
    rows: Indices  # the active equations
    columns: Indices  # the unknowns
    lower_bounds: Floats  # of the unknowns
    pattern: sparse.csr_array

    def magnitudes(self, inputs: Floats) -> Floats:
        return np.maximum(np.abs(inputs[self.columns]), SMALLEST_MAGNITUDE)

    def at(self, inputs: Floats, offset: Floats | float = 0.0) -> Point:
        """`offset` is what the residuals should be, where that is not zero."""
        magnitudes = np.abs(inputs)
        magnitudes[self.columns] = self.magnitudes(inputs)
        found = self.tape.evaluate(inputs, magnitudes)
        return Point(inputs, found.residuals[self.rows] - offset, found.sizes[self.rows], found.partials)

    def jacobian(self, point: Point) -> sparse.csr_array:
        return self.tape.jacobian(point.partials)[self.rows][:, self.columns]

    def scaled_jacobian(self, point: Point) -> sparse.csr_array:
        """Scaled residuals by relative changes of the unknowns, without entries that are zero."""
        matrix = self.jacobian(point)
        matrix.data *= self.magnitudes(point.inputs)[matrix.indices] / np.repeat(
            point.sizes, np.diff(matrix.indptr)
        )
        matrix.eliminate_zeros()
        return matrix

    def moved(self, inputs: Floats, step: Floats) -> Floats:
        """Takes the step, but bends it for each unknown that would go most of the way to its lower bound."""
        now = inputs[self.columns]
        new = now + step
        room = np.maximum(now - self.lower_bounds, 0.0)
        close = step < -(1 - ROOM_KEPT) * room
        left = ROOM_KEPT * room[close]
        new[close] = self.lower_bounds[close] + left * (room[close] - left) / -step[close]
        result = inputs.copy()
        result[self.columns] = new
        return result
