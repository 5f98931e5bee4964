"""Least squares, logit and probit, each with the selection of its terms."""

import numpy as np
from statsmodels.discrete.discrete_model import Logit, Probit
from statsmodels.regression.linear_model import OLS

from capri_workbench.sensitivity.meta.equation import Equation
from capri_workbench.sensitivity.meta.likelihood import WEAK_PENALTY, Link, maximise
from capri_workbench.sensitivity.meta.selection import EXACT, select_for_number, select_for_yes_no
from capri_workbench.sensitivity.meta.terms import Array, NoFit, Space, expand
from capri_workbench.sensitivity.study import Terms


def fit_number(space: Space, points: Array, outcome: Array, kind: Terms) -> Equation:
    require_draws(space, len(points))
    terms = select_for_number(space, points, outcome, kind)
    mean = outcome.mean()
    fit = OLS(outcome - mean, expand(points, terms), hasconst=True).fit(method="qr")
    estimates = fit.params.copy()
    estimates[0] += mean
    is_exact = bool(fit.ssr <= EXACT * fit.centered_tss)
    return Equation(space, terms, estimates, fit.cov_params(), freedom=fit.df_resid, is_degenerate=is_exact)


def fit_yes_no(space: Space, points: Array, outcome: Array, kind: Terms, link: Link) -> Equation:
    """Where the factors separate yes from no, the likelihood has no maximum, so a penalty is added."""
    require_draws(space, len(points))
    terms = select_for_yes_no(space, points, outcome, kind, link)
    matrix = expand(points, terms)
    penalised = maximise(matrix, outcome, link, WEAK_PENALTY, np.zeros(len(terms)))
    plain = maximise(matrix, outcome, link, 0.0, penalised.estimates)
    if not plain.has_converged:
        covariance = np.linalg.inv(penalised.information).astype(float)
        return Equation(space, terms, penalised.estimates, covariance, link, is_degenerate=True)
    model = (Logit if link == "logit" else Probit)(outcome, matrix, check_rank=False)
    fit = model.fit(start_params=plain.estimates, disp=False)
    return Equation(space, terms, fit.params, fit.cov_params(), link)


def require_draws(space: Space, count: int, more_terms: int = 0) -> None:
    needed = len(space.columns) + more_terms + 2
    if count < needed:
        raise NoFit(
            f"Too few draws have a value: {count}, where these factors need at least {needed}. "
            "Run more draws, or fix some factors."
        )
