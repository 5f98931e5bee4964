"""A world from a folder of users' tables."""

from pathlib import Path

from capri_models.landuse.data.cells import Found, TableReader
from capri_models.landuse.data.faults import Faults, nearest
from capri_models.landuse.data.relations import Relations
from capri_models.landuse.tables import TABLES, Label, Number, Schema
from capri_models.landuse.world import World
from capri_workbench.task import InputError, find_table

VERSION = 1
ABOUT = Schema(
    "world",
    "One row about the whole set of tables",
    (),
    (
        Label("base_year", "The year of the observations"),
        Label("synthetic", "Whether the figures are made up; results then say so", "", ("no", "yes"), "no"),
        Number("version", "", "Of the tables' layout", VERSION, low=1),
    ),
    optional=False,
)
SCHEMAS = (ABOUT, *TABLES.values())
FILE_NAMES = tuple(f"{schema.name}.csv" for schema in SCHEMAS)


def read_world(folder: Path) -> World:
    """The InputError lists the faults of all tables, each with its file and line."""
    paths = {schema.name: find_table(folder / f"{schema.name}.csv") for schema in SCHEMAS}
    if not any(path.is_file() for path in paths.values()):
        advice = "Choose the folder with world.csv, regions.csv and the other tables."
        raise InputError(f"no land-use tables are here. {advice}", folder)
    faults = Faults()
    reader = TableReader(faults)
    others = {
        path.stem: path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in (".csv", ".xlsx", ".xls") and path.stem.lower() not in paths
    }
    for schema in SCHEMAS:
        if (path := paths[schema.name]).is_file():
            reader.read(schema, path)
        else:
            reader.found[schema.name] = _absent(schema, path, others, faults)
        if schema is ABOUT:
            _check_version(reader.found[ABOUT.name])
    Relations(reader.found, faults).check()
    faults.raise_any()
    about = reader.found[ABOUT.name].rows[()]
    tables = {name: reader.found[name].rows for name in TABLES}
    return World(int(about["base_year"]), tables, synthetic=about["synthetic"] == "yes")


def _absent(schema: Schema, path: Path, others: dict[str, Path], faults: Faults) -> Found:
    """An optional table under a slightly wrong name must not be dropped unnoticed."""
    if (old := path.with_suffix(".xls")).is_file():
        faults.add("this kind of workbook is not read. Save it as .xlsx or CSV.", old)
    elif stem := nearest(schema.name, others, cutoff=0.85):
        faults.add(f"no table has this name. Rename it to {schema.name}, or move it away.", others[stem])
    elif schema.optional:
        return Found(path)
    else:
        needed = ", ".join(column.name for column in (*schema.keys, *schema.values) if column.default is None)
        faults.add(f"the table is missing. Add it, with at least the columns {needed}.", path)
    return Found(path, is_whole=False)


def _check_version(about: Found) -> None:
    if about.rows and (version := about.rows[()]["version"]) > VERSION:
        message = f"the tables have version {version:g}, and this program reads {VERSION}. Update it."
        raise InputError(message, about.path, about.lines[()])
