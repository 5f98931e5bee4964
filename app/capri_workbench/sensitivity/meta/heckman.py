"""Heckman's two steps, for an outcome that is seen only where a decision was yes."""

import math
from dataclasses import dataclass

import numpy as np
from statsmodels.regression.linear_model import OLS

from capri_workbench.sensitivity.findings import Coefficient
from capri_workbench.sensitivity.meta.equation import Equation, tested
from capri_workbench.sensitivity.meta.likelihood import mills_ratio
from capri_workbench.sensitivity.meta.regression import fit_number, require_draws
from capri_workbench.sensitivity.meta.selection import EXACT, independent, select_for_number
from capri_workbench.sensitivity.meta.terms import Array, Space, expand
from capri_workbench.sensitivity.study import Terms


@dataclass(frozen=True)
class TwoSteps:
    """Without `mills`, there was nothing to correct. `rho` is as estimated, and may lie beyond 1."""

    decision: Equation
    outcome: Equation
    mills: Coefficient | None = None
    rho: float = math.nan
    sigma: float = math.nan

    def predict(self, decision_points: Array, points: Array) -> Array:
        """The outcome to expect, given that it is seen."""
        weight = self.mills.estimate if self.mills else 0.0
        return self.outcome.predict(points) + weight * mills_ratio(self.decision.index(decision_points))


def second_step(
    decision: Equation, decision_points: Array, space: Space, points: Array, outcome: Array, kind: Terms
) -> TwoSteps:
    """All three arrays cover the draws in which the outcome is seen."""
    require_draws(space, len(points), more_terms=1)
    if decision.is_degenerate:
        return TwoSteps(decision, fit_number(space, points, outcome, kind))
    index = decision.index(decision_points)
    mills = mills_ratio(index)
    terms = select_for_number(space, points, outcome, kind, forced=mills)
    matrix = np.column_stack([expand(points, terms), mills])
    if len(terms) not in independent(matrix):
        return TwoSteps(decision, fit_number(space, points, outcome, kind))
    fit = OLS(outcome, matrix, hasconst=True).fit(method="qr")
    if fit.ssr <= EXACT * fit.centered_tss:
        return TwoSteps(decision, fit_number(space, points, outcome, kind))

    weight, shrinkage = float(fit.params[-1]), mills * (mills + index)
    sigma = math.sqrt(fit.ssr / len(outcome) + weight**2 * shrinkage.mean())
    rho = weight / sigma
    # A correlation beyond 1 could make variances negative. It is cut to 1, and sigma follows.
    sigma = max(sigma, abs(weight))
    # Selection makes the errors' variance differ by draw, and the ratio is itself an estimate.
    through_ratio = (matrix.T * shrinkage) @ expand(decision_points, decision.terms)
    spread = (matrix.T * (sigma**2 - weight**2 * shrinkage)) @ matrix
    spread += weight**2 * through_ratio @ decision.covariance @ through_ratio.T
    covariance = fit.normalized_cov_params @ spread @ fit.normalized_cov_params
    return TwoSteps(
        decision,
        Equation(space, terms, fit.params[:-1], covariance[:-1, :-1]),
        tested("inverse Mills ratio", weight, math.sqrt(max(covariance[-1, -1], 0)), math.inf, "outcome"),
        rho,
        sigma,
    )
