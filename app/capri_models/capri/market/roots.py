"""Two ways to the root of a square system. Each returns its last point, converged or not."""

from collections.abc import Callable

import numpy as np

from capri_models.capri.region import Array

Function = Callable[[Array], Array]

MAX_STEPS = 100
LONGEST_STEP = 1.0
HALVINGS = 6
DIFFERENCE = 1e-7


def newton(residuals: Function, jacobian: Function, point: Array, tolerance: float) -> Array:
    """Newton's method with backtracking."""
    errors = residuals(point)
    for _ in range(MAX_STEPS):
        if not np.abs(errors).max() > tolerance:
            break
        try:
            step = np.asarray(np.linalg.solve(jacobian(point), -errors), float)
        except np.linalg.LinAlgError:
            break
        point, errors = _backtrack(residuals, point, errors, step)
    return point


def broyden(residuals: Function, point: Array, tolerance: float) -> Array:
    """Broyden's method. It needs no derivatives: it starts from differences, and again when it stalls."""
    errors, inverse = residuals(point), None
    for _ in range(3 * MAX_STEPS):
        if not np.abs(errors).max() > tolerance:
            break
        if inverse is None:
            moved = np.array([residuals(point + move) for move in DIFFERENCE * np.eye(len(point))])
            try:
                inverse = np.linalg.inv((moved - errors).T / DIFFERENCE)
            except np.linalg.LinAlgError:
                break
        new_point, new_errors = _backtrack(residuals, point, errors, -inverse @ errors)
        if new_errors @ new_errors < errors @ errors:
            step, predicted = new_point - point, inverse @ (new_errors - errors)
            inverse += np.outer(step - predicted, step @ inverse) / (step @ predicted)
        else:
            inverse = None
        point, errors = new_point, new_errors
    return point


def _backtrack(residuals: Function, point: Array, errors: Array, step: Array) -> tuple[Array, Array]:
    """The shortest step is taken even if it is no better, as that carries the point over a quota's kink."""
    step = step * min(1.0, LONGEST_STEP / np.abs(step).max())
    for halving in range(HALVINGS):
        trial = point + step / 2**halving
        trial_errors = residuals(trial)
        if trial_errors @ trial_errors < errors @ errors:
            break
    return trial, trial_errors
