"""A fitted equation: its predictions, its coefficients in the factors' own units, and its curves."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special, stats

from capri_workbench.sensitivity.findings import Coefficient, Curve
from capri_workbench.sensitivity.meta.likelihood import Link, probability
from capri_workbench.sensitivity.meta.terms import Array, Space, Term, expand

_CURVE_POINTS = 25


@dataclass(frozen=True, eq=False)
class Equation:
    """`freedom` is that of Student's t. A `degenerate` one fits exactly, so that its errors mean nothing."""

    space: Space
    terms: list[Term]
    estimates: Array
    covariance: Array
    link: Link | None = None
    freedom: float = math.inf
    is_degenerate: bool = False

    @cached_property
    def factors(self) -> list[str]:
        return list(dict.fromkeys(self.space.columns[at].factor for _, at in sorted(self.terms) if at))

    def index(self, points: Array) -> Array:
        form = np.zeros((points.shape[1], points.shape[1]))
        form[tuple(np.array(self.terms).T)] = self.estimates
        return np.asarray(np.einsum("ij,ji->i", points, form @ points.T))

    def predict(self, points: Array) -> Array:
        return self._response(self.index(points))

    def coefficients(self, step: str = "") -> list[Coefficient]:
        convert = self.space.to_own_units(self.terms)
        errors = _deviations(convert, self.covariance)
        if self.is_degenerate:
            errors[:] = math.nan
        return [
            tested(self.space.name(term), estimate, error, self.freedom, step)
            for term, estimate, error in zip(self.terms, convert @ self.estimates, errors, strict=True)
        ]

    def curve(self, factor: str) -> Curve:
        """The other factors stay at their means, and the other choices at their shares."""
        seen = np.unique(self.space.values[factor])
        options = self.space.choices.get(factor)
        x = seen if options else np.linspace(seen[0], seen[-1], _CURVE_POINTS)
        matrix = expand(self.space.encode({factor: x}, len(x)), self.terms)
        index = matrix @ self.estimates
        margin = stats.t.ppf(0.975, self.freedom) * _deviations(matrix, self.covariance)
        y, low, high = (self._response(line).tolist() for line in (index, index - margin, index + margin))
        if options:
            labels = [options[int(at)] for at in seen]
            return Curve(factor, [float(at) for at in range(len(seen))], y, low, high, labels)
        return Curve(factor, x.tolist(), y, low, high, [])

    def _response(self, index: Array) -> Array:
        return probability(index, self.link) if self.link else index


def tested(term: str, estimate: float, error: float, freedom: float, step: str) -> Coefficient:
    p_value = 2 * special.stdtr(freedom, -abs(estimate) / error) if error > 0 else math.nan
    return Coefficient(term, float(estimate), float(error), float(p_value), step)


def _deviations(combinations: Array, covariance: Array) -> Array:
    return np.asarray(np.sqrt(np.maximum(((combinations @ covariance) * combinations).sum(axis=1), 0)))
