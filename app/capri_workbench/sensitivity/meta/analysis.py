"""From a study's results to its meta-models."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import MetaModel
from capri_workbench.sensitivity.meta import models
from capri_workbench.sensitivity.meta.ranking import Ranking, block_size, rank_from_equation, rank_from_runs
from capri_workbench.sensitivity.meta.terms import Array, NoFit
from capri_workbench.sensitivity.meta.validation import assign_folds
from capri_workbench.sensitivity.study import Indicator, Study

_POOR_FIT = 0.5


def analyse(
    study: Study,
    design: Design,
    results: Mapping[str, Array],
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> list[MetaModel]:
    """`results` hold each indicator's value in each draw, with `above` applied, and NaN where there is none.

    An indicator without a model is listed only if the design's own runs rank the factors. `progress` gets
    the number of indicators done and their total, and may raise to cancel.
    """
    wanted = [each for each in study.indicators if each.model != "none" or design.method != "lhs"]
    values = {name.casefold(): np.asarray(column, dtype=float) for name, column in results.items()}
    found = []
    for done, indicator in enumerate(wanted):
        progress(done, len(wanted))
        # What the libraries would warn of, the notes say in the user's terms.
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            found.append(_analyse_one(indicator, design, values, study.sampling.seed))
    return found


def _analyse_one(indicator: Indicator, design: Design, results: Mapping[str, Array], seed: int) -> MetaModel:
    missing = np.full(len(design), np.nan)
    values = results.get(indicator.name.casefold(), missing)
    decisions = results.get(indicator.decision.casefold(), missing)
    is_two_steps = indicator.model == "heckman"
    known = np.isfinite(decisions if is_two_steps else values)
    model = MetaModel(indicator=indicator.name, model=indicator.model)
    if known.any() and not known.all():
        model.notes.append(f"Draws without a value are left out: {np.sum(~known)} of {len(design)}.")
    if not is_two_steps:
        with suppress(NoFit):  # Rounding noise is not ranked. The model's own check words the fault.
            models.require_variation(values[known])
            model = _ranked(model, rank_from_runs(design, values))
    try:
        if indicator.model == "none":
            models.require_variation(values[known])
            return model
        folds = assign_folds(len(design), block_size(design), known, seed)
        if is_two_steps:
            fitted = models.model_two_steps(indicator, design, values, decisions, folds)
        elif indicator.model == "ols":
            fitted = models.model_number(indicator, design, values, folds)
        else:
            fitted = models.model_yes_no(indicator, design, values, folds)
    except NoFit as error:
        return replace(model, fault=str(error), notes=model.notes if model.ranking else [])
    except np.linalg.LinAlgError:
        fault = "The factors are too closely tied to tell their effects apart. Run more draws, or fix some."
        return replace(model, fault=fault)
    return _completed(model, fitted, design, values)


def _completed(model: MetaModel, fitted: models.Fitted, design: Design, values: Array) -> MetaModel:
    equation, notes = fitted.equation, model.notes + fitted.notes
    if fitted.predicted is None:
        notes.append("There are too few draws for cross-validation, so the fit may look better than it is.")
    else:
        if (share := fitted.measures["Cross-validated R²"]) < _POOR_FIT:
            notes.append(
                f"The meta-model predicts {max(share, 0):.0%} of the variance in draws that it has not seen. "
                "Read what is derived from it with care."
            )
        model = replace(
            model,
            draws=(np.flatnonzero(fitted.rows) + 1).tolist(),
            actual=values[fitted.rows].tolist(),
            predicted=fitted.predicted.tolist(),
        )
    if design.method != "lhs" and not equation.is_degenerate:
        notes.append("This design's draws share values, so standard errors and bands are too narrow.")
    model = replace(model, notes=notes, measures=fitted.measures, coefficients=fitted.coefficients)
    if not model.ranking:
        model = _ranked(model, rank_from_equation(design, equation))
    shown = [each.factor for each in model.ranking if each.factor in equation.factors]
    return replace(model, curves=[equation.curve(factor) for factor in shown])


def _ranked(model: MetaModel, ranking: Ranking) -> MetaModel:
    return replace(
        model,
        notes=model.notes + ranking.notes,
        ranking=ranking.factors,
        ranking_titles=ranking.titles,
        ranking_source=ranking.source,
    )
