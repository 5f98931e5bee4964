"""The workstep Data."""

from pathlib import Path

from capri_models.cge.data.aggregation import aggregate, read_mapping
from capri_models.cge.data.balancing import Change, balanced, imbalances
from capri_models.cge.data.reading import completed, read_matrices
from capri_models.cge.data.storage import database_cubes, read_database
from capri_models.cge.data.synthetic import synthetic_database
from capri_models.cge.data.writing import tables_of
from capri_models.cge.database import Database
from capri_models.cge.results.symbols import WORLD
from capri_models.common.csv_files import refuse_overwriting, write_csv
from capri_models.common.stages import note_synthetic
from capri_workbench.results import write_gdx
from capri_workbench.task import Context, InputError, find_path


def build_database(context: Context) -> None:
    values, source = context.values, _source(context)
    if source:
        database, changes = _read(context, source)
    else:
        size = (values["synthetic_regions"], values["synthetic_sectors"])
        database, changes = synthetic_database(*size, values["synthetic_seed"]), []
    note_synthetic(context, database.synthetic)
    if values["mapping_file"]:
        context.checkpoint("before aggregation", database_cubes(database))
        database = aggregate(database, read_mapping(context.input("mapping"), database))
    if len(database.regions) > 1 and WORLD.lower() in map(str.lower, database.regions):
        raise InputError(f'a region is named "{WORLD}", as the total of all regions is. Rename it.')
    for note in database.notes:
        (context.note if source else context.log)(note)
    context.log(f"Base year: {database.base_year}")
    for name in ("regions", "sectors", "factors"):
        context.log(f"{name.capitalize()}: {', '.join(getattr(database, name))}")
    cubes = list(database_cubes(database))
    context.checkpoint("database", cubes)
    write_gdx(context.output("data"), cubes)
    write_csv(context.output("changes"), [("region", "row", "column", "before", "after"), *changes])


def write_input_tables(context: Context) -> None:
    folder = find_path(context.folders.workspace, context.values["tables_folder"])
    tables = {folder / name: text for name, text in tables_of(load_database(context)).items()}
    for path, text in tables.items():
        context.stage(path).write_text(text, encoding="utf-8", newline="")
    refuse_overwriting(context, tables)
    context.note(f"The tables are in {folder}.")


def load_database(context: Context) -> Database:
    database = read_database(context.input("data"))
    note_synthetic(context, database.synthetic)
    return database


def _source(context: Context) -> Path | None:
    if context.values["matrix_file"]:
        return context.input("matrix")
    folder = context.folders.dat
    return folder if folder and (not folder.is_dir() or any(folder.iterdir())) else None


def _read(context: Context, source: Path) -> tuple[Database, list[Change]]:
    matrices = read_matrices(source)
    changes: list[Change] = []
    if context.values["balance"]:
        for gap in imbalances(matrices):
            context.log(f"Row total less column total of {gap.account} in {gap.region}: {gap.gap:.6g}")
        matrices, changes = balanced(matrices)
    if changes:
        context.note("balancing.csv in the result folder lists each changed cell.")
    return completed(matrices, source, context.values["base_year"]), changes
