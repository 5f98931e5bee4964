"""Which terms enter a model: all linear ones, then squares and products forwards, then pruning backwards.

The criterion is BIC. A square or product pays 2 ln(candidates) on top, as in the extended BIC: among a
thousand candidates, dozens would pass the plain one by chance.
"""

import math
from collections.abc import Sequence

import numpy as np

from capri_workbench.sensitivity.meta.likelihood import WEAK_PENALTY, Link, maximise
from capri_workbench.sensitivity.meta.terms import CONSTANT, Array, Space, Term, expand, in_order
from capri_workbench.sensitivity.study import Terms

MAX_SECOND_ORDER_TERMS = 150
# Shares of a sum of squares, below which only rounding is left.
EXACT = 1e-20
_ALIASED = 1e-9
# The search goes on until the criterion is this many penalties above its best: terms may pay only together.
_PATIENCE = 3
_REWEIGHTINGS = 3


def independent(matrix: Array) -> list[int]:
    """The columns that are no combination of those before them."""
    left = matrix.T @ matrix
    sizes, kept = np.diag(left).copy(), []
    for at, size in enumerate(sizes):
        if left[at, at] > _ALIASED * size:
            kept.append(at)
            left = left - np.outer(left[at], left[at] / left[at, at])
    return kept


def linear_terms(points: Array) -> list[Term]:
    return [(0, at) for at in independent(points)]


def select_for_number(
    space: Space, points: Array, outcome: Array, kind: Terms, forced: Array | None = None
) -> list[Term]:
    """`forced` is one more regressor, which stays in."""
    terms = linear_terms(points)
    if kind == "linear" or np.ptp(outcome) == 0:
        return terms
    count, candidates = len(points), space.candidates(terms, kind)
    outcome = (outcome - outcome.mean()) / outcome.std()
    extra = [] if forced is None else [forced]
    if room := _room(count, terms, candidates):
        start = np.column_stack([expand(points, terms), *extra])
        search = _Search(points, candidates, start, np.ones(count), outcome, room)
        penalty = _penalty(candidates[0], count, len(candidates))
        added: list[Term] = []
        criterion, best, best_count = 0.0, 0.0, 0
        while len(added) < room and criterion < best + _PATIENCE * penalty:
            if (before := search.unexplained()) < EXACT * count or (step := search.advance()) is None:
                break
            added.append(step[0])
            after = max(search.unexplained(), EXACT * count)
            criterion += penalty - (count - search.size) * math.log(before / after)
            if criterion < best:
                best, best_count = criterion, len(added)
        terms += added[:best_count]
    return in_order(_prune_for_number(terms, points, extra, outcome, len(candidates)))


def select_for_yes_no(space: Space, points: Array, outcome: Array, kind: Terms, link: Link) -> list[Term]:
    """Terms are proposed by their score statistic, and kept by their likelihood ratio."""
    terms = linear_terms(points)
    if kind == "linear":
        return terms
    count, candidates = len(points), space.candidates(terms, kind)
    room = _room(count, terms, candidates)
    fit = maximise(expand(points, terms), outcome, link, WEAK_PENALTY, np.zeros(len(terms)))
    for _ in range(_REWEIGHTINGS if room else 0):
        roots = np.sqrt(np.maximum(fit.weights, 1e-12))
        search = _Search(points, candidates, expand(points, terms), roots, fit.scores / roots, room)
        added: list[Term] = []
        while len(added) < room and (step := search.advance()):
            if step[1] < _penalty(step[0], count, len(candidates)):
                break
            added.append(step[0])
        if not added:
            break
        terms, room = terms + added, room - len(added)
        start = np.pad(fit.estimates, (0, len(added)))
        fit = maximise(expand(points, terms), outcome, link, WEAK_PENALTY, start)
    while free := _removable(terms):
        penalties = np.array([_penalty(term, count, len(candidates)) for term in terms])
        margins = fit.estimates**2 / np.diag(np.linalg.inv(fit.information)) - penalties
        at = free[int(np.argmin(margins[free]))]
        fewer = terms[:at] + terms[at + 1 :]
        smaller = maximise(expand(points, fewer), outcome, link, WEAK_PENALTY, np.delete(fit.estimates, at))
        if smaller.deviance - fit.deviance >= penalties[at]:
            break
        terms, fit = fewer, smaller
    return in_order(terms)


