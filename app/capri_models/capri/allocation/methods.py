"""Three ways to solve an allocation. Each takes the rows' multipliers as its start."""

from collections.abc import Callable

import numpy as np

from capri_models.capri.allocation.problem import Allocation
from capri_models.capri.region import Array
from capri_models.capri.solving.programme import NotSolved, Solution

MAX_STEPS = 200
_PRECISION = 1e-12
_RIDGE = 1e-12  # keeps a step finite while all of a source's quantities are at zero
_STEP_LENGTHS = [0.5**halvings for halvings in range(50)]


def by_active_set(allocation: Allocation, start: Array) -> Solution:
    """Newton's method on the dual, which is exact once it has found the quantities that are zero."""
    rows, targets, lower = allocation.least_norm

    def point(multipliers: Array) -> tuple[Array, Array]:
        values = np.maximum(lower, multipliers @ rows)
        return values, targets - rows @ values

    multipliers = start
    values, residual = point(multipliers)
    for _ in range(MAX_STEPS):
        tolerance = _PRECISION * (1 + np.abs(multipliers).max())
        if np.abs(residual).max() <= tolerance:
            return Solution(values, multipliers)
        free = rows[:, values > lower]
        step = np.linalg.solve(free @ free.T + _RIDGE * np.eye(len(rows)), residual)
        # The dual is concave, so it has risen for as long as its slope along the step is not negative.
        for length in _STEP_LENGTHS:
            values, residual = point(multipliers + length * step)
            if residual @ step >= -tolerance * np.abs(step).max():
                break
        multipliers = multipliers + length * step
    worst = allocation.row_names[int(np.abs(residual).argmax())]
    raise NotSolved(f"the balance of {worst} is still open after {MAX_STEPS} steps. Choose another solver")


def by_interior_point(allocation: Allocation, start: Array) -> Solution:
    """PIQP takes no start, so it is asked for the step from there."""
    import piqp

    rows, targets, lower = allocation.least_norm
    origin = np.maximum(lower, start @ rows)
    solver = piqp.DenseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = _PRECISION
    solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = _PRECISION
    solver.setup(
        P=np.eye(len(origin), order="F"),
        c=origin,
        A=np.asfortranarray(rows),
        b=targets - rows @ origin,
        x_l=lower - origin,
    )
    if (status := solver.solve()) != piqp.PIQP_SOLVED:
        raise NotSolved(f"PIQP reports: {status.name}")
    return Solution(origin + solver.result.x, -np.array(solver.result.y))


def by_pyomo(allocation: Allocation, start: Array) -> Solution:
    """HiGHS, given the named equations, and asked for the step from the start."""
    import pyomo.core as pyo
    from pyomo.contrib.solver.common.results import SolutionStatus
    from pyomo.contrib.solver.solvers.highs import Highs

    rows, _, lower = allocation.least_norm
    origin = np.maximum(lower, start @ rows)
    model = pyo.ConcreteModel()
    model.step = pyo.Var(range(len(lower)), bounds=lambda _, at: (float(lower[at] - origin[at]), None))
    steps = list(model.step.values())
    allocation.state(model, [value + step for value, step in zip(origin.tolist(), steps, strict=True)])
    result = Highs().solve(
        model,
        solver_options={"qp_regularization_value": 0.0, "qp_iteration_limit": 20_000},
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    if result.solution_status != SolutionStatus.optimal:
        raise NotSolved(f"Pyomo reports: {result.termination_condition.name}")
    found = result.solution_loader.get_vars(steps)
    values = origin + np.array([found[step] for step in steps])
    free = values > lower
    return Solution(values, np.linalg.lstsq(rows[:, free].T, values[free], rcond=None)[0])


# By the setting "Solver". A call of HiGHS would cost more than the active-set method here takes in all.
METHODS: dict[str, Callable[[Allocation, Array], Solution]] = {
    "HiGHS": by_active_set,
    "PIQP": by_interior_point,
    "Pyomo": by_pyomo,
}
