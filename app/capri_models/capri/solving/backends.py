"""One call of each solver. A library loads when it is first used, as most jobs need only one."""

from collections.abc import Callable

import numpy as np

from capri_models.capri.solving.programme import NotSolved, Programme, Solution

_PRECISION = 1e-10
_HIGHS_OPTIONS = {
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    # The default of 1e-7 moves the optimum by about as much.
    "qp_regularization_value": 0.0,
    "qp_iteration_limit": 20_000,
}


def call_highs(programme: Programme) -> Solution:
    """An active-set method."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for option, value in _HIGHS_OPTIONS.items():
        highs.setOptionValue(option, value)
    size, count = len(programme.gradient), len(programme.limits)
    highs.addVars(size, programme.lower, programme.upper)
    highs.changeColsCost(size, np.arange(size), programme.gradient)
    row, column = np.nonzero(programme.rows)
    starts, entries = np.searchsorted(row, np.arange(count)), programme.rows[row, column]
    highs.addRows(count, np.full(count, -np.inf), programme.limits, len(row), starts, column, entries)
    column, row = np.nonzero(np.triu(programme.hessian))
    starts, entries = np.searchsorted(column, np.arange(size)), programme.hessian[column, row]
    highs.passHessian(size, len(row), highspy.HessianFormat.kTriangular, starts, row, entries)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise NotSolved(f"HiGHS reports: {highs.modelStatusToString(highs.getModelStatus())}")
    solution = highs.getSolution()
    return Solution(np.array(solution.col_value), -np.array(solution.row_dual))


def call_piqp(programme: Programme) -> Solution:
    """A proximal interior-point method."""
    import piqp

    solver = piqp.DenseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = _PRECISION
    solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = _PRECISION
    solver.setup(
        P=np.asfortranarray(programme.hessian),
        c=programme.gradient,
        G=np.asfortranarray(programme.rows),
        h_u=programme.limits,
        x_l=programme.lower,
        x_u=programme.upper,
    )
    status = solver.solve()
    if status != piqp.PIQP_SOLVED:
        raise NotSolved(f"PIQP reports: {status.name}")
    return Solution(np.array(solver.result.x), np.array(solver.result.z_u))


def call_pyomo(programme: Programme) -> Solution:
    """HiGHS again, but given the named equations in place of the matrices."""
    # pyomo.environ is slower, and fails to import after PySide6 unless matplotlib is installed.
    import pyomo.core as pyo
    from pyomo.contrib.solver.common.results import SolutionStatus
    from pyomo.contrib.solver.solvers.highs import Highs

    model = pyo.ConcreteModel()
    bounds = list(zip(programme.lower.tolist(), programme.upper.tolist(), strict=True))
    model.x = pyo.Var(range(len(bounds)), bounds=lambda _, position: bounds[position])
    variables = list(model.x.values())
    programme.state(model, variables)
    result = Highs().solve(
        model, solver_options=_HIGHS_OPTIONS, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    if result.solution_status != SolutionStatus.optimal:
        raise NotSolved(f"Pyomo reports: {result.termination_condition.name}")
    values = result.solution_loader.get_vars(variables)
    rows = list(model.component_data_objects(pyo.Constraint))
    duals = result.solution_loader.get_duals(rows) if rows else {}
    # The sign of a dual follows the sense of the statement's objective.
    return Solution(np.array([values[x] for x in variables]), np.abs([duals[row] for row in rows]))


BACKENDS: dict[str, Callable[[Programme], Solution]] = {
    "HiGHS": call_highs,
    "PIQP": call_piqp,
    "Pyomo": call_pyomo,
}
