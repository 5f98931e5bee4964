"""A world as CSV files, which users can take as a template."""

import csv
from collections.abc import Callable
from pathlib import Path

from capri_models.landuse.data.reading import ABOUT, SCHEMAS, VERSION
from capri_models.landuse.tables import Label, Number, Schema
from capri_models.landuse.world import Rows, World

_SYNTHETIC = "SYNTHETIC: these figures are made up. With your own data write no under synthetic in world.csv"


def write_tables(world: World, stage: Callable[[str], Path]) -> None:
    """`stage` is given each file's name, and says where to write it."""
    about = {
        "base_year": world.base_year,
        "synthetic": "yes" if world.synthetic else "no",
        "version": VERSION,
    }
    for schema in SCHEMAS:
        rows: Rows = {(): about} if schema is ABOUT else world[schema.name]
        # The byte-order mark makes Excel read the file as UTF-8.
        with stage(f"{schema.name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
            file.writelines(f"# {line}\n" for line in _legend(schema, world.synthetic))
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(column.name for column in (*schema.keys, *schema.values))
            writer.writerows(
                [*key, *(_cell(row[column.name]) for column in schema.values)] for key, row in rows.items()
            )


def _legend(schema: Schema, is_synthetic: bool) -> list[str]:
    lines = [schema.meaning, *map(_explained, (*schema.keys, *schema.values))]
    # Without separators, a line stays in one cell of a spreadsheet.
    return [line.replace(";", " -").replace(",", "") for line in [_SYNTHETIC] * is_synthetic + lines]


def _explained(column: Label | Number) -> str:
    detail = column.unit if isinstance(column, Number) else " / ".join(column.choices)
    return f"{column.name}: {column.meaning}" + (f" [{detail}]" if detail else "")


def _cell(value: str | float) -> str:
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")
