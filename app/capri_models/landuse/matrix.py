"""A linear Pyomo model as arrays. Only the entries that hold a parameter are evaluated again."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.repn import generate_standard_repn
from scipy import sparse

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
_NUMBERS = (float, int)


class Entries:
    """Numbers, some of which are Pyomo expressions of parameters."""

    def __init__(self, entries: list[Any]) -> None:
        self.changing = np.array(
            [n for n, e in enumerate(entries) if type(e) not in _NUMBERS], dtype=np.int64
        )
        self._expressions = [entries[n] for n in self.changing]
        self.values: Floats = np.array([e if type(e) in _NUMBERS else 0.0 for e in entries], dtype=float)

    def refresh(self) -> None:
        self.values[self.changing] = [pyo.value(expression) for expression in self._expressions]


class Matrix:
    """Maximise `gain` x + `offset`, with A x between the rows' bounds and x between the columns'."""

    def __init__(self, model: Any) -> None:
        with PauseGC():
            self.variables = [v for block in model.component_objects(pyo.Var) for v in block.values()]
            self.constraints = [
                row
                for block in model.component_objects(pyo.Constraint, active=True)
                for row in block.values()
                if row.active
            ]
            self._place = {
                id(item): n for items in (self.variables, self.constraints) for n, item in enumerate(items)
            }
            self._read_rows()
            self._read_columns(model)

    def places(self, items: Iterable[Any]) -> Integers:
        """The columns of variables, or the rows of constraints."""
        return np.array([self._place[id(item)] for item in items], dtype=np.int64)

    def refresh(self) -> None:
        for entries in (self.coefficients, self.gain, self.offset, *self.row_bounds, *self.column_bounds):
            entries.refresh()

    def array(self) -> Any:
        shape = len(self.constraints), len(self.variables)
        return sparse.csr_array((self.coefficients.values, (self.rows, self.columns)), shape=shape)

    def _read_rows(self) -> None:
        place = self._place
        lower, upper, lengths = [], [], []
        columns: list[int] = []
        coefficients: list[Any] = []
        for constraint in self.constraints:
            low, body, high = constraint.to_bounded_expression()
            terms = _linear(body)
            lower.append(-np.inf if low is None else low - terms.constant)
            upper.append(np.inf if high is None else high - terms.constant)
            lengths.append(len(terms.linear_vars))
            columns += [place[id(variable)] for variable in terms.linear_vars]
            coefficients += terms.linear_coefs
        self.row_bounds = Entries(lower), Entries(upper)
        self.lengths = np.array(lengths, dtype=np.int64)
        self.rows = np.repeat(np.arange(len(lengths)), self.lengths)
        self.columns = np.array(columns, dtype=np.int64)
        self.coefficients = Entries(coefficients)

    def _read_columns(self, model: Any) -> None:
        (objective,) = model.component_data_objects(pyo.Objective, active=True)
        terms = _linear(objective.expr if objective.sense == pyo.maximize else -objective.expr)
        gain: list[Any] = [0.0] * len(self.variables)
        for variable, coefficient in zip(terms.linear_vars, terms.linear_coefs, strict=True):
            gain[self._place[id(variable)]] = coefficient
        self.gain, self.offset = Entries(gain), Entries([terms.constant])
        self.column_bounds = (
            Entries([-np.inf if (low := variable.lower) is None else low for variable in self.variables]),
            Entries([np.inf if (high := variable.upper) is None else high for variable in self.variables]),
        )


def _linear(expression: Any) -> Any:
    terms = generate_standard_repn(expression, compute_values=False, quadratic=False)
    if terms.nonlinear_expr is not None:
        raise ValueError(f"Not linear: {terms.nonlinear_expr}")
    return terms
