"""The task "Run scenario without market model"."""

from dataclasses import replace

from capri_models.capri.gdx.dataout import write_dataout
from capri_models.capri.gdx.parameters import read_models
from capri_models.capri.gdx.regions import region_records
from capri_models.capri.gdx.symbols import DATA2
from capri_models.capri.scenario import apply_changes, changes_by_group, read_scenario
from capri_models.capri.tasks.job import Job
from capri_workbench.task import Context


def run_supply_scenario(context: Context) -> None:
    job = Job(context)
    models, synthetic = read_models(context.input("parameters"), job.year)
    changes = read_scenario(context.input("scenario"), job.country, [model.region.code for model in models])
    context.log(f"Rows of the scenario that apply to {job.country}: {len(changes)}.")
    extra = changes_by_group(context.values["extra_changes"]) if context.values["use_extra_changes"] else []
    changed = [replace(m, region=apply_changes(apply_changes(m.region, changes), extra)) for m in models]
    job.checkpoint(
        "scenario", DATA2, lambda: region_records([m.region for m in changed], job.year), synthetic
    )

    write_dataout(context.output("result"), job.solve_regions(changed), job.year, synthetic)
    job.finish(synthetic)
