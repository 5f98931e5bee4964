"""A pivot table as a sheet with the same rows and columns."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.explore.export.sheet import (
    CELLS_IN_BLOCK,
    NOTE_HEADING,
    SYNTHETIC,
    SYNTHETIC_WARNING,
    Block,
    Sheet,
    Texts,
    texts,
)
from capri_workbench.explore.table import Table

MAX_CELLS, MAX_COLUMNS = 200_000_000, 50_000
_MAX_CELLS_WITH_UNITS = 20_000  # Each is looked up, on the clipboard's way too.

Indices = NDArray[np.intp]


def view_sheet(
    table: Table, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None
) -> Sheet:
    """The whole table, or these of its rows and columns. Values keep all their digits."""
    kept_rows, kept_columns = _indices(rows, len(table.rows)), _indices(columns, len(table.columns))
    height, width = len(kept_rows), len(kept_columns)
    if not height * width:
        raise InputError("The table is empty. Change its filters.")
    if height * width > MAX_CELLS or width > MAX_COLUMNS:
        raise InputError(
            f"The table has {height:,} rows and {width:,} columns, and an export is limited to "
            f"{MAX_CELLS:,} cells and {MAX_COLUMNS:,} columns. Filter it, or move dimensions to the rows."
        )
    places = {column: place for place, column in enumerate(kept_columns.tolist())}
    found = {name for _, _, name in _special_cells(table, kept_rows, places)}
    mark_names = ["", *sorted(found)]
    headings, labelled = _label_columns(table)
    constants = {"unit": table.unit, NOTE_HEADING: SYNTHETIC * table.is_synthetic}
    constants = {heading: text for heading, text in constants.items() if text}
    units, row_units = _mixed_units(table, kept_rows, kept_columns)
    if row_units:
        headings.append("unit")
    span = slice(int(kept_columns.min()), int(kept_columns.max()) + 1)

    def block(part: slice) -> Block:
        wanted = kept_rows[part]
        numbers = np.vstack([table.block(run, span)[:, kept_columns - span.start] for run in _runs(wanted)])
        marks = np.zeros(numbers.shape, np.int32)
        for row, column, name in _special_cells(table, wanted, places) if found else ():
            marks[row, column] = mark_names.index(name)
        labels = [names.take(pa.array(table.rows.positions[place][wanted])) for place, names in labelled]
        if row_units:
            labels.append(texts(row_units[part]))
        return Block(labels + [pa.repeat(text, len(wanted)) for text in constants.values()], numbers, marks)

    return Sheet(
        name=table.view.symbol,
        about=_about(table),
        label_headings=[*headings, *constants],
        value_headings=[_heading(table, *entry) for entry in zip(kept_columns.tolist(), units, strict=True)],
        mark_names=mark_names,
        row_count=height,
        block=block,
    )


def _mixed_units(table: Table, rows: Indices, columns: Indices) -> tuple[list[str], list[str]]:
    """Where the table has no one unit: each column's unit and, if some column has none, each row's.

    A column or row gets a unit only if it is that of all its cells, leaving aside the columns that have one.
    """
    if table.unit or len(rows) * len(columns) > _MAX_CELLS_WITH_UNITS:
        return [""] * len(columns), []
    by_column = [[table.unit_at(row, column) for row in rows.tolist()] for column in columns.tolist()]
    varying = [units for units in by_column if len(set(units)) > 1]
    of_rows = [_common(units) for units in zip(*varying, strict=True)]
    return list(map(_common, by_column)), of_rows if any(of_rows) else []


def _common(units: Sequence[str]) -> str:
    return units[0] if len(set(units)) == 1 else ""


def _indices(chosen: Sequence[int] | None, length: int) -> Indices:
    return np.arange(length) if chosen is None else np.array(chosen, np.intp)


def _runs(rows: Indices) -> list[slice]:
    """Neighbouring rows are fetched together, up to a block's worth."""
    breaks = np.union1d(np.flatnonzero(np.diff(rows) != 1) + 1, np.arange(0, len(rows), CELLS_IN_BLOCK))
    return [slice(int(run[0]), int(run[-1]) + 1) for run in np.split(rows, breaks[1:])]


def _special_cells(table: Table, rows: Indices, places: dict[int, int]) -> Iterator[tuple[int, int, str]]:
    """Each with its place among `rows` and among the kept columns."""
    done = 0
    for run in _runs(rows):
        for (row, column), name in table.special_cells(run).items():
            if column in places:
                yield done + row - run.start, places[column], name
        done += run.stop - run.start


def _label_columns(table: Table) -> tuple[list[str], list[tuple[int, Texts]]]:
    """For each dimension of the rows its codes, and its long names if it has any."""
    headings, columns = [], []
    for place, (dimension, labels) in enumerate(zip(table.rows.dimensions, table.rows.labels, strict=True)):
        headings.append(dimension)
        columns.append((place, texts(labels)))
        if any(long_names := [table.names.long(label, dimension) for label in labels]):
            headings.append(f"{dimension} name")
            columns.append((place, texts(long_names)))
    return headings, columns


def _heading(table: Table, column: int, unit: str) -> str:
    parts = [*table.columns.key(column), table.view.show * table.is_difference]
    heading = " / ".join(filter(None, parts)) or "value"
    return f"{heading} [{unit}]" if unit else heading


def _about(table: Table) -> dict[str, str]:
    view = table.view
    return {
        "Warning": SYNTHETIC_WARNING * table.is_synthetic,
        "Caution": table.warning,
        "Title": table.title,
        "Symbol": view.symbol,
        "Unit": table.unit,
        "Columns": " / ".join(table.columns.dimensions),
        "Reference": (view.reference or "") * (view.show != "values"),
        "Aggregate": view.aggregate or "",
        **{f"Filter: {dimension}": label for dimension, label in table.fixed.items()},
        **{f"Filter: {dimension}": ", ".join(labels) for dimension, labels in view.filters.items()},
    }
