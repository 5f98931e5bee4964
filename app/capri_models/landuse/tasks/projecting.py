"""The worksteps Baseline and Scenario."""

from collections.abc import Sequence
from dataclasses import replace

from capri_models.common.stages import restarts
from capri_models.common.years import period_years
from capri_models.landuse.recursion import solve_periods
from capri_models.landuse.results.summaries import summary_cubes
from capri_models.landuse.results.symbols import STAGES, solution_cubes
from capri_models.landuse.scenario import Scenario
from capri_models.landuse.scenario_file import acts_in, read_scenario
from capri_models.landuse.solution import Calibration, InfeasibleError, Solution
from capri_models.landuse.tasks.restarts import load_baseline, load_calibration, load_world
from capri_models.landuse.tasks.solving import report_conflict, save_bases, solver_options
from capri_models.landuse.world import World
from capri_workbench.results import write_gdx
from capri_workbench.task import Context


def run_baseline(context: Context) -> None:
    world = load_world(context)
    years = period_years(world.base_year, context.values["last_year"], context.values["period_length"])
    _project(context, world, load_calibration(context, world), Scenario(), years, [])


def run_scenario(context: Context) -> None:
    world = load_world(context)
    scenario = read_scenario(context.input("scenario"), world)
    if scenario.bioenergy_target and all(row["kind"] != "bioenergy" for row in world["products"].values()):
        context.note("The data has no bioenergy sector, so the scenario's bioenergy_target is left out.")
        scenario = replace(scenario, bioenergy_target={})
    calibration = load_calibration(context, world)
    baseline = load_baseline(context, world, "data", "calibration")
    years = [solution.year for solution in baseline]
    first = next((n for n, year in enumerate(years) if acts_in(scenario, world, year)), len(years))
    context.log(f"Taken from the baseline: {', '.join(map(str, years[:first]))}")
    if first == len(years):
        context.note(f"The scenario does nothing up to {years[-1]}, so its result is the baseline's.")
    _project(context, world, calibration, scenario, years[first:], baseline[:first])


def _project(
    context: Context,
    world: World,
    calibration: Calibration,
    scenario: Scenario,
    years: Sequence[int],
    solutions: list[Solution],
) -> None:
    """`solutions` holds the periods before `years`."""

    def on_period(solution: Solution) -> None:
        context.log(f"{solution.year}: {solution.iterations:,} iterations, {solution.solver_seconds:.1f} s")
        context.checkpoint(f"period {solution.year}", solution_cubes(world, [solution]))
        context.progress(years.index(solution.year) + 1, len(years))

    if years:
        options = solver_options(context)
        # As in the baseline, the data and not its solution carry the base year forward.
        previous = solutions[-1] if len(solutions) > 1 else None
        try:
            solutions = solutions + solve_periods(
                world, calibration, years, scenario, options, previous, on_period
            )
        except InfeasibleError as error:
            report_conflict(context, error)
            return
    origin = STAGES.origin_cube(restarts(context, "data", "calibration"), world.synthetic)
    cubes = (*summary_cubes(world, solutions, scenario), *solution_cubes(world, solutions), origin)
    write_gdx(context.output("result"), cubes)
    save_bases(context, solutions)