class _Search:
    """Forward selection by least squares, in rows that are multiplied by `roots`.

    The candidates' columns are never built: one small matrix product gives a vector's product with them all.
    """

    def __init__(
        self, points: Array, candidates: list[Term], start: Array, roots: Array, target: Array, room: int
    ) -> None:
        self._points, self._candidates, self._roots = points, candidates, roots
        self._places = tuple(np.array(candidates).T)
        squares = points**2
        self._squares = squares[:, self._places[0]] if all(i == j for i, j in candidates) else None
        self._sizes = ((squares.T * roots**2) @ squares)[self._places]
        self._sizes_left = self._sizes.copy()
        self._residual = target.copy()
        self._products = self._times_candidates(target)
        self._basis = np.empty((start.shape[1] + room, len(points)))
        self.size = 0
        for column in start.T:
            self._add(column)

    def unexplained(self) -> float:
        return float(self._residual @ self._residual)

    def advance(self) -> tuple[Term, float] | None:
        """Add the best candidate, and tell the sum of squares that it explains."""
        is_open = self._sizes_left > _ALIASED * self._sizes
        if not is_open.any():
            return None
        gains = np.divide(self._products**2, self._sizes_left, out=np.full(len(is_open), -1.0), where=is_open)
        at = int(gains.argmax())
        term = self._candidates[at]
        self._add(self._points[:, term[0]] * self._points[:, term[1]])
        self._sizes_left[at] = 0
        return term, float(gains[at])

    def _add(self, column: Array) -> None:
        column, basis = column * self._roots, self._basis[: self.size]
        new = column - (basis @ column) @ basis
        if new @ new < 0.01 * (column @ column):  # Cancellation has cost digits: a second pass restores them.
            new -= (basis @ new) @ basis
        if new @ new <= _ALIASED * (column @ column):
            return
        new /= np.linalg.norm(new)
        self._basis[self.size] = new
        self.size += 1
        explained, shared = new @ self._residual, self._times_candidates(new)
        self._residual -= explained * new
        self._products -= explained * shared
        self._sizes_left -= shared**2

    def _times_candidates(self, vector: Array) -> Array:
        vector = vector * self._roots
        if self._squares is not None:
            return vector @ self._squares
        return np.asarray(((self._points.T * vector) @ self._points)[self._places])


def _prune_for_number(
    terms: list[Term], points: Array, extra: list[Array], outcome: Array, candidates: int
) -> list[Term]:
    count, matrix = len(points), np.column_stack([expand(points, terms), *extra])
    if extra and len(terms) not in independent(matrix):
        matrix = matrix[:, :-1]
    inverse = np.linalg.inv(matrix.T @ matrix)
    estimates = inverse @ (matrix.T @ outcome)
    estimates += inverse @ (matrix.T @ (outcome - matrix @ estimates))
    unexplained = max(float(np.sum((outcome - matrix @ estimates) ** 2)), EXACT * count)
    while free := _removable(terms):
        losses = estimates**2 / np.diag(inverse)
        penalties = np.array([_penalty(terms[at], count, candidates) for at in free])
        margins = (count - len(estimates)) * np.log1p(losses[free] / unexplained) - penalties
        if margins.min() >= 0:
            break
        at = free[int(margins.argmin())]
        pivot = inverse[at] / inverse[at, at]
        unexplained += losses[at]
        estimates = np.delete(estimates - pivot * estimates[at], at)
        inverse = np.delete(np.delete(inverse - np.outer(pivot, inverse[at]), at, 0), at, 1)
        terms = terms[:at] + terms[at + 1 :]
    return terms


def _room(count: int, terms: Sequence[Term], candidates: Sequence[Term]) -> int:
    """A third of the draws is left to estimate the error."""
    return max(0, min(len(candidates), MAX_SECOND_ORDER_TERMS, 2 * count // 3 - len(terms)))


def _penalty(term: Term, count: int, candidates: int) -> float:
    return math.log(count) + (2 * math.log(candidates) if term[0] else 0)


def _removable(terms: Sequence[Term]) -> list[int]:
    """A linear term stays as long as its square or one of its products does."""
    needed = {CONSTANT} | {(0, at) for term in terms if term[0] for at in term}
    return [at for at, term in enumerate(terms) if term not in needed]
