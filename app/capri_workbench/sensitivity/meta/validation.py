"""Cross-validation, and the measures of fit."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from capri_workbench.sensitivity.meta.terms import Array, NoFit, Rows

FOLDS = 5


def assign_folds(count: int, block: int, rows: Rows, seed: int) -> NDArray[np.int64]:
    """The draws of a Sobol block or a Morris trajectory share values, so they stay in one fold."""
    groups = np.arange(count) // block
    used = np.random.default_rng(abs(seed)).permutation(np.unique(groups[rows]))
    folds = np.full(groups[-1] + 1, -1, dtype=np.int64)
    folds[used] = np.arange(len(used)) % FOLDS
    return folds[groups]


def cross_validate(
    folds: NDArray[np.int64], rows: Rows, fit_and_predict: Callable[[Rows, Rows], Array]
) -> Array | None:
    """Predict each of `rows` from the other folds. None if these are too small for the model."""
    predicted = np.full(len(rows), np.nan)
    for fold in np.unique(folds[rows]):
        held_out = folds == fold
        try:
            predicted[rows & held_out] = fit_and_predict(~held_out, rows & held_out)
        except NoFit:
            return None
    return predicted[rows]


def explained_share(actual: Array, predicted: Array) -> float:
    return float(1 - np.mean((actual - predicted) ** 2) / actual.var())


def number_measures(actual: Array, fitted: Array, predicted: Array | None, terms: int) -> dict[str, float]:
    share, count = explained_share(actual, fitted), len(actual)
    measures = {"Draws": float(count), "R²": share}
    measures["Adjusted R²"] = 1 - (1 - share) * (count - 1) / (count - terms)
    if predicted is not None:
        measures["Cross-validated R²"] = explained_share(actual, predicted)
        measures["Cross-validated RMSE"] = float(np.sqrt(np.mean((actual - predicted) ** 2)))
    return measures


def yes_no_measures(actual: Array, fitted: Array, predicted: Array | None) -> dict[str, float]:
    def log_likelihood(chance: Array | float) -> float:
        return float(np.log(np.maximum(np.where(actual == 1, chance, 1 - chance), 1e-300)).sum())

    share = float(actual.mean())
    measures = {"Draws": float(len(actual)), "Share of yes": share}
    measures["McFadden's R²"] = 1 - log_likelihood(fitted) / log_likelihood(share)
    if predicted is not None:
        measures["Cross-validated R²"] = explained_share(actual, predicted)
        measures["Cross-validated hit rate"] = float(np.mean((predicted > 0.5) == (actual == 1)))
    return measures
