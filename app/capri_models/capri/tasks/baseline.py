"""The task "Baseline calibration supply models"."""

from collections.abc import Mapping, Sequence

import numpy as np

from capri_models.capri.gdx.database import Database, read_database
from capri_models.capri.gdx.dataout import write_dataout
from capri_models.capri.gdx.parameters import write_models
from capri_models.capri.gdx.regions import activity_records
from capri_models.capri.gdx.symbols import DATA2, PMP_CONSTANT
from capri_models.capri.region import Region, Slopes
from capri_models.capri.scenarios import Scenario
from capri_models.capri.simulation.accounts import Cells, results
from capri_models.capri.simulation.farms import GOODS, prepare
from capri_models.capri.solving.programme import Solution
from capri_models.capri.supply.calibration import (
    LARGEST_ERROR,
    Floors,
    calibrate,
    calibration_error,
    simulated_elasticities,
)
from capri_models.capri.supply.elasticities import MET, targets_of
from capri_models.capri.supply.model import SupplyModel
from capri_models.capri.supply.projection import project
from capri_models.capri.tasks.job import Job
from capri_models.capri.young_animals.coefficients import ASSUMED, chosen_coefficients
from capri_workbench.task import Context, InputError


def calibrate_supply_models(context: Context) -> None:
    database = read_database(context.input("database"), context.values["base_year"])
    floors, young = Floors(rent_share=context.values["rent_share"]), chosen_coefficients(context)
    if not context.values["supply_young_animals"]:
        context.log(ASSUMED)
    years, synthetic = context.values["simulation_years"], database.synthetic
    for position, year in enumerate(years):
        job = Job(context, position)
        models = [calibrate(*pair, floors) for pair in _projection(context, database, position)]
        solutions = _check(context, job, models, synthetic)
        if len(solutions) < len(models):
            return
        farms = [prepare(model, young, Scenario(), Scenario()) for model in models]
        cells = results(farms, [np.zeros(len(GOODS))] * len(farms), solutions, with_total=False)
        _report_elasticities(context, models, cells, year)
        write_models(context.outputs("parameters")[position], models, year, synthetic)
        write_dataout(context.outputs("result")[position], cells, year, synthetic)
        job.finish(synthetic)
        context.progress(position + 1, len(years))


def _projection(context: Context, database: Database, position: int) -> list[tuple[Region, Slopes]]:
    observed = list(zip(database.regions, database.slopes, strict=True))
    year = context.values["simulation_years"][position]
    if year == context.values["base_year"]:
        return observed
    path = context.inputs("trends")[position]
    if not path.exists():
        raise InputError(f'the file is missing. Run "Generate trend projection" for {year}.', path)
    trends = DATA2.read(path)[0]
    return [project(region, slopes, trends, year, path) for region, slopes in observed]


def _check(context: Context, job: Job, models: Sequence[SupplyModel], synthetic: bool) -> list[Solution]:
    """The solutions that return the calibration's levels. Every other region is reported."""
    regions, constants = [model.region for model in models], [model.constants for model in models]
    job.checkpoint("calibration", PMP_CONSTANT, lambda: activity_records(regions, constants), synthetic)
    solutions = []
    for model, region in zip(models, regions, strict=True):
        if solution := job.solve(region.code, model.programme(), region.activities, region.levels):
            error = calibration_error(region, solution.values)
            context.log(f"{region.code}: the levels differ from the calibration's by at most {error:.1e}.")
            if error <= LARGEST_ERROR:
                solutions.append(solution)
            else:
                advice = 'Lower "Solver tolerance", or change the solver'
                job.fail(region.code, f"that is more than {LARGEST_ERROR:g}. {advice}")
    return solutions


def _report_elasticities(
    context: Context, models: Sequence[SupplyModel], cells: Mapping[str, Cells], year: str
) -> None:
    met = count = 0
    for model in models:
        region = model.region
        pairs = zip(simulated_elasticities(model).tolist(), targets_of(region).tolist(), strict=True)
        for activity, (simulated, target) in zip(region.activities, pairs, strict=True):
            # A level that the constraints fix has an elasticity of zero, give or take rounding.
            cells[region.code][activity, "ELAS"] = simulated if simulated > 1e-9 else 0.0
            cells[region.code][activity, "ELAS_TARGET"] = target
            count += target > 0
            met += abs(simulated - target) < MET * target
    summary = f"{year}: {met} of {count} supply elasticities are within {MET:.0%} of their targets."
    (context.log if met == count else context.note)(f"{summary} See ELAS and ELAS_TARGET in DATAOUT.")
