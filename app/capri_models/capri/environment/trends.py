"""Exponential trends of emissions per unit of product, for one country."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from capri_models.capri.region import Array
from capri_models.capri.sets import ACTIVITIES
from capri_models.capri.solving.programme import Programme

LARGEST_RATE = 0.05  # a year
PRIOR_WEIGHT = 10.0  # squared years; a rate of zero counts as much as five years of data


class TrendEstimation:
    """log(intensity) = level + rate * (year - the mean of its years). Levels come first, then rates."""

    def __init__(self, years: Array, intensities: Array) -> None:
        """`intensities` has a row a year and a column for each of ACTIVITIES, with 0 where there is none."""
        fitted = np.flatnonzero(intensities.any(axis=0))
        self.activities = tuple(ACTIVITIES[position] for position in fitted)
        self.names = [f"{term}_{activity}" for term in ("LEVEL", "RATE") for activity in self.activities]
        self._known = intensities[:, fitted] > 0
        self._logs = np.log(np.where(self._known, intensities[:, fitted], 1.0))
        self._centres = years @ self._known / self._known.sum(axis=0)
        self._times = (years[:, None] - self._centres) * self._known

    def state(self, m: Any, terms: Sequence[Any]) -> None:
        import pyomo.core as pyo

        levels, rates = terms[: len(self.activities)], terms[len(self.activities) :]
        times, logs = self._times.tolist(), self._logs.tolist()
        m.misfit = pyo.Expression(
            expr=sum(
                (levels[a] + rates[a] * times[t][a] - logs[t][a]) ** 2 for t, a in np.argwhere(self._known)
            ),
            doc="Squared distance from the logarithms of the intensities [-]",
        )
        m.prior = pyo.Expression(
            expr=PRIOR_WEIGHT * sum(rate**2 for rate in rates), doc="Squared distance from no trend [-]"
        )
        m.loss = pyo.Objective(expr=(m.misfit + m.prior) / 2, doc="Penalised least squares [-]")

    def programme(self) -> Programme:
        curvature = np.concatenate([self._known.sum(axis=0), (self._times**2).sum(axis=0) + PRIOR_WEIGHT])
        # A level is a mean of logarithms, so its bound never binds.
        bounds = np.repeat([np.abs(self._logs).max() + 1, LARGEST_RATE], len(self.activities))
        return Programme(
            hessian=np.diag(curvature),
            gradient=-np.concatenate([self._logs.sum(axis=0), (self._times * self._logs).sum(axis=0)]),
            rows=np.zeros((0, len(bounds))),
            limits=np.zeros(0),
            lower=-bounds,
            upper=bounds,
            state=self.state,
        )

    def coefficients(self, terms: Array, base_year: int) -> tuple[Array, Array]:
        """The fitted intensities of the base year, and their rates of change."""
        levels, rates = np.split(terms, 2)
        return np.exp(levels + rates * (base_year - self._centres)), rates
