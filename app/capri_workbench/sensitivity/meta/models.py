"""Each kind of meta-model, from one indicator's values to its coefficients, fit and notes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import Coefficient
from capri_workbench.sensitivity.meta.equation import Equation
from capri_workbench.sensitivity.meta.heckman import TwoSteps, second_step
from capri_workbench.sensitivity.meta.likelihood import Link
from capri_workbench.sensitivity.meta.regression import fit_number, fit_yes_no
from capri_workbench.sensitivity.meta.selection import MAX_SECOND_ORDER_TERMS, independent
from capri_workbench.sensitivity.meta.terms import Array, NoFit, Rows, Space
from capri_workbench.sensitivity.meta.validation import cross_validate, number_measures, yes_no_measures
from capri_workbench.sensitivity.study import Indicator

Folds = NDArray[np.int64]
_FEWEST_OF_A_CLASS = 3
# The other factors explain 95% of such a factor's variance.
_HIGH_INFLATION = 20
_SEPARATION = (
    "The factors separate yes from no perfectly, at least for some of the draws, as a fixed threshold does. "
    "Such coefficients have no finite estimate. Those shown are held back by a weak penalty: their signs and "
    "ratios tell where the boundary lies, but their size is arbitrary, and they have no standard errors."
)


@dataclass(frozen=True)
class Fitted:
    """`predicted` is cross-validated, and covers `rows`."""

    equation: Equation
    rows: Rows
    predicted: Array | None
    coefficients: list[Coefficient]
    measures: dict[str, float]
    notes: list[str]


def model_number(indicator: Indicator, design: Design, values: Array, folds: Folds) -> Fitted:
    rows = np.isfinite(values)
    require_variation(values[rows])
    space, points, notes = _columns(design, rows, design.drawn)

    def fit(within: Rows) -> Equation:
        return fit_number(space, points[rows & within], values[rows & within], indicator.terms)

    equation = fit(rows)
    predicted = cross_validate(folds, rows, lambda train, test: fit(train).predict(points[test]))
    measures = number_measures(values[rows], equation.predict(points[rows]), predicted, len(equation.terms))
    return Fitted(equation, rows, predicted, equation.coefficients(), measures, notes + _remarks(equation))


def model_yes_no(indicator: Indicator, design: Design, values: Array, folds: Folds) -> Fitted:
    rows = np.isfinite(values)
    _require_both_classes(indicator.name, values[rows])
    space, points, notes = _columns(design, rows, design.drawn)
    link: Link = "logit" if indicator.model == "logit" else "probit"

    def fit(within: Rows) -> Equation:
        return fit_yes_no(space, points[rows & within], values[rows & within], indicator.terms, link)

    equation = fit(rows)
    predicted = cross_validate(folds, rows, lambda train, test: fit(train).predict(points[test]))
    measures = yes_no_measures(values[rows], equation.predict(points[rows]), predicted)
    return Fitted(equation, rows, predicted, equation.coefficients(), measures, notes + _remarks(equation))


def model_two_steps(
    indicator: Indicator, design: Design, values: Array, decisions: Array, folds: Folds
) -> Fitted:
    decided, rows = np.isfinite(decisions), (decisions == 1) & np.isfinite(values)
    if decided.any() and (decisions[decided] == 1).all():
        fitted = model_number(indicator, design, np.where(rows, values, np.nan), folds)
        fitted.notes.append(f'"{indicator.decision}" is yes in every draw, so this is plain least squares.')
        return fitted
    _require_both_classes(indicator.decision, decisions[decided])
    require_variation(values[rows])
    only_first = {name.casefold() for name in indicator.decision_only}
    factors = [name for name in design.drawn if name.casefold() not in only_first]
    first_space, first_points, first_notes = _columns(design, decided, design.drawn)
    space, points, notes = _columns(design, rows, factors)

    def fit(within: Rows) -> TwoSteps:
        known, seen = decided & within, rows & within
        decision = fit_yes_no(first_space, first_points[known], decisions[known], indicator.terms, "probit")
        return second_step(decision, first_points[seen], space, points[seen], values[seen], indicator.terms)

    steps = fit(decided)
    predicted = cross_validate(
        folds, rows, lambda train, test: fit(train).predict(first_points[test], points[test])
    )
    mills = [steps.mills] if steps.mills else []
    expected = steps.predict(first_points[rows], points[rows])
    measures = {"Decisions": float(decided.sum())}
    measures |= number_measures(values[rows], expected, predicted, len(steps.outcome.terms) + len(mills))
    if mills:
        measures |= {"rho": float(np.clip(steps.rho, -1, 1)), "sigma": steps.sigma}
    if unseen := int((decisions == 1).sum() - rows.sum()):
        notes.append(f"Draws with a yes but no value enter only the first step: {unseen}.")
    notes += [f"First step: {note}" for note in first_notes + _remarks(steps.decision) if note not in notes]
    notes += _remarks(steps.outcome) + _remarks_on_correction(steps, factors)
    coefficients = steps.decision.coefficients("decision") + steps.outcome.coefficients("outcome") + mills
    return Fitted(steps.outcome, rows, predicted, coefficients, measures, notes)


def require_variation(values: Array) -> None:
    if len(values) < 2:
        which = "Only one draw has" if len(values) else "No draw has"
        raise NoFit(f"{which} a value. Check the lost draws, and the indicator's file, symbol and labels.")
    if (size := np.abs(values).max()) > 1e100:
        raise NoFit(f"A value of the size {size:.3g} is too large to be a result. Check the draws.")
    if np.ptp(values) <= max(1e-12 * size, 1e-100):
        raise NoFit(f"It is {values[0]:.6g} in every draw that has a value, so there is nothing to explain.")


def _require_both_classes(name: str, values: Array) -> None:
    if not len(values):
        raise NoFit(f'No draw has a value of "{name}". Check the lost draws, and where it is read from.')
    if not np.isin(values, (0, 1)).all():
        raise NoFit(f'"{name}" has other values than 0 and 1. Give it a threshold with "above".')
    yes = int(values.sum())
    if min(yes, len(values) - yes) < _FEWEST_OF_A_CLASS:
        raise NoFit(
            f'"{name}" is yes in {yes} of {len(values)} draws. A model needs at least {_FEWEST_OF_A_CLASS} '
            "with yes and as many with no. Widen the factors' ranges, or move the threshold."
        )


def _columns(design: Design, rows: Rows, factors: Sequence[str]) -> tuple[Space, Array, list[str]]:
    space = Space(design, rows, factors)
    points, notes = space.of_design(design), []
    if steady := [name for name in factors if name not in space.values]:
        notes.append(f"Left out, as they have one value in the draws used: {', '.join(steady)}.")
    kept = independent(points[rows])
    if twins := [column.name for at, column in enumerate(space.columns) if at not in kept]:
        notes.append(f"Left out, as the other factors determine them in the draws used: {', '.join(twins)}.")
    if tied := _nearly_determined(space, points[rows], kept):
        notes.append(
            f"The other factors nearly determine {', '.join(tied)} in the draws used. One factor may stand "
            "in for another in the coefficients and the ranking. Weaken the correlations, or run more draws."
        )
    return space, points, notes


def _nearly_determined(space: Space, points: Array, kept: list[int]) -> list[str]:
    """By variance inflation. A repaired matrix of correlations is all but singular, and always has some."""
    used = points[:, kept]
    inflation = np.diag(np.linalg.inv(used.T @ used / len(used)))
    tied = (space.columns[at].factor for at in np.array(kept)[inflation > _HIGH_INFLATION] if at)
    return list(dict.fromkeys(tied))


def _remarks(equation: Equation) -> list[str]:
    notes = []
    if equation.is_degenerate:
        notes.append(_SEPARATION if equation.link else "The fit is exact, so there are no standard errors.")
    if not equation.factors:
        notes.append("No factor explains enough to enter the model.")
    if sum(first > 0 for first, _ in equation.terms) >= MAX_SECOND_ORDER_TERMS:
        notes.append(f"The selection stopped at its limit of {MAX_SECOND_ORDER_TERMS} squares and products.")
    return notes


def _remarks_on_correction(steps: TwoSteps, factors: Sequence[str]) -> list[str]:
    if not steps.mills:
        if steps.decision.is_degenerate or steps.outcome.is_degenerate:
            return ["Nothing is left to chance in one of the steps, so the second is plain least squares."]
        return [
            "The inverse Mills ratio cannot be told from the other terms, so the second step is plain least "
            'squares, without a correction. Name a factor that drives only the decision in "decision only".'
        ]
    notes = ["The curves and the ranking show the outcome's equation, as if it were seen in every draw."]
    if set(steps.decision.factors) <= set(factors):
        notes.append(
            "No factor drives only the decision, so the correction rests on the normal distribution alone. "
            'Name one in "decision only".'
        )
    if abs(steps.rho) > 1:
        notes.append(f"rho was estimated as {steps.rho:.3g} and cut to its bound. The model fits badly.")
    return notes
