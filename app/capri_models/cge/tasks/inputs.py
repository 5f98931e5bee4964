"""What the solving tasks read: their settings, a scenario, and the results of earlier stages."""

from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from capri_models.cge.calibration import Economy, calibrate
from capri_models.cge.database import Database
from capri_models.cge.results.assumptions import RULES, read_assumptions
from capri_models.cge.results.symbols import STAGES
from capri_models.cge.scenario_file import read_scenario
from capri_models.cge.simulation import Run
from capri_models.cge.solution import Solution, read_solutions
from capri_models.cge.solving import Iteration
from capri_models.cge.specification import CarbonTax, Closure, EmissionsCap, Growth, Scenario, growth_of
from capri_models.cge.tasks.data import load_database
from capri_models.common.stages import restarts
from capri_workbench.task import Context, InputError


class Baseline(NamedTuple):
    solutions: list[Solution]
    closure: Closure
    growth: Growth


def load_economy(context: Context) -> Economy:
    return calibrate(load_database(context))


def load_run(context: Context, path: Path, task: str) -> list[Solution]:
    STAGES.refuse_outdated(path, restarts(context, "data"), task)
    return read_solutions(path)


def load_baseline(context: Context, database: Database) -> Baseline:
    solutions = load_run(context, context.input("baseline"), "Run baseline")
    closure, energy_efficiency = read_assumptions(context.input("baseline"))
    years = [solution.year for solution in solutions]
    return Baseline(
        solutions, closure, replace(growth_of(database, years), energy_efficiency=energy_efficiency)
    )


def load_scenario(context: Context, database: Database) -> Scenario:
    scenario = read_scenario(context.input("scenario"), database)
    others = tuple(shock for shock in scenario.shocks if not isinstance(shock, CarbonTax | EmissionsCap))
    if others == scenario.shocks or database.emissions.any():
        return scenario
    context.note("The data has no emissions, so the scenario's carbon tax or cap is left out.")
    return replace(scenario, shocks=others)


def load_start(context: Context) -> list[Solution]:
    path = context.input("start")
    try:
        start = load_run(context, path, "") if path.exists() else []
    except InputError:
        context.log(f"{path} is damaged, or was made from other data.")
        start = []
    context.log(f"Start values: {path if start else 'each period starts from the one before'}")
    return start


def chosen_closure(context: Context) -> Closure:
    def variables(setting: str) -> tuple[str, ...]:
        return tuple(name.strip() for name in context.values[setting].split(";") if name.strip())

    rules = {rule: context.values[rule] for rule in RULES}
    return Closure(**rules, fix=variables("fix"), free=variables("free"))


def chosen_solver(context: Context) -> Run:
    iterations = count(1)

    def plot(iteration: Iteration) -> None:
        context.track(next(iterations), {"largest residual": iteration.residual})

    random = context.random if context.values["random_restart"] else None
    return Run(method=context.values["solver"].lower(), random=random, on_iteration=plot)
