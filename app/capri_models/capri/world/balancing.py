"""The trade matrix that is closest both to a prior and to targets for production and use.

It minimises D(flows, prior) + WEIGHT * (D(production, target) + D(use, target)), where
D(a, b) = sum(a * log(a / b) - a + b). The optimum is the prior times one factor for each exporter and one
for each importer. The unknowns are their logarithms, as [product, exporters and then importers].
"""

import numpy as np

from capri_models.capri.market.baseline import ratio
from capri_models.capri.market.roots import newton
from capri_models.capri.region import Array

WEIGHT = 4.0
MAX_SWEEPS = 500


class Balancing:
    def __init__(self, prior: Array, production: Array, use: Array) -> None:
        self._prior, self._blocs = prior, prior.shape[1]
        self._targets = np.concatenate([production, use]).T

    def flows(self, factors: Array) -> Array:
        return np.asarray(
            self._prior * np.exp(factors[:, : self._blocs, None] + factors[:, None, self._blocs :])
        )

    def residuals(self, factors: Array) -> Array:
        """The conditions of the optimum."""
        flows = self.flows(factors)
        reached = ratio(np.hstack([flows.sum(axis=2), flows.sum(axis=1)]), self._targets)
        return np.asarray(factors / WEIGHT + np.log(np.where(reached > 0, reached, 1.0)))

    def by_scaling(self, start: Array, tolerance: float) -> Array:
        """Rows and columns in turn, as in the RAS method."""
        factors, errors = start.copy(), self.residuals(start)
        for _ in range(MAX_SWEEPS):
            if np.abs(errors).max() <= tolerance:
                break
            for side in (slice(self._blocs), slice(self._blocs, None)):
                factors[:, side] -= errors[:, side] / (1 + 1 / WEIGHT)
                errors = self.residuals(factors)
        return factors

    def by_newton(self, start: Array, tolerance: float) -> Array:
        products = zip(self._prior[:, None], self._targets[:, :, None], start, strict=True)
        return np.array(
            [
                Balancing(prior, *np.split(targets, 2))._newton_for_one(factors, tolerance)
                for prior, targets, factors in products
            ]
        )

    def _newton_for_one(self, start: Array, tolerance: float) -> Array:
        def jacobian(factors: Array) -> Array:
            (flows,) = self.flows(factors[None])
            links = np.block([[np.zeros_like(flows), flows], [flows.T, np.zeros_like(flows)]])
            totals = links.sum(axis=1)
            return np.asarray(ratio(links, totals[:, None]) + np.diag(1 / WEIGHT + (totals > 0)))

        return newton(lambda factors: self.residuals(factors[None])[0], jacobian, start, tolerance)
