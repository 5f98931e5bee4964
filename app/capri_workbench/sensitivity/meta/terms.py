"""The factors as centred and scaled columns, and the terms that are made of them."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.study import Terms

Array = NDArray[np.float64]
Rows = NDArray[np.bool_]
# The product of two columns. Column 0 holds ones, so (0, 3) is linear and (3, 3) is a square.
Term = tuple[int, int]
CONSTANT: Term = (0, 0)


class NoFit(Exception):
    """The draws allow no such model. The message tells the user why."""


class Column(NamedTuple):
    """A numeric factor, or the dummy for one `option` of a choice."""

    factor: str
    name: str
    option: int | None = None

    def of(self, values: Array) -> Array:
        return values if self.option is None else (values == self.option).astype(float)


class Space:
    """The columns of those `factors` that vary in these `rows` of the design."""

    def __init__(self, design: Design, rows: Rows, factors: Sequence[str]) -> None:
        self.choices = design.choices
        self.values = {name: seen for name in factors if np.ptp(seen := design.column(name)[rows]) > 0}
        self.columns = [Column("", "constant")]
        for name, seen in self.values.items():
            if name in self.choices:
                options = np.unique(seen).astype(int).tolist()[1:]
                self.columns += [Column(name, f"{name}={self.choices[name][at]}", at) for at in options]
            else:
                self.columns.append(Column(name, name))
        raw = [column.of(self.values[column.factor]) for column in self.columns[1:]]
        self._centre = np.array([0.0, *(values.mean() for values in raw)])
        self._scale = np.array([1.0, *(values.std() for values in raw)])

    def encode(self, values: Mapping[str, Array], count: int) -> Array:
        """A factor without values stays at its mean."""
        points = np.zeros((count, len(self.columns)), order="F")
        points[:, 0] = 1
        for at, column in enumerate(self.columns):
            if at and column.factor in values:
                points[:, at] = (column.of(values[column.factor]) - self._centre[at]) / self._scale[at]
        return points

    def of_design(self, design: Design) -> Array:
        return self.encode({name: design.column(name) for name in self.values}, len(design))

    def candidates(self, linear: Sequence[Term], kind: Terms) -> list[Term]:
        """The terms of second order that may join these linear ones."""
        if kind == "linear":
            return []
        used = [at for _, at in linear if at]
        squares = [(at, at) for at in used if self.columns[at].option is None]
        if kind == "quadratic":
            return squares
        pairs = combinations(used, 2)
        return squares + [(i, j) for i, j in pairs if self.columns[i].factor != self.columns[j].factor]

    def name(self, term: Term) -> str:
        first, second = (self.columns[at].name for at in term)
        if term[0] == 0:
            return second
        return f"{first}^2" if term[0] == term[1] else f"{first}*{second}"

    def to_own_units(self, terms: Sequence[Term]) -> Array:
        """The matrix that converts coefficients. It needs the linear terms of each square and product."""
        slope, shift = 1 / self._scale, -self._centre / self._scale
        place = {term: at for at, term in enumerate(terms)}
        matrix = np.zeros((len(terms), len(terms)))
        for at, (i, j) in enumerate(terms):
            matrix[at, at] += slope[i] * slope[j]
            matrix[place[0, i], at] += slope[i] * shift[j]
            matrix[place[0, j], at] += shift[i] * slope[j]
            matrix[place[CONSTANT], at] += shift[i] * shift[j]
        return matrix


def expand(points: Array, terms: Sequence[Term]) -> Array:
    """A column for each term."""
    return points[:, [i for i, _ in terms]] * points[:, [j for _, j in terms]]


def in_order(terms: Sequence[Term]) -> list[Term]:
    """The constant, linear terms, squares, products."""
    return sorted(terms, key=lambda term: (term[0] > 0, term[0] not in (0, term[1]), term))
