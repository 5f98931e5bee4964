"""Finding a table in a file: its sheet, its separator, and its header below any titles."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.reading.choices import chosen, folded, unknown
from capri_workbench.reading.numbers import BLANKS, is_value
from capri_workbench.reading.sheets import Sheet, split_cells

MAX_HEADER_LINE = 50
_SAMPLE_ROWS = 2 * MAX_HEADER_LINE + 20


class NotATableError(InputError):
    """The file is empty, or holds no numbers. A comparison of folders leaves it out, and says so."""


class Row(NamedTuple):
    """The cells are text, without blanks around it."""

    line: int
    cells: list[str]


class Header(NamedTuple):
    sheet: Sheet
    separator: str
    line: int
    cells: list[str]


def find_header(
    sheets: list[Sheet], path: Path, columns: Sequence[str], other_names: Mapping[str, str], wanted: str
) -> Header:
    """`wanted` names a workbook's sheet. Otherwise only one may fit, or one has the file's name."""
    names = [sheet.name for sheet in sheets]
    if wanted and any(names):
        if (name := chosen(wanted, names)) is None:
            raise InputError(unknown(wanted, "sheet", names), path)
        sheets = [sheets[names.index(name)]]
    found, faults = [], []
    for sheet in sheets:
        try:
            found.append(_by_names(sheet, columns, other_names) if columns else _by_shape(sheet))
        except InputError as fault:
            faults.append(fault)
    if not found:
        raise max(faults, key=lambda fault: bool(fault.line), default=_empty(path))
    if len(found) > 1 and not columns:
        found = [header for header in found if _has_numbers(header)] or found
    found = [header for header in found if folded(header.sheet.name) == folded(path.stem)] or found
    if len(found) > 1:
        listed = shortened(", ".join(f'"{header.sheet.name}"' for header in found), 200)
        advice = f'Hide the others, or name the right one "{path.stem}".'
        raise InputError(f"each of the sheets {listed} may be the table. {advice}", path)
    return found[0]


def heading_keys(cells: Sequence[str], other_names: Mapping[str, str]) -> list[str]:
    return [other_names.get(key, key) for key in map(folded, cells)]


def is_comment(first_cell: str) -> bool:
    """Excel's errors, such as #REF! and #N/A, are data that went wrong."""
    is_error = first_cell in ("#N/A", "#NV") or (first_cell.isupper() and first_cell[-1] in "!?")
    return first_cell.startswith("#") and not (is_error and " " not in first_cell)


def _by_names(sheet: Sheet, columns: Sequence[str], other_names: Mapping[str, str]) -> Header:
    nearest_line, fewest_missing = 0, list(columns)
    wanted = {column: folded(column) for column in columns}
    for number, line in enumerate(sheet.lines[:MAX_HEADER_LINE], 1):
        for separator in sheet.separators:
            cells = _cells(line, separator)
            keys = set(heading_keys(cells, other_names))
            missing = [column for column, key in wanted.items() if key not in keys]
            if not missing:
                return Header(sheet, separator, number, cells[: _width(cells)])
            if len(missing) < len(fewest_missing):
                nearest_line, fewest_missing = number, missing
    listed = ", ".join(fewest_missing[:8]) + (", ..." if len(fewest_missing) > 8 else "")
    if nearest_line:
        message = f"the header lacks {listed}. Add each as a column, or correct its spelling."
        raise InputError(message, sheet.path, nearest_line)
    cause = f"none of the first {MAX_HEADER_LINE} lines is a header with the columns {listed}"
    raise InputError(f"{cause}. Add one, with commas, semicolons or tabs between the names.", sheet.path)


def _by_shape(sheet: Sheet) -> Header:
    """Titles fill fewer cells than the table's rows do, or are set off from a row that is all names."""
    start = "".join(islice(filter(None, sheet.lines), _SAMPLE_ROWS)) + ","
    samples = {mark: list(_sample(sheet, mark)) for mark in sheet.separators if mark in start}
    separator = max(samples, key=lambda candidate: _fit(samples[candidate]))
    if not _fit(samples[separator]):
        separator = ","
    if not (rows := samples[separator]):
        raise _empty(sheet.path)
    widths = Counter(_width(row.cells) for row in rows)
    least = min(max(2, max(widths, key=lambda width: (widths[width], width))), max(widths))
    header, *others = (row for row in rows if _width(row.cells) >= least)
    for place, row in enumerate(others[:MAX_HEADER_LINE]):
        is_set_off = row.line > header.line + 1 + "".join(header.cells).count("\n")
        if not (is_set_off or is_comment(header.cells[0])) or not _heads(row, others[place + 1 :]):
            break
        header = row
    return Header(sheet, separator, header.line, header.cells[: _width(header.cells)])


def _heads(row: Row, below: list[Row]) -> bool:
    """Whether the row has a name above each column of numbers."""
    numeric = {place for later in below[:5] for place, cell in enumerate(later.cells) if is_value(cell)}
    named = {place for place, cell in enumerate(row.cells) if cell and not is_value(cell)}
    return bool(numeric) and numeric <= named


def _has_numbers(header: Header) -> bool:
    rows = (row for row in _sample(header.sheet, header.separator) if row.line > header.line)
    return any(is_value(cell) for row in rows for cell in row.cells)


def _fit(rows: list[Row]) -> int:
    """The longest run of rows that the separator splits, beginning with one of the usual length."""
    lengths = [len(row.cells) for row in rows if not is_comment(row.cells[0])]
    counts = Counter(length for length in lengths if length > 1)
    usual = max(counts, key=lambda length: (counts[length], length), default=0)
    longest = run = 0
    for length in lengths:
        run = run + 1 if length == usual or (run and length > 1) else 0
        longest = max(longest, run)
    return longest


def _sample(sheet: Sheet, separator: str) -> Iterator[Row]:
    rows = (Row(number, _cells(line, separator)) for number, line in enumerate(sheet.lines, 1) if line)
    return islice((row for row in rows if any(row.cells)), _SAMPLE_ROWS)


def _cells(line: str, separator: str) -> list[str]:
    with suppress(ValueError):
        return [cell.strip(BLANKS) for cell in split_cells(line, separator)]
    return []


def _width(cells: list[str]) -> int:
    return next((place for place in range(len(cells), 0, -1) if cells[place - 1]), 0)


def _empty(path: Path) -> InputError:
    return NotATableError("the file is empty. Write it again.", path)
