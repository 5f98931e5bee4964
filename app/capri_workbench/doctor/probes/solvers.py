"""Each solver gets one small problem, whose answer is worked out by hand.

Minimise (x² + y²) / 2 - 3x - 2y with x + y <= 3. The free optimum (3, 2) moves by (1, 1) onto the limit.
"""

from collections.abc import Iterable, Iterator
from importlib.metadata import version

import numpy as np

from capri_workbench.doctor.findings import INSTALL_AGAIN, Finding, Situation

_GRADIENT, _LIMIT, _OPTIMUM = (-3.0, -2.0), 3.0, (2.0, 1.0)


def judged(title: str, package: str, values: Iterable[float]) -> Finding:
    found, name = [float(value) for value in values], f"{package} {version(package)}"
    if np.allclose(found, _OPTIMUM, rtol=0, atol=1e-4):
        return Finding(title, "ok", f"{name} solves a test problem.")
    return Finding(title, "fault", f"{name} gives {found}, where {list(_OPTIMUM)} is right.", INSTALL_AGAIN)


def highs(situation: Situation) -> Iterator[Finding]:
    import highspy

    solver, both = highspy.Highs(), np.arange(2)
    solver.setOptionValue("output_flag", False)
    solver.addVars(2, np.zeros(2), np.full(2, np.inf))
    solver.changeColsCost(2, both, np.array(_GRADIENT))
    solver.addRow(-np.inf, _LIMIT, 2, both, np.ones(2))
    solver.passHessian(2, 2, highspy.HessianFormat.kTriangular, both, both, np.ones(2))
    solver.run()
    yield judged("HiGHS", "highspy", solver.getSolution().col_value)


def piqp(situation: Situation) -> Iterator[Finding]:
    from piqp import DenseSolver

    solver = DenseSolver()
    rows = np.ones((1, 2), order="F")
    solver.setup(P=np.eye(2, order="F"), c=np.array(_GRADIENT), G=rows, h_u=np.array([_LIMIT]))
    solver.solve()
    yield judged("PIQP", "piqp", solver.result.x)


def pyomo(situation: Situation) -> Iterator[Finding]:
    import pyomo.core as pyo
    from pyomo.contrib.solver.solvers.highs import Highs

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(2), bounds=(0, None))
    model.limit = pyo.Constraint(expr=model.x[0] + model.x[1] <= _LIMIT)
    model.cost = pyo.Objective(expr=sum(model.x[i] ** 2 / 2 + _GRADIENT[i] * model.x[i] for i in range(2)))
    Highs().solve(model)
    yield judged("Pyomo", "pyomo", [model.x[0].value, model.x[1].value])
