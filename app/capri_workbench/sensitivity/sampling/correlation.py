"""Correlation matrices: measuring them, repairing them, and imposing them on a sample."""

import math

import numpy as np
from scipy.special import ndtri

from capri_workbench.sensitivity.sampling.distributions import Array

_SMALLEST_EIGENVALUE = 1e-6
_MOST_PROJECTIONS = 500


def standardised(values: Array) -> Array:
    """Columns with mean 0 and length 1, whose products are correlations. A constant one becomes 0."""
    centred = values - values.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    scaled: Array = centred / np.where((np.ptp(values, axis=0) > 0) & (lengths > 0), lengths, np.inf)
    return scaled


def pearson(values: Array) -> Array:
    scaled = standardised(values)
    matrix = scaled.T @ scaled
    np.fill_diagonal(matrix, 1)
    return matrix


def mean_deviation(differences: Array) -> float:
    """In per cent: the root of the squared differences of two matrices, summed and divided by the factors."""
    return 100 * math.sqrt(float(np.square(differences).sum()) / len(differences))


def is_positive_definite(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= _SMALLEST_EIGENVALUE / 2)


def nearest_correlation(matrix: Array) -> Array:
    """The nearest positive definite one in the Frobenius norm, by Higham's alternating projections (2002)."""
    if is_positive_definite(matrix):
        return matrix
    nearest, correction = matrix, np.zeros_like(matrix)
    for _ in range(_MOST_PROJECTIONS):
        definite = _floored(nearest - correction)
        correction = definite - (nearest - correction)
        nearest = definite.copy()
        np.fill_diagonal(nearest, 1)
        if np.abs(np.diag(definite) - 1).max() < 1e-10:
            break
    return made_definite(nearest)


def made_definite(matrix: Array) -> Array:
    """A positive definite correlation matrix close by, in one step."""
    definite = _floored(matrix)
    scale = np.sqrt(np.diag(definite))
    scaled: Array = (definite + definite.T) / 2 / np.outer(scale, scale)
    np.fill_diagonal(scaled, 1)
    return scaled


def _floored(matrix: Array) -> Array:
    eigenvalues, vectors = np.linalg.eigh(matrix)
    floored: Array = (vectors * np.maximum(eigenvalues, _SMALLEST_EIGENVALUE)) @ vectors.T
    return floored


def reordered(values: Array, reference: Array) -> Array:
    """Each column of `values`, in the order of ranks that `reference` has there."""
    result = np.empty_like(values)
    np.put_along_axis(result, np.argsort(reference, axis=0, kind="stable"), np.sort(values, axis=0), axis=0)
    return result


def normal_scores(points: Array) -> Array:
    """Van der Waerden's scores of each column's ranks."""
    count = len(points)
    scores = ndtri(np.arange(1, count + 1) / (count + 1))
    return reordered(np.repeat(scores[:, None], points.shape[1], axis=1), points)


def iman_conover(values: Array, scores: Array, target: Array) -> Array:
    """Reorders each column, so that the correlations come near `target` (Iman and Conover 1982)."""
    own = pearson(scores)
    # With no more draws than factors, the scores' own correlations cannot be taken out.
    present = np.linalg.cholesky(own) if is_positive_definite(own) else np.eye(len(own))
    return reordered(values, scores @ np.linalg.solve(present.T, np.linalg.cholesky(target).T))
