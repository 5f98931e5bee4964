"""Brings a sample's correlations to their goal. Values only change places within their columns.

The steps depend on the seed alone. The clock can end the search, but never steers it.
"""

import time
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.sensitivity.sampling.correlation import (
    iman_conover,
    made_definite,
    mean_deviation,
    pearson,
    standardised,
)
from capri_workbench.sensitivity.sampling.distributions import Array

Ending = Literal["target", "converged", "time"]
# For some draws and a column: whether each draw may take the value of each other one. None if all may.
Permission = Callable[[Array, int], NDArray[np.bool_] | None]

_MOST_ROUNDS = 12
_ROWS_AT_ONCE = 128
_FRUITLESS_SHAKES = 8
_PROGRESS = 0.99
_PROGRESS_OF_SWEEP = 0.999


class Aim(NamedTuple):
    """A mean deviation from `matrix` of `deviation` is enough. `deadline` is on the monotonic clock."""

    matrix: Array
    deviation: float
    deadline: float
    check: Callable[[], None] = lambda: None

    def ending(self, deviation: float) -> Ending | None:
        self.check()
        if deviation <= self.deviation:
            return "target"
        return "time" if time.monotonic() >= self.deadline else None


def correlated(values: Array, scores: Array, aim: Aim) -> Array:
    """Iman-Conover, repeated with a matrix that makes up for what the last round missed."""
    asked, best, least = aim.matrix, values, np.inf
    for _ in range(_MOST_ROUNDS):
        sample = iman_conover(values, scores, asked)
        missed = aim.matrix - pearson(sample)
        if (deviation := mean_deviation(missed)) >= least:
            break
        best, least = sample, deviation
        if aim.ending(deviation):
            break
        asked = made_definite(asked + missed)
    return best


class Swapper:
    def __init__(self, values: Array, aim: Aim, random: np.random.Generator, permission: Permission) -> None:
        self._aim, self._random, self._permission = aim, random, permission
        self._start_from(values)

    def search(self) -> tuple[Array, Ending]:
        """Where no swap helps, a few random ones open another way."""
        best, least, fruitless = self._values, np.inf, 0
        while fruitless < _FRUITLESS_SHAKES:
            ending = self._descend()
            deviation = mean_deviation(self._errors)
            fruitless = 0 if deviation < _PROGRESS * least else fruitless + 1
            if deviation < least:
                best, least = self._values, deviation
            if ending:
                return best, ending
            self._start_from(best)
            self._shake()
        return best, "converged"

    def _start_from(self, values: Array) -> None:
        self._values, self._scaled = values.copy(), standardised(values)
        self._errors = pearson(values) - self._aim.matrix

    def _descend(self) -> Ending | None:
        while True:
            before = mean_deviation(self._errors)
            for is_fine in (False, True):
                for column in range(len(self._errors)):
                    if ending := self._aim.ending(mean_deviation(self._errors)):
                        return ending
                    self._improve(column, self._rows(column, _ROWS_AT_ONCE, is_fine))
            # One swap moves the correlations of many draws only a little.
            needed = (1 - _PROGRESS_OF_SWEEP) * min(1, _ROWS_AT_ONCE / len(self._values))
            if mean_deviation(self._errors) > (1 - needed) * before:
                return None

    def _rows(self, column: int, count: int, are_neighbours: bool) -> NDArray[np.intp]:
        """Neighbours in the column's order make the finest steps."""
        if (draws := len(self._values)) <= count:
            return np.arange(draws)
        pool = self._random.choice(draws, min(draws, 8 * _ROWS_AT_ONCE) if are_neighbours else count, False)
        if not are_neighbours:
            return pool
        first = self._random.integers(len(pool) - count + 1)
        return pool[np.argsort(self._values[pool, column], kind="stable")[first : first + count]]

    def _improve(self, column: int, rows: NDArray[np.intp]) -> None:
        """Makes the best swap among these rows.

        Swapping rows a and b changes the correlation with column c by -step x (a[c] - b[c]), where step is
        their difference in this column. That gives the change of the squared errors for all pairs at once.
        """
        others = self._scaled[rows]
        step = np.subtract.outer(others[:, column], others[:, column])
        others[:, column] = 0
        pull, squares = 2 * others @ self._errors[column], np.square(others).sum(axis=1)
        distance = np.add.outer(squares, squares) - 2 * (others @ others.T)
        change = np.triu(step * (step * distance - np.subtract.outer(pull, pull)))
        if (allowed := self._permission(self._values[rows], column)) is not None:
            change *= allowed & allowed.T
        first, second = divmod(int(change.argmin()), len(rows))
        if change[first, second] < -1e-18:
            self._swap(column, rows[[first, second]])

    def _shake(self) -> None:
        for column in range(len(self._errors)):
            rows = self._rows(column, max(2, min(len(self._values), _ROWS_AT_ONCE) // 10), True)[[0, -1]]
            allowed = self._permission(self._values[rows], column)
            if allowed is None or allowed.all():
                self._swap(column, rows)

    def _swap(self, column: int, rows: NDArray[np.intp]) -> None:
        difference = self._scaled[rows[0]] - self._scaled[rows[1]]
        change = -difference[column] * difference
        change[column] = 0
        self._errors[column] += change
        self._errors[:, column] += change
        for table in (self._values, self._scaled):
            table[rows, column] = table[rows[::-1], column]
