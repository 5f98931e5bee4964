"""CSV files that users open in a spreadsheet."""

import csv
from collections.abc import Iterable
from pathlib import Path

from capri_workbench.task import Context, InputError, find_table

Cell = str | float | None


def write_csv(path: Path, rows: Iterable[Iterable[Cell]]) -> None:
    # Excel recognises UTF-8 only by its mark.
    with open(path, "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_never_formula, row) for row in rows)


def refuse_overwriting(context: Context, tables: Iterable[Path]) -> None:
    """`tables` are staged. For a task with the switch `overwrite`."""
    for path in () if context.values["overwrite"] else tables:
        present = find_table(path)
        if present.exists() and present.read_bytes() != context.stage(path).read_bytes():
            advice = 'Choose another folder, or switch on "Overwrite existing tables".'
            raise InputError(f"this table exists, with other content. {advice}", present)


def _never_formula(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
