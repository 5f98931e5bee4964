"""The workstep Calibration."""

from dataclasses import replace

from capri_models.common.stages import restarts
from capri_models.landuse.base_year import observed
from capri_models.landuse.calibration import calibrate_production, calibrate_trade
from capri_models.landuse.recursion import solve_base_year
from capri_models.landuse.results.calibration_file import comparison_cube, cost_cubes
from capri_models.landuse.results.summaries import order_cube
from capri_models.landuse.results.symbols import STAGES, solution_cubes
from capri_models.landuse.solution import InfeasibleError
from capri_models.landuse.tasks.restarts import load_world
from capri_models.landuse.tasks.solving import report_conflict, save_bases, solver_options
from capri_workbench.results import write_gdx
from capri_workbench.task import Context

_SOLVES = 4


def calibrate_base_year(context: Context) -> None:
    world, options = load_world(context), solver_options(context)
    try:
        free = solve_base_year(world, None, replace(options, starts={}))
        context.checkpoint("free base year", solution_cubes(world, [free]))
        context.progress(1, _SOLVES)
        costs = calibrate_production(world, options)
        context.checkpoint("production", cost_cubes(world, costs))
        context.progress(2, _SOLVES)
        costs = calibrate_trade(world, costs, options)
        context.checkpoint("trade", cost_cubes(world, costs))
        context.progress(3, _SOLVES)
        calibrated = solve_base_year(world, costs, options)
        context.checkpoint("calibrated base year", solution_cubes(world, [calibrated]))
    except InfeasibleError as error:
        report_conflict(context, error)
        return
    comparison = comparison_cube(world, {"observed": observed(world), "free": free, "calibrated": calibrated})
    origin = STAGES.origin_cube(restarts(context, "data"), world.synthetic)
    restart = (*cost_cubes(world, costs), *solution_cubes(world, [calibrated]), origin)
    write_gdx(context.output("calibration"), (order_cube(world), comparison, *restart))
    save_bases(context, [calibrated])
