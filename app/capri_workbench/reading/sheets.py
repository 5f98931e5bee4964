"""A CSV, XLSX or Parquet file as lines of delimited text, which is the one form that tables are read from."""

import csv
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.files import decode_text, match_case, read_bytes
from capri_workbench.reading.choices import composed

MAX_TABLE_BYTES = 128 * 2**20
MAX_LINES = 1_000_000
SEPARATORS = "\t;|,"  # In a draw the comma loses, because it may be a decimal mark.

_QUOTED_CELL = re.compile(r'(?<![^,;\t|]) *+"(?:[^"]|"")*+" *+(?![^,;\t|])')
_WHOLE_ROW_QUOTED = re.compile(r'"((?:[^"]|"")*+)";*')
_NEEDS_QUOTES = re.compile('[,"\n\r]')
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    """`lines[n]` is the row that begins in line n + 1. `separators` are those that it may have."""

    path: Path
    lines: list[str]
    separators: str = SEPARATORS
    name: str = ""
    is_text: bool = True  # Else the numbers were stored as numbers, and have a decimal point here.


def workbook_for(path: str) -> str:
    """The workbook that may stand in for a CSV file; empty for any other file."""
    return path[:-4] + ".xlsx" if path.lower().endswith(".csv") else ""


def find_table(path: Path) -> Path:
    """`path` in any letter case or, if it is a CSV file that is absent, the workbook of the same name."""
    path = match_case(path)
    if (other := workbook_for(str(path))) and not os.path.exists(path):
        workbook = match_case(Path(other))
        return workbook if os.path.isfile(workbook) else path
    return path


def refuse_newer_workbook(path: Path) -> None:
    """Whoever edits a CSV file in Excel and saves it as a workbook would otherwise run on the old numbers."""
    if other := workbook_for(str(path)):
        workbook = match_case(Path(other))
        if workbook.is_file() and path.is_file() and workbook.stat().st_mtime > path.stat().st_mtime:
            cause = f"{workbook.name} beside it is newer, so it is unclear which one you mean."
            raise InputError(f"{cause} Remove or rename the other one.", path)


def read_sheets(path: Path, limit: int = MAX_TABLE_BYTES, max_lines: int = MAX_LINES) -> list[Sheet]:
    """Only a workbook has several. The content decides what a file is, as renaming converts nothing."""
    data = read_bytes(path, limit)
    if data.startswith(b"PK\x03\x04"):
        from capri_workbench.reading.workbooks import read_workbook

        return read_workbook(data, path, max_lines)
    if data.startswith(_OLD_WORKBOOK):
        cause = "this is an old Excel file (.xls), or one with a password."
        raise InputError(f"{cause} Save it as .xlsx without a password, or as CSV.", path)
    if path.name.lower().endswith(".parquet"):
        from capri_workbench.reading.parquet import read_parquet

        return [read_parquet(data, path, max_lines)]
    text = decode_text(data, path)
    check_length(text.count("\n") + 1, max_lines, path)
    return [text_sheet(text, path)]


def text_sheet(text: str, path: Path) -> Sheet:
    lines = _plain(text).split("\n")
    if '"' in text:
        _join_broken_rows(lines)
        lines = _unwrapped(lines)
    if hint := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0], re.IGNORECASE):  # Excel's
        return Sheet(path, ["", *lines[1:]], hint[1] + SEPARATORS.replace(hint[1], ""))
    return Sheet(path, lines)


def check_length(count: int, max_lines: int, path: Path) -> None:
    if count > max_lines:
        raise InputError(f"the file has more than the limit of {max_lines:,} lines. Shorten it.", path)


def joined_cells(cells: Iterable[str]) -> str:
    quoted = ('"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell for cell in cells)
    return _plain(",".join(quoted))


def split_cells(line: str, separator: str) -> list[str]:
    """The ValueError says what is wrong with the line."""
    if '"' not in line:
        return line.split(separator)
    try:
        rows = csv.reader([line + "\n", ""], delimiter=separator, skipinitialspace=separator != " ")
        cells = next(rows)
    except csv.Error:
        raise ValueError("a cell is too long. Check the line's quotes.") from None
    if rows.line_num > 1:
        raise ValueError("a quote is not closed. Close it, or remove it.")
    return cells


def _plain(text: str) -> str:
    return text if text.isascii() else composed(text).replace("\xa0", " ").replace("\u202f", " ")


def _join_broken_rows(lines: list[str]) -> None:
    """A cell in quotes may hold line breaks. Its row moves to its first line, and the others go empty."""
    first = None
    for last in [number for number, line in enumerate(lines) if line.count('"') % 2]:
        row = "" if first is None else "\n".join(lines[first : last + 1])
        if first is not None and "\n" not in _QUOTED_CELL.sub("", row):
            lines[first : last + 1], first = [row] + [""] * (last - first), None
        else:
            first = last


def _unwrapped(lines: list[str]) -> list[str]:
    """An Excel that expects semicolons opens a file with commas as one column, and may save it so."""
    rows = []
    for line in lines:
        found = _WHOLE_ROW_QUOTED.fullmatch(line)
        if line.strip(";") and not (found and "," in line):
            return lines
        rows.append(found[1].replace('""', '"') if found else "")
    return rows
