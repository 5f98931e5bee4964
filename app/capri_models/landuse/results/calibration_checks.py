"""Whether the calibrated model reproduces the base year."""

import math

from capri_models.landuse.base_year import observed
from capri_models.landuse.equations.forcing import BAND
from capri_models.landuse.equations.objective import VARIABLES
from capri_models.landuse.model import build_model
from capri_models.landuse.period import set_period
from capri_models.landuse.programme import Programme
from capri_models.landuse.results.checks import TOLERANCE, Finding, largest
from capri_models.landuse.scenario import Scenario
from capri_models.landuse.solution import Calibration, InfeasibleError, Solution, SolverOptions
from capri_models.landuse.steps import FINE
from capri_models.landuse.world import World

AREAS_AND_HERDS = ("crop_area", "herd", "harvest_area", "plantation_area")


def check_calibration(world: World, calibration: Calibration, calibrated: Solution) -> dict[str, Finding]:
    base = observed(world)

    def deviations(*names: str) -> list[tuple[tuple[str, ...], float]]:
        return [
            ((name, *key), abs(found - level) / max(level, TOLERANCE / BAND))
            for name in names
            for key in base.values[name].keys() | calibrated.values[name].keys()
            for level, found in [(base.values[name].get(key, 0.0), calibrated.values[name].get(key, 0.0))]
        ]

    return {
        "observed areas and herds are optimal": _optimality(world, calibration, base),
        "areas and herds within the forcing band": largest(
            "relative deviation", deviations(*AREAS_AND_HERDS), BAND + TOLERANCE
        ),
        "prices within one step": largest("relative deviation", deviations("price"), math.expm1(FINE.first)),
    }


def _optimality(world: World, calibration: Calibration, base: Solution) -> Finding:
    """Solves the base year without the tie-break: once as it is, and once with these activities fixed."""
    model = build_model(world, base, calibration)
    set_period(model, world, base, base, world.base_year, Scenario())

    def objective() -> float:
        return (
            Programme(world, model, SolverOptions(tie_break=False)).optimum(world.base_year, base).objective
        )

    free = objective()
    for name in AREAS_AND_HERDS:
        for key, variable in model.component(VARIABLES[name]).items():
            level = base.values[name].get(key if isinstance(key, tuple) else (key,), 0.0)
            variable.bounds = level, level
    try:
        change = abs(objective() - free) / max(abs(free), 1.0)
    except InfeasibleError as error:
        return Finding(False, f"With them fixed, {error}.")
    text = f"Fixing them changes the objective by {change:.2g}, relative (limit {TOLERANCE:g})."
    return Finding(change < TOLERANCE, text)
