"""Finds the equations and unknowns that make a system singular."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

from capri_models.cge.solving.factoring import ordered_lu, pivot_order
from capri_models.cge.solving.outcomes import Floats, Indices

NEGLIGIBLE_WEIGHT = 1e-4


@dataclass(frozen=True)
class Part:
    rows: Indices
    columns: Indices


def unmatched_parts(pattern: sparse.csr_array) -> tuple[Part, Part]:
    """The over-determined and the under-determined part of the Dulmage-Mendelsohn decomposition."""
    column_of_row = maximum_bipartite_matching(pattern, perm_type="column")
    row_of_column = np.full(pattern.shape[1], -1)
    matched = np.flatnonzero(column_of_row >= 0)
    row_of_column[column_of_row[matched]] = matched
    over = _reached(pattern, column_of_row, row_of_column)
    under = _reached(pattern.T, row_of_column, column_of_row)
    return over, Part(under.columns, under.rows)


def _reached(pattern: sparse.sparray, column_of_row: Indices, row_of_column: Indices) -> Part:
    """What alternating paths reach from the rows without a column, nearest first."""
    spare = np.flatnonzero(column_of_row < 0)
    if not len(spare):
        return Part(spare, spare)
    cells, source = pattern.tocoo(), pattern.shape[0]
    partners = row_of_column[cells.col]
    tails = np.concatenate([cells.row[partners >= 0], np.full(len(spare), source)])
    heads = np.concatenate([partners[partners >= 0], spare])
    graph = sparse.csr_matrix((np.ones(len(tails)), (tails, heads)), shape=(source + 1, source + 1))
    rows = breadth_first_order(graph, source, return_predecessors=False)[1:]
    columns = column_of_row[rows]
    return Part(rows, columns[columns >= 0])


def dependent_part(matrix: sparse.csr_array) -> Part:
    """The equations that repeat each other and the unknowns left open: null vectors, by inverse iteration."""
    over, under = unmatched_parts(matrix)
    if len(over.rows):
        return Part(over.rows, under.columns)
    random = np.random.default_rng(0)
    rows, columns = pivot_order(matrix)
    nudged = matrix[rows][:, columns]
    nudged.data = nudged.data * (1 + 1e-11 * random.standard_normal(nudged.nnz))
    factors = ordered_lu(nudged)
    right = factors.solve(random.standard_normal(matrix.shape[0]))
    left = factors.solve(right / np.abs(right).max(), "T")
    return Part(rows[_heaviest(left)], columns[_heaviest(factors.solve(left / np.abs(left).max()))])


def _heaviest(vector: Floats) -> Indices:
    weights = np.abs(vector)
    order = np.argsort(-weights, kind="stable")
    return order[: np.count_nonzero(weights > NEGLIGIBLE_WEIGHT * weights.max())]
