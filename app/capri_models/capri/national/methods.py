"""Three ways to solve an adjustment. Each takes start multipliers, and returns the steps z."""

from collections.abc import Callable

import numpy as np

from capri_models.capri.national.adjustment import Adjustment
from capri_models.capri.region import Array
from capri_models.capri.solving.programme import NotSolved

MAX_ROUNDS = 200
_PRECISION = 1e-11


def active_set(problem: Adjustment, start: Array, tolerance: float) -> Array:
    """Newton's method on all multipliers at once. It is exact as soon as the right bounds are active."""
    multipliers, squares = start, problem.slopes**2
    low, high = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    for done in range(MAX_ROUNDS):
        steps = problem.steps_at(multipliers)
        excess = (problem.slopes * steps).sum(axis=1) - problem.gaps
        closed = np.abs(excess) <= 1e-13 * (1 + np.abs(problem.gaps))
        low, high = np.where(excess < 0, multipliers, low), np.where(excess > 0, multipliers, high)
        # Where every figure is at its bound the excess is flat, and doubling the stride gets across.
        slope = (squares * (steps > problem.floors)).sum(axis=1)
        newton = multipliers - excess / np.where(slope > 0, slope, 0.5**done)
        astray = ~closed & ((newton <= low) | (newton >= high)) & np.isfinite(low) & np.isfinite(high)
        newton[astray] = (low[astray] + high[astray]) / 2
        multipliers = np.where(closed & (slope == 0), multipliers, newton)
        moved = problem.steps_at(multipliers)
        left = (problem.slopes * moved).sum(axis=1) - problem.gaps
        settled = (np.abs(moved - steps) * problem.spreads).max() <= tolerance
        if settled and (np.abs(left) <= 1e-13 * (1 + np.abs(problem.gaps))).all():
            return moved
    raise NotSolved(f'the figures still move after {MAX_ROUNDS} rounds. Raise "Solver tolerance"')


def interior_point(problem: Adjustment, start: Array, tolerance: float) -> Array:
    """PIQP on the step from the start values, with all blocks in one sparse programme."""
    import piqp
    from scipy import sparse

    steps, free = problem.steps_at(start), problem.spreads > 0
    used = free.any(axis=1)
    block, size = np.nonzero(free[used])[0], int(free.sum())
    rows = sparse.csc_matrix((problem.slopes[free], (block, np.arange(size))))
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = min(tolerance, _PRECISION)
    solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = _PRECISION / 100
    solver.setup(
        P=sparse.identity(size, format="csc"),
        c=steps[free],
        A=rows,
        b=problem.gaps[used] - rows @ steps[free],
        x_l=(problem.floors - steps)[free],
    )
    if (status := solver.solve()) != piqp.PIQP_SOLVED:
        raise NotSolved(f"PIQP reports: {status.name}")
    steps[free] += solver.result.x
    return steps


def through_pyomo(problem: Adjustment, start: Array, tolerance: float) -> Array:
    """HiGHS on the Pyomo statement of each block whose priors miss its total."""
    import pyomo.core as pyo
    from pyomo.contrib.solver.common.results import SolutionStatus
    from pyomo.contrib.solver.solvers.highs import Highs

    origin, steps, highs = problem.steps_at(start), np.zeros(problem.priors.shape), Highs()
    options = {"qp_regularization_value": 0.0, "dual_feasibility_tolerance": min(tolerance, 1e-9)}
    for block in np.flatnonzero((np.abs(problem.gaps) > 1e-12) | (problem.floors > 0).any(axis=1)).tolist():
        model, free = pyo.ConcreteModel(), np.flatnonzero(problem.spreads[block]).tolist()
        # HiGHS overlooks gaps below its tolerances, so it works in a unit that is small beside the gap.
        unit = min(1.0, float(np.abs(problem.gaps[block]) + np.abs(origin[block]).max()) or 1.0) / 1024
        room = ((problem.floors[block] - origin[block]) / unit).tolist()
        model.move = pyo.Var(free, bounds={i: (room[i], None) for i in free})
        x = (problem.priors[block] + problem.spreads[block] * origin[block]).tolist()
        for i in free:
            x[i] += float(problem.spreads[block, i]) * unit * model.move[i]
        problem.state(model, block, x)
        model.distance.expr /= unit**2
        model.identity.set_value(model.identity.body / unit == 0)
        result = highs.solve(
            model, solver_options=options, load_solutions=False, raise_exception_on_nonoptimal_result=False
        )
        if result.solution_status != SolutionStatus.optimal:
            raise NotSolved(f"Pyomo reports: {result.termination_condition.name}")
        moves = result.solution_loader.get_vars()
        steps[block, free] = origin[block, free] + [unit * moves[model.move[i]] for i in free]
    return steps


METHODS: dict[str, Callable[[Adjustment, Array, float], Array]] = {
    "HiGHS": active_set,
    "PIQP": interior_point,
    "Pyomo": through_pyomo,
}


def solve(problem: Adjustment, method: str, start: Array, tolerance: float) -> tuple[Array, Array]:
    """The figures and the multipliers. What a solver leaves of a gap is spread over the free figures."""
    if not problem.spreads.any():
        return problem.priors, np.zeros(len(start))
    steps = METHODS[method](problem, start, tolerance)
    free = (steps > problem.floors + 1e-9) & (problem.spreads > 0)
    figures = np.where(free | (problem.spreads == 0), problem.priors + problem.spreads * steps, problem.lower)
    slopes = problem.slopes * free
    weights = np.where(slopes.any(axis=1), (slopes**2).sum(axis=1), 1.0)
    left = (problem.totals - (problem.signs * figures).sum(axis=1)) / problem.norms
    figures += problem.spreads * slopes * (left / weights)[:, None]
    # Rounding errors would turn the zeros of a block that needs no change into records.
    untouched = (np.abs(problem.gaps) < 1e-12) & (problem.floors <= 0).all(axis=1)
    figures[untouched] = problem.priors[untouched]
    return figures, (slopes * steps).sum(axis=1) / weights
