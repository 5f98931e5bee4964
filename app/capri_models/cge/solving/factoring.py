"""Sparse LU factors of the scaled Jacobian, in an order that keeps them sparse.

SuperLU's default order allows for any choice of pivots, and fills in ten times as much on a trade model.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.sparse.linalg import spilu, splu

from capri_models.cge.solving.outcomes import Floats, Indices

Inverse = Callable[[Floats], Floats]

LARGEST_CONDITION = 1e13
PIVOT_THRESHOLD = 1e-3  # the diagonal stays the pivot while it is this share of its column's largest entry
FILL_GROWTH = 2  # by which the factors may grow before the order is found anew
KEEP_DIAGONAL = {"SymmetricMode": True}


class Factoriser:
    """Keeps its order from one matrix to the next, so it serves one closure."""

    def __init__(self) -> None:
        self._order: tuple[Indices, Indices] | None = None
        self._first_fill = 0

    def factorise(self, matrix: sparse.csr_array) -> Inverse | None:
        """A function that solves with the matrix, or None if that is singular."""
        if self._order is None or not matrix[self._order].all():
            try:
                self._order, self._first_fill = pivot_order(matrix), 0
            except ValueError:  # no pairing exists
                return None
        rows, columns = self._order
        try:
            factors = ordered_lu(matrix[rows][:, columns])
        except RuntimeError:
            return None
        self._first_fill = self._first_fill or factors.nnz
        if factors.nnz > FILL_GROWTH * self._first_fill:
            self._order = None

        def inverse(right_side: Floats) -> Floats:
            solution = np.empty(len(columns))
            solution[columns] = factors.solve(right_side[rows])
            return solution

        probe = np.random.default_rng(0).standard_normal(len(rows))
        return inverse if np.abs(inverse(probe)).max() < LARGEST_CONDITION else None


def ordered_lu(matrix: sparse.csr_array) -> Any:
    return splu(matrix.tocsc(), "NATURAL", PIVOT_THRESHOLD, relax=1, panel_size=4, options=KEEP_DIAGONAL)


def pivot_order(matrix: sparse.csr_array) -> tuple[Indices, Indices]:
    """Pairs rows and columns so that the product of the pivots is large, and orders the pairs."""
    costs = matrix.copy()
    logs = np.log2(np.abs(matrix.data))
    costs.data = 1 + np.round(4 * (logs.max() - logs))  # whole numbers: the matching can cycle on rounding
    row_of_column = np.argsort(min_weight_full_bipartite_matching(costs)[1])
    columns = _minimum_degree(matrix[row_of_column])
    return row_of_column[columns], columns


def _minimum_degree(matrix: sparse.csr_array) -> Indices:
    """World totals touch most equations. They go last, as they would slow the search and end there anyway."""
    links = (abs(matrix) + abs(matrix.T)).tocsr()
    links.data[:] = 1.0
    degrees = np.diff(links.indptr)
    crowded = degrees > max(100, 2 * np.sqrt(len(degrees)), np.median(degrees))
    rest = np.flatnonzero(~crowded)
    dominant = links[rest][:, rest] + sparse.diags_array(10.0 * degrees[rest])
    # SciPy offers the order only with factors, so ask for the cheapest.
    found = spilu(dominant.tocsc(), 1.0, 1.0, permc_spec="MMD_AT_PLUS_A", options=KEEP_DIAGONAL)
    return np.concatenate([rest[np.argsort(found.perm_c)], np.flatnonzero(crowded)])
