"""The task "Build regional database"."""

from pathlib import Path

from capri_models.capri.costs import CostEstimation
from capri_models.capri.data.cleaning import clean_regions, reported_slopes
from capri_models.capri.data.repairs import Repair, count_repairs, write_repairs
from capri_models.capri.data.sources import read_sources
from capri_models.capri.data.synthetic import REGION_COUNTS, write_synthetic_data
from capri_models.capri.gdx.database import Database, write_database
from capri_models.capri.tasks.job import Job
from capri_workbench.task import Context, InputError


def build_regional_database(context: Context) -> None:
    job = Job(context)
    folder = context.folders.dat or _synthetic_folder(context, job)
    sources = read_sources(folder, job.country, job.year)
    repairs: list[Repair] = []
    regions = clean_regions(sources, repairs)
    if not regions:
        raise InputError(f"no region of {job.country} has activity levels. Add them, or deselect it.", folder)
    context.progress(1, 3)

    estimation = CostEstimation(regions)
    programme = estimation.programme()
    solution = job.solve(job.country, programme, estimation.effects, sizes=programme.upper)
    if solution is None:
        return
    regions = [estimation.complete(region, solution.values, repairs) for region in regions]
    slopes = [reported_slopes(region, sources, repairs) for region in regions]
    context.progress(2, 3)

    synthetic = context.folders.dat is None
    write_database(context.output("database"), Database(regions, slopes, synthetic), job.year)
    write_repairs(context.output("repairs"), sorted(repairs, key=lambda repair: repair[:3]))
    job.finish(synthetic)
    context.log(f"The database holds {', '.join(region.code for region in regions)}.")
    if repairs:
        listing = f"capreg/repairs_{job.year[-2:]}{job.country}.csv"
        context.note(f"Repaired or left out: {count_repairs(repairs)}. See {listing}.")
    context.progress(3, 3)


def _synthetic_folder(context: Context, job: Job) -> Path:
    if job.country not in REGION_COUNTS:
        known = ", ".join(REGION_COUNTS)
        raise InputError(f"the synthetic data has only {known}. Name a data folder for {job.country}.")
    folder = context.folders.scratch / "synthetic_data"
    write_synthetic_data(folder, job.year, [job.country])
    return folder
