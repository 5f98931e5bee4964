"""The tasks that read finished runs: their checks and their export."""

from collections.abc import Iterator
from typing import NamedTuple

from capri_models.common.stages import restarts
from capri_models.landuse.results.calibration_checks import check_calibration
from capri_models.landuse.results.checks import check_run
from capri_models.landuse.results.iamc import iamc_series, in_dry_matter
from capri_models.landuse.results.iamc_files import write_iamc
from capri_models.landuse.results.summaries import LEVER_VALUES
from capri_models.landuse.results.symbols import STAGES, read_records, read_solutions
from capri_models.landuse.solution import Records, Solution
from capri_models.landuse.tasks.restarts import load_baseline, load_calibration, load_world
from capri_models.landuse.world import World
from capri_workbench.task import Context, InputError

_BASELINE = "baseline"


class _Run(NamedTuple):
    name: str
    solutions: list[Solution]
    levers: Records


def export_iamc(context: Context) -> None:
    world = load_world(context)
    runs = list(_runs(context, world, "data"))
    series = {run.name: iamc_series(world, run.solutions, run.levers) for run in runs}
    if not runs:
        raise InputError('there is nothing to export. Switch on "Baseline", or choose a scenario.')
    if len(series) < len(runs):
        raise InputError(f'a scenario is named "{_BASELINE}" too. Rename it, or switch off "Baseline".')
    if not in_dry_matter(world):
        context.note("Farm products are exported as weighed, since the data lacks their dry matter.")
    write_iamc(context.output("csv"), context.output("workbook"), series, world.synthetic)


def check_results(context: Context) -> None:
    world = load_world(context)
    calibration, file = load_calibration(context, world), context.input("calibration")
    (base_year,) = read_solutions(file, world)
    for name, finding in check_calibration(world, calibration, base_year).items():
        context.check(f"calibration: {name}", *finding)
    baseline = load_baseline(context, world, "data", "calibration") if context.values["scenarios"] else []
    for run in _runs(context, world, "data", "calibration"):
        for name, finding in check_run(world, calibration, run.solutions, run.levers, baseline).items():
            context.check(f"{run.name}: {name}", *finding)


def _runs(context: Context, world: World, *stages: str) -> Iterator[_Run]:
    scenarios = zip(context.values["scenarios"], context.inputs("scenarios"), strict=True)
    files = [(name, path, "Run scenario") for name, path in scenarios]
    if context.values["with_baseline"]:
        files.insert(0, (_BASELINE, context.input("baseline"), "Run baseline"))
    for name, path, task in files:
        STAGES.refuse_outdated(path, restarts(context, *stages), task)
        yield _Run(name, read_solutions(path, world), read_records(path, "p_levers", LEVER_VALUES, world))
