"""A sheet as an Excel workbook."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from capri_workbench.errors import InputError
from capri_workbench.explore.export.sheet import Sheet

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CELLS_IN_BLOCK = 2_000  # The library is slow, and Cancel acts between blocks.


def write_xlsx(sheet: Sheet, path: Path, progress: Callable[[float], None]) -> None:
    headings = sheet.headings
    if sheet.row_count >= MAX_ROWS or len(headings) > MAX_COLUMNS:
        raise InputError(
            f"{sheet.name} needs {sheet.row_count + 1:,} rows and {len(headings):,} columns, and Excel holds "
            f"{MAX_ROWS:,} and {MAX_COLUMNS:,}. Export it as CSV or Parquet."
        )
    with open(path, "wb") as file:
        book = Workbook(write_only=True)
        try:
            _add_table(book.create_sheet(re.sub(r"\W", "_", sheet.name)[:31]), sheet, progress)
            _add_about(book.create_sheet("About"), sheet)
        finally:
            book.save(file)  # Only saving removes the library's temporary files.


def _add_table(page: Any, sheet: Sheet, progress: Callable[[float], None]) -> None:
    for number, heading in enumerate(sheet.headings, 1):
        page.column_dimensions[get_column_letter(number)].width = min(max(len(heading) + 3, 14), 40)
    page.freeze_panes = f"{get_column_letter(len(sheet.label_headings) + 1)}2"
    page.append([_bold(page, heading) for heading in sheet.headings])
    for block in sheet.blocks(progress, _CELLS_IN_BLOCK):
        columns = [labels.to_pylist() for labels in block.labels]
        for *labels, numbers, marks in zip(
            *columns, block.numbers.tolist(), block.marks.tolist(), strict=True
        ):
            values = (
                _text(page, sheet.mark_names[mark]) if mark else None if math.isnan(number) else number
                for number, mark in zip(numbers, marks, strict=True)
            )
            page.append([*(_text(page, label) for label in labels), *values])


def _add_about(page: Any, sheet: Sheet) -> None:
    page.column_dimensions["A"].width, page.column_dimensions["B"].width = 20, 100
    for name, text in sheet.about.items():
        if text:
            page.append([_bold(page, name), _text(page, text)])


def _text(page: Any, text: str) -> Any:
    text = _NOT_IN_XML.sub("\ufffd", text)
    if not text.lstrip().startswith(("=", "+", "-", "@", "#")):
        return text or None
    cell = WriteOnlyCell(page, text)
    # The prefix keeps it text even after the user has edited the cell.
    cell.data_type, cell.quotePrefix = "s", True
    return cell


def _bold(page: Any, text: str) -> Any:
    cell = _text(page, text)
    if not hasattr(cell, "font"):
        cell = WriteOnlyCell(page, cell)
    cell.font = Font(name="Calibri", size=11, bold=True)
    return cell
