"""Reading a CSV or Parquet file into columns, however it was saved."""

import csv
import io
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.results.table_errors import NotATableError

MAX_CSV_BYTES = 512 * 2**20
_SEPARATORS = "\t;|,"  # In a draw the comma loses, because it may be a decimal mark.
_SAMPLE_ROWS = 200
_MAY_BE_VALUE = re.compile(r"[-+−(]?([.,]?[0-9]|(eps|nan?|undf|inf)$)", re.IGNORECASE)


class Table(NamedTuple):
    """All cells are text. `lines` has each row's line in the file, or its number in a Parquet file."""

    path: Path
    headings: list[str]
    columns: list[list[str]]
    lines: list[int]
    separator: str = ""


def read_table(path: Path) -> Table:
    return _read_parquet(path) if path.name.lower().endswith(".parquet") else _read_csv(path)


def _read_csv(path: Path) -> Table:
    # macOS may save "ö" as "o" and an accent.
    text = unicodedata.normalize("NFC", files.read_text(path, MAX_CSV_BYTES)).lstrip("\ufeff")
    if text[:4].lower() == "sep=" and text[5:6] == "\n":  # Excel's hint.
        separator, text = text[4], text[5:]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:200_000], candidate))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        stripped = ([cell.strip() for cell in row] for row in reader)
        rows = [(reader.line_num, row) for row in stripped if any(row)]
    except csv.Error as error:
        raise InputError(
            f"this is not CSV ({error}). Check its quotation marks.", path, reader.line_num
        ) from None
    if not rows:
        raise NotATableError("the file is empty. Write it again.", path)
    if len(rows) > 1 and not any(_MAY_BE_VALUE.match(cell) for _, row in rows for cell in row):
        raise NotATableError("no column holds numbers, so this is no table of results.", path)
    (_, headings), *rows = rows[_heading_row([row for _, row in rows[:_SAMPLE_ROWS]]) :]
    width = _filled_width(headings)
    for line, row in rows:
        if len(row) != width and (len(row) < width or any(row[width:])):
            cause = f"the row has {len(row)} cells, and the heading has {width}."
            raise InputError(
                f'{cause} Correct the row, and put any cell with "{separator}" in quotes.', path, line
            )
    columns = [[row[place] for _, row in rows] for place in range(width)]
    return Table(path, headings[:width], columns, [line for line, _ in rows], separator)


def _fit(sample: str, separator: str) -> int:
    """How many rows the separator splits into the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        widths.update(len(row) for row in islice(rows, _SAMPLE_ROWS) if len(row) > 1 and any(row))
    return max(widths.values(), default=0)


def _heading_row(rows: list[list[str]]) -> int:
    """Titles and comments above the heading fill fewer cells than the table's rows do."""
    widths = Counter(map(_filled_width, rows))
    usual = max(widths, key=lambda width: (widths[width], width))
    least = min(max(usual, 2), max(widths))
    return next(number for number, row in enumerate(rows) if _filled_width(row) >= least)


def _filled_width(row: list[str]) -> int:
    return max(place for place, cell in enumerate(row, 1) if cell)


def _read_parquet(path: Path) -> Table:
    import pyarrow
    import pyarrow.parquet

    with open(path, "rb") as file:
        try:
            table = pyarrow.parquet.ParquetFile(file).read(use_threads=False)
            table.validate(full=True)
            # pandas stores the row numbers of a filtered frame, which are no part of the data.
            kept = [
                (name, column.to_pylist())
                for name, column in zip(table.column_names, table.columns, strict=True)
                if not (name.startswith("__index_level_") and pyarrow.types.is_integer(column.type))
            ]
        except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
            raise InputError(
                "the Parquet file is cut off or damaged. Write or copy it again.", path
            ) from None
    columns = [["" if cell is None else str(cell).strip() for cell in column] for _, column in kept]
    return Table(path, [name for name, _ in kept], columns, list(range(1, table.num_rows + 1)))
