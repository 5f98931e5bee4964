"""One HiGHS instance that solves a matrix again and again, each time from its last basis."""

import time
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from capri_models.landuse.matrix import Floats, Integers, Matrix
from capri_models.landuse.solution import Basis, SolverOptions

# The least that it costs to move a unit of activity from its previous level, in USD. The most is twice this.
TIE_BREAK = 1e-3
# Quantities are divided by a power of two that brings the largest bound down to about this.
LARGEST_BOUND = 1e5
# With more rows than this and no basis, interior point finds the first basis sooner than simplex.
LARGE = 20_000
RANDOM_DISTURBANCE = 0.2
_STATUSES = [highspy.HighsBasisStatus(code) for code in range(5)]


class Optimum(NamedTuple):
    """`duals` and `reduced_costs` are what the objective loses as a row's or a column's bound rises."""

    objective: float
    levels: Floats
    duals: Floats
    reduced_costs: Floats


def new_highs(array: Any, cost: Floats, columns: tuple[Floats, Floats], rows: tuple[Floats, Floats]) -> Any:
    """A silent solver that holds the programme of minimising `cost`."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    array = sparse.csr_array(array)
    highs.addVars(len(cost), *columns)
    highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
    highs.addRows(array.shape[0], *rows, array.nnz, array.indptr[:-1], array.indices, array.data)
    return highs


class Solver:
    """Rows of a single variable reach HiGHS as bounds.

    Each `tied` column reaches it twice: as the part up to a reference level, which earns the tie-break,
    and as the part beyond, which pays it. A `charged` column pays it from zero.
    """

    def __init__(self, matrix: Matrix, tied: Integers, charged: Integers, options: SolverOptions) -> None:
        self.matrix, self.tied, self.charged, self.options = matrix, tied, charged, options
        self.iterations, self.seconds = 0, 0.0
        self._highs: Any = None
        self._unit = 1.0
        single = (matrix.lengths[matrix.rows] == 1) & (matrix.coefficients.values != 0)
        single[matrix.coefficients.changing] = False
        self._single = np.flatnonzero(single)
        self._kept = np.setdiff1d(np.arange(len(matrix.constraints)), matrix.rows[single])
        # Unequal amounts, so that activities that are alike in all else do not tie either.
        # Any regular pattern would add up to the same over some pairs of them.
        amounts = TIE_BREAK * (1 + np.random.default_rng(0).random(len(tied) + len(charged)))
        self._tie_break, self._charge = np.split(amounts, [len(tied)])

    def solve(self, reference: Floats, start: Basis | None = None) -> Optimum | None:
        """The optimum at the parameters' present values, or None if there is none."""
        matrix, tied = self.matrix, self.tied
        matrix.refresh()
        cost = np.concatenate([-matrix.gain.values, -matrix.gain.values[tied] + self._tie_break])
        cost[tied] -= self._tie_break
        cost[self.charged] += self._charge
        first = self._highs is None
        self._load(cost, reference)
        self.iterations, self.seconds = 0, 0.0
        if self.options.method == "simplex":
            if start is not None:
                self._start_from(start)
            if first and self.options.random_start is not None:
                self._start_at_random(cost)
        if not self._run():
            return None
        found, count = self._highs.getSolution(), len(matrix.variables)
        parts = np.array(found.col_value) * self._unit
        levels = parts[:count]
        levels[tied] += parts[count:]
        duals = np.zeros(len(matrix.constraints))
        duals[self._kept] = found.row_dual
        objective = float(np.sum(matrix.gain.values * levels) + matrix.offset.values[0])
        return Optimum(objective, levels, duals, np.array(found.col_dual)[:count])

    def basis(self) -> Basis:
        basis = self._highs.getBasis()
        return Basis([code.value for code in basis.col_status], [code.value for code in basis.row_status])

    def _column_bounds(self, reference: Floats) -> tuple[Floats, Floats]:
        matrix, tied = self.matrix, self.tied
        lower, upper = (bound.values.copy() for bound in matrix.column_bounds)
        rows, factors = matrix.rows[self._single], matrix.coefficients.values[self._single]
        ends = np.array([bound.values[rows] / factors for bound in matrix.row_bounds])
        np.maximum.at(lower, matrix.columns[self._single], ends.min(axis=0))
        np.minimum.at(upper, matrix.columns[self._single], ends.max(axis=0))
        split = np.clip(reference, lower[tied], upper[tied])
        beyond = upper[tied] - split
        upper[tied] = split
        return np.concatenate([lower, np.zeros(len(tied))]), np.concatenate([upper, beyond])

    def _load(self, cost: Floats, reference: Floats) -> None:
        matrix, highs = self.matrix, self._highs
        bounds = [*self._column_bounds(reference), *(bound.values[self._kept] for bound in matrix.row_bounds)]
        if highs is None:
            largest = max(np.abs(bound[np.isfinite(bound)]).max(initial=1.0) for bound in bounds)
            self._unit = 2.0 ** max(round(np.log2(largest / LARGEST_BOUND)), 0)
        lower, upper, row_lower, row_upper = (bound / self._unit for bound in bounds)
        if highs is None:
            array = matrix.array()[self._kept]
            array = sparse.hstack([array, array[:, self.tied]])
            self._highs = new_highs(array, cost, (lower, upper), (row_lower, row_upper))
            return
        columns = np.arange(len(cost), dtype=np.int32)
        highs.changeColsCost(len(cost), columns, cost)
        highs.changeColsBounds(len(cost), columns, lower, upper)
        highs.changeRowsBounds(
            len(row_lower), np.arange(len(row_lower), dtype=np.int32), row_lower, row_upper
        )
        twins = dict(zip(self.tied.tolist(), range(len(matrix.variables), len(cost)), strict=True))
        for entry in matrix.coefficients.changing:
            row, column = int(np.searchsorted(self._kept, matrix.rows[entry])), int(matrix.columns[entry])
            for part in {column, twins.get(column, column)}:
                highs.changeCoeff(row, part, matrix.coefficients.values[entry])

    def _start_from(self, start: Basis) -> None:
        highs, codes = self._highs, [*start.columns, *start.rows]
        fits = (len(start.columns), len(start.rows)) == (highs.getNumCol(), highs.getNumRow())
        if fits and set(codes) <= set(range(len(_STATUSES))):
            basis = highspy.HighsBasis()
            basis.col_status, basis.row_status = ([_STATUSES[int(code)] for code in part] for part in start)
            highs.setBasis(basis)

    def _start_at_random(self, cost: Floats) -> None:
        random = np.random.default_rng(self.options.random_start)
        columns = np.arange(len(cost), dtype=np.int32)
        disturbed = cost * random.uniform(1 - RANDOM_DISTURBANCE, 1 + RANDOM_DISTURBANCE, len(cost))
        self._highs.changeColsCost(len(cost), columns, disturbed)
        self._attempt()
        self._highs.changeColsCost(len(cost), columns, cost)

    def _run(self) -> bool:
        """A verdict other than optimal is checked from a cold start, since an old basis can mislead."""
        warm = self._highs.getBasis().valid
        if self._attempt():
            return True
        if warm:
            self._highs.clearSolver()
        return bool(warm) and self._attempt()

    def _attempt(self) -> bool:
        cold_and_large = self._highs.getNumRow() > LARGE and not self._highs.getBasis().valid
        self._highs.setOptionValue("solver", "ipm" if cold_and_large else self.options.method)
        began = time.process_time()
        self._highs.run()
        self.seconds += time.process_time() - began
        info = self._highs.getInfo()
        self.iterations += max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
