"""The worksteps Calibration, Baseline and Scenario."""

from collections.abc import Sequence
from dataclasses import replace

from capri_models.cge import simulation
from capri_models.cge.database import Database
from capri_models.cge.reporting import key_parameters
from capri_models.cge.results.assumptions import assumptions_cube
from capri_models.cge.results.run_tables import RunTables
from capri_models.cge.results.symbols import STAGES, cube, order_cube, whole_solution, write_table
from capri_models.cge.solution import Solution
from capri_models.cge.specification import growth_of
from capri_models.cge.tasks.inputs import (
    chosen_closure,
    chosen_solver,
    load_baseline,
    load_economy,
    load_scenario,
    load_start,
)
from capri_models.common.stages import restarts
from capri_models.common.years import period_years
from capri_workbench.results import Cube, write_gdx
from capri_workbench.task import Context


def calibrate_model(context: Context) -> None:
    economy = load_economy(context)
    database, records = economy.database, key_parameters(economy)
    dimensions = ("parameter", "region", "item")
    parameters = cube("p_parameters", dimensions, "Key parameters", dict(records.items()), database)
    context.checkpoint("parameters", [parameters])
    cubes = [order_cube(database, {}), parameters, _origin(context, database)]
    write_gdx(context.output("calibration"), cubes)
    rows = [(*key, value) for key, value in records.items()]
    write_table(context.output("parameters"), [(*dimensions, "value"), *rows], database)


def run_baseline(context: Context) -> None:
    economy, closure, values = load_economy(context), chosen_closure(context), context.values
    database = economy.database
    years = period_years(database.base_year, values["last_year"], values["period_length"])
    growth = replace(growth_of(database, years), energy_efficiency=values["energy_efficiency"] / 100)
    solutions = simulation.run_baseline(
        economy, closure, growth, _run(context, database, years, load_start(context))
    )
    tables = RunTables(database)
    for solution in solutions:
        tables.add(str(solution.year), economy, solution, None)
    assumptions = assumptions_cube(database, closure, growth.energy_efficiency)
    _write(context, "baseline", tables, solutions, assumptions)
    _save_start(context, database, solutions)


def run_scenario(context: Context) -> None:
    economy = load_economy(context)
    database = economy.database
    scenario = load_scenario(context, database)
    baseline, closure, growth = load_baseline(context, database)
    if not any(shock.value(year) is not None for shock in scenario.shocks for year in growth.years[1:]):
        context.note(f"The scenario has no shock up to {growth.years[-1]}, so it gives the baseline back.")
    if context.values["from_baseline"]:
        context.log(f"Start values: {context.input('baseline')}")
    run = _run(
        context, database, growth.years, baseline if context.values["from_baseline"] else load_start(context)
    )
    try:
        solutions = simulation.run_scenario(economy, closure, growth, scenario, baseline, run)
    except simulation.NoSolutionError as error:  # A study tells such draws from those that fail.
        context.infeasible(f"{scenario.name}. {str(error).rstrip('.')}")
        return
    tables = RunTables(database)
    for solution, reference in zip(solutions, baseline, strict=True):
        tables.add(str(solution.year), economy, solution, reference)
    assumptions = assumptions_cube(database, closure, growth.energy_efficiency)
    _write(context, scenario.name, tables, solutions, assumptions)
    _save_start(context, database, solutions)


def run_comparative_statics(context: Context) -> None:
    economy, closure = load_economy(context), chosen_closure(context)
    scenario = load_scenario(context, economy.database)
    base, shocked = simulation.solve_static(economy, closure, scenario, chosen_solver(context))
    context.log(_effort("The shock", shocked))
    tables = RunTables(economy.database)
    tables.add("base", economy, base, None)
    tables.add("shock", economy, shocked, base)
    _write(context, scenario.name, tables, [shocked], assumptions_cube(economy.database, closure))


def _run(
    context: Context, database: Database, years: Sequence[int], start: Sequence[Solution]
) -> simulation.Run:
    def on_period(solution: Solution) -> None:
        context.log(_effort(str(solution.year), solution))
        context.checkpoint(f"period {solution.year}", whole_solution([solution], database))
        context.progress(years.index(solution.year) + 1, len(years))

    return replace(chosen_solver(context), start=start, on_period=on_period)


def _effort(what: str, solution: Solution) -> str:
    steps = f", reached in {solution.steps} steps" if solution.steps > 1 else ""
    return f"{what}: {solution.iterations} iterations{steps}, largest residual {solution.residual:.1e}"


def _write(
    context: Context, name: str, tables: RunTables, solutions: Sequence[Solution], assumptions: Cube
) -> None:
    database = tables.database
    cubes = [*tables.cubes(), *whole_solution(solutions, database), assumptions, _origin(context, database)]
    write_gdx(context.output("result"), cubes)
    write_table(context.output("cube"), tables.cube_rows(name), database)
    write_table(context.output("matrices"), tables.matrix_rows(name), database)


def _save_start(context: Context, database: Database, solutions: Sequence[Solution]) -> None:
    write_gdx(context.output("start"), [*whole_solution(solutions, database), _origin(context, database)])


def _origin(context: Context, database: Database) -> Cube:
    return STAGES.origin_cube(restarts(context, "data"), database.synthetic)
