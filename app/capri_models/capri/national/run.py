"""Solving with the task's solver settings and restart files."""

import numpy as np

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.national.adjustment import Adjustment
from capri_models.capri.national.methods import solve
from capri_models.capri.region import Array
from capri_models.capri.solving.programme import NotSolved
from capri_models.common.stages import note_synthetic as note_synthetic
from capri_workbench.results import write_gdx
from capri_workbench.task import Context

MULTIPLIERS = Symbol("p_start", ("region", "equation"), "Start values: the equations' multipliers")
DISTURBANCE = 0.5  # in units of the figures' spreads


def adjust(context: Context, problem: Adjustment, synthetic: bool) -> Array | None:
    """The task declares `start` under `reads` and `writes`. None means that the job has failed."""
    if blocks := problem.infeasible():
        for region, equation in blocks:
            context.infeasible(f"{region}, constraint {equation}")
        return None
    path = context.input("start")
    saved = MULTIPLIERS.read(path)[0] if path.exists() else {}
    context.log(f"Start values: {path if saved else 'the priors, as there are none in restart_in'}")
    start = np.array([saved.get(name, 0.0) for name in problem.names])
    if context.values["random_restart"]:
        start += context.random.uniform(-DISTURBANCE, DISTURBANCE, len(start))
    try:
        figures, multipliers = solve(
            problem, context.values["solver"], start, context.values["solver_tolerance"]
        )
    except NotSolved as reason:
        context.infeasible(f"{', '.join(sorted({region for region, _ in problem.names}))}: {reason}")
        return None
    solved: Records = dict(zip(problem.names, multipliers.tolist(), strict=True))
    cube = MULTIPLIERS.cube(solved, synthetic)
    context.checkpoint("multipliers", [cube])
    write_gdx(context.output("start"), [cube])
    return figures
