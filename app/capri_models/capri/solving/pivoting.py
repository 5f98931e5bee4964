"""The fast path: guess which bounds and rows bind, solve that linear system, and correct the guess."""

import numpy as np

from capri_models.capri.region import Array
from capri_models.capri.solving.programme import Programme, Solution

MAX_PIVOTS = 30
_SLACK = 1e-11  # in units in which the Hessian's diagonal and each row's length are 1


def pivot(programme: Programme, start: Solution) -> Solution | None:
    """The optimum of a convex programme whose only bounds are x >= 0, or None where pivoting finds none.

    A returned point meets the optimality conditions. `start` gives the first guess.
    """
    scale = programme.natural_scale()
    rows = programme.rows * scale
    lengths = _lengths(rows)
    rows /= lengths[:, None]
    size, count = len(scale), len(rows)
    system = np.zeros((size + count, size + count))
    system[:size, :size] = programme.hessian * np.outer(scale, scale)
    system[:size, size:], system[size:, :size] = rows.T, -rows
    constant = np.concatenate([programme.gradient * scale, programme.limits / lengths])
    slack = _SLACK * max(1.0, np.abs(constant).max())

    # Levels and duals z >= 0 are complementary to losses and slacks w = system z + constant >= 0.
    positive = np.concatenate(start) > 0
    if not positive.any():
        positive[:] = True
    for _ in range(MAX_PIVOTS):
        z = np.zeros(size + count)
        try:
            z[positive] = np.linalg.solve(system[positive][:, positive], -constant[positive])
        except np.linalg.LinAlgError:
            return None
        w = system @ z + constant
        wrong = np.where(positive, z, w) < -slack
        if not wrong.any():
            if not np.abs(w[positive]).max(initial=0.0) <= slack:
                return None
            z = np.maximum(z, 0.0)
            return Solution(z[:size] * scale, z[size:] / lengths)
        positive ^= wrong
    return None


def response(programme: Programme, solution: Solution) -> Array:
    """dx/dm = Q⁻¹ - Q⁻¹A'(AQ⁻¹A')⁻¹AQ⁻¹ for margins m, over the positive levels and the binding rows A."""
    free = solution.values > 0
    scale = programme.natural_scale()[free]
    units = np.outer(scale, scale)
    inverse = np.linalg.inv(programme.hessian[free][:, free] * units)
    rows = programme.rows[solution.duals > 0][:, free] * scale
    rows /= _lengths(rows)[:, None]
    through = rows @ inverse
    if len(rows):
        # Binding rows may repeat each other, as a quota and the fodder balance do with only one animal.
        inverse -= through.T @ np.linalg.pinv(through @ rows.T, 1e-12, hermitian=True) @ through
    matrix = np.zeros_like(programme.hessian)
    matrix[np.ix_(free, free)] = inverse * units
    return matrix


def _lengths(rows: Array) -> Array:
    lengths = np.sqrt((rows * rows).sum(axis=1))
    return np.where(lengths > 0, lengths, 1.0)
