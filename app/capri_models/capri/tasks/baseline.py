"""The task "Baseline calibration supply models"."""

from capri_models.capri.gdx.database import read_database
from capri_models.capri.gdx.dataout import write_dataout
from capri_models.capri.gdx.parameters import write_models
from capri_models.capri.gdx.regions import activity_records
from capri_models.capri.gdx.symbols import PMP_CONSTANT
from capri_models.capri.supply.calibration import LARGEST_ERROR, Floors, calibrate, calibration_error
from capri_models.capri.tasks.job import Job
from capri_workbench.task import Context


def calibrate_supply_models(context: Context) -> None:
    job = Job(context)
    regions, slopes, synthetic = read_database(context.input("database"), job.year)
    floors = Floors(rent_share=context.values["rent_share"])
    models = [calibrate(region, terms, floors) for region, terms in zip(regions, slopes, strict=True)]
    constants = [model.constants for model in models]
    job.checkpoint("calibration", PMP_CONSTANT, lambda: activity_records(regions, constants), synthetic)

    solved = job.solve_regions(models)
    for region, solution in solved:
        error = calibration_error(region, solution.values)
        context.log(f"{region.code}: the levels differ from the observed ones by at most {error:.1e}.")
        if error > LARGEST_ERROR:
            context.log(
                f'That is more than {LARGEST_ERROR:g}. Lower "Solver tolerance", or change the solver.'
            )
            context.infeasible(region.code)

    write_models(context.output("parameters"), models, job.year, synthetic)
    write_dataout(context.output("result"), solved, job.year, synthetic)
    job.finish(synthetic)
