"""Newton's method for logit and probit. Unlike a plain fit, it copes with outcomes that separate."""

from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from capri_workbench.sensitivity.meta.terms import Array

Link = Literal["logit", "probit"]
# A normal prior with a standard deviation of 5 on each scaled coefficient.
WEAK_PENALTY = 1 / 25
_ITERATIONS = 30


class Optimum(NamedTuple):
    """`scores` and `weights` are each draw's first and negative second derivative."""

    estimates: Array
    information: Array
    deviance: float
    scores: Array
    weights: Array
    has_converged: bool


def probability(index: Array, link: Link) -> Array:
    return np.asarray(special.expit(index) if link == "logit" else special.ndtr(index))


def log_probability(index: Array, link: Link) -> Array:
    return np.asarray(special.log_expit(index) if link == "logit" else special.log_ndtr(index))


def mills_ratio(index: Array) -> Array:
    """The normal density over its distribution function, in a form that holds in both tails."""
    return np.asarray(np.sqrt(2 / np.pi) / special.erfcx(-index / np.sqrt(2)))


def maximise(matrix: Array, outcome: Array, link: Link, penalty: float, start: Array) -> Optimum:
    signs = 2 * outcome - 1

    def deviance(at: Array) -> float:
        return float(-2 * log_probability(signs * (matrix @ at), link).sum() + penalty * at @ at)

    estimates, reached = start, deviance(start)
    for _ in range(_ITERATIONS):
        index = signs * (matrix @ estimates)
        slopes = special.expit(-index) if link == "logit" else mills_ratio(index)
        weights = slopes * (1 - slopes if link == "logit" else slopes + index)
        weighted = matrix * np.sqrt(weights)[:, None]
        information = weighted.T @ weighted + penalty * np.eye(len(start))
        # Without a penalty, a likelihood that has no maximum turns flat on the way to infinity.
        is_flat = not penalty and np.linalg.eigvalsh(information)[0] < 1e-7
        if is_flat:
            break
        step = np.linalg.solve(information, matrix.T @ (signs * slopes) - penalty * estimates)
        if np.abs(step).max() < 1e-6:
            return Optimum(estimates + step, information, reached, signs * slopes, weights, True)
        while (tried := deviance(estimates + step)) > reached + 1e-8 and np.abs(step).max() > 1e-12:
            step /= 2
        estimates, reached = estimates + step, tried
    return Optimum(estimates, information, reached, signs * slopes, weights, False)
