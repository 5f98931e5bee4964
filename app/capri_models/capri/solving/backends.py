"""One call of each solver. A library loads when it is first used, as most jobs need only one."""

from collections.abc import Callable

import numpy as np

from capri_models.capri.solving.programme import NotSolved, Programme, Solution

_PRECISION = 1e-10
# HiGHS can miss a row's limit where values below 1e-4 matter, so it works in units this much smaller.
_MAGNIFICATION = 2.0**14
_HIGHS_OPTIONS = {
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
    highs.addVars(size, _MAGNIFICATION * programme.lower, _MAGNIFICATION * programme.upper)
    highs.changeColsCost(size, np.arange(size), _MAGNIFICATION * programme.gradient)
    row, column = np.nonzero(programme.rows)
    starts, entries = np.searchsorted(row, np.arange(count)), programme.rows[row, column]
    limits = _MAGNIFICATION * programme.limits
    highs.addRows(count, np.full(count, -np.inf), limits, len(row), starts, column, entries)
    column, row = np.nonzero(np.triu(programme.hessian))
    starts, entries = np.searchsorted(column, np.arange(size)), programme.hessian[column, row]
    highs.passHessian(size, len(row), highspy.HessianFormat.kTriangular, starts, row, entries)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise NotSolved(f"HiGHS reports: {highs.modelStatusToString(highs.getModelStatus())}")
    solution = highs.getSolution()
    return Solution(
        np.array(solution.col_value) / _MAGNIFICATION, -np.array(solution.row_dual) / _MAGNIFICATION
    )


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
    bounds = (_MAGNIFICATION * np.column_stack([programme.lower, programme.upper])).tolist()
    model.x = pyo.Var(range(len(bounds)), bounds=lambda _, position: tuple(bounds[position]))
    variables = list(model.x.values())
    programme.state(model, [x / _MAGNIFICATION for x in variables])
    (objective,) = model.component_data_objects(pyo.Objective)
    objective.expr *= _MAGNIFICATION**2
    rows = list(model.component_data_objects(pyo.Constraint))
    for row in rows:
        row.set_value(_MAGNIFICATION * row.body <= _MAGNIFICATION * row.upper)
    result = Highs().solve(
        model, solver_options=_HIGHS_OPTIONS, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    if result.solution_status != SolutionStatus.optimal:
        raise NotSolved(f"Pyomo reports: {result.termination_condition.name}")
    values = result.solution_loader.get_vars(variables)
    duals = result.solution_loader.get_duals(rows) if rows else {}
    # The sign of a dual follows the sense of the statement's objective.
    worth = np.abs([duals[row] for row in rows])
    return Solution(np.array([values[x] for x in variables]) / _MAGNIFICATION, worth / _MAGNIFICATION)


BACKENDS: dict[str, Callable[[Programme], Solution]] = {
    "HiGHS": call_highs,
    "PIQP": call_piqp,
    "Pyomo": call_pyomo,
}
