"""The visible sheets of an XLSX workbook, with the values that Excel last calculated."""

import datetime
import io
import re
import warnings
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import Any

from capri_workbench.errors import InputError
from capri_workbench.reading.sheets import SEPARATORS, Sheet, check_length, joined_cells, text_sheet

MAX_UNPACKED_BYTES = 128 * 2**20
MAX_CELLS = 5_000_000
MAX_TEXT_CHARACTERS = 128 * 2**20

_ENTITY_MARKS = tuple("<!DOCTYPE".encode(encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be"))
# A formula whose result is an empty text has the type "str".
_UNCALCULATED = re.compile(
    rb'<c r="(\w++)"(?![^<>]*t="str")[^<>]*+><f\b[^<>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')


# Every country's job reads the same workbooks, and the library needs a second for 100,000 cells.
@lru_cache(maxsize=24)
def read_workbook(data: bytes, path: Path, max_lines: int) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        _inspect(data, path)
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader = _SheetReader(path, max_lines)
            return [reader.read(page) for page in book.worksheets if page.sheet_state == "visible"]
    except InputError:
        raise
    except Exception:  # The library passes on whatever its ZIP and XML readers raise.
        cause = "the file is damaged, or no Excel workbook."
        raise InputError(f"{cause} Open it, and save it again as .xlsx or CSV.", path) from None


def _inspect(data: bytes, path: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB."
            raise InputError(f"{cause} Save the sheet as CSV.", path)
        for part in archive.infolist():
            with archive.open(part) as file:
                content = file.read(part.file_size)
            is_picture = "/media/" in part.filename and part.filename.endswith(".svg")
            if not is_picture and any(mark in content for mark in _ENTITY_MARKS):
                raise InputError("the workbook declares XML entities. Save it again from Excel.", path)
            if b"<f" in content and (formula := _UNCALCULATED.search(content)):
                cause = f"the formula in cell {formula[1].decode()} has never been calculated."
                raise InputError(f"{cause} Open the workbook in Excel, and save it.", path)


class _SheetReader:
    """Counts over all sheets, as a small file can stand for vast numbers of empty or repeated cells."""

    def __init__(self, path: Path, max_lines: int) -> None:
        self._path, self._max_lines = path, max_lines
        self._cells = self._characters = 0

    def read(self, page: Any) -> Sheet:
        page.reset_dimensions()  # Some programs state a wrong size.
        rows: dict[int, list[str]] = {}
        for number, row in enumerate(page.iter_rows()):
            cells = [_text(cell) for cell in row]
            self._count(len(cells) or 1, sum(map(len, cells)))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                check_length(number + 1, self._max_lines, self._path)
                rows[number] = cells
        width, height = max(map(len, rows.values()), default=0), max(rows, default=0) + 1
        self._count(0, width * len(rows))
        lines = [""] * height
        for number, cells in rows.items():
            lines[number] = cells[0] if width == 1 else joined_cells(cells) + "," * (width - len(cells))
        if width == 1 and any(mark in line for line in lines for mark in SEPARATORS):
            # Excel has opened a CSV file with another separator than its own as one column.
            return text_sheet("\n".join(lines), self._path)._replace(name=page.title)
        return Sheet(self._path, lines, ",", page.title, is_text=False)

    def _count(self, cells: int, characters: int) -> None:
        self._cells += cells
        self._characters += characters
        if self._cells > MAX_CELLS or self._characters > MAX_TEXT_CHARACTERS:
            limit = f"{MAX_CELLS:,} cells or {MAX_TEXT_CHARACTERS // 2**20} MB of text"
            raise InputError(f"the workbook has more than {limit}. Save the sheet as CSV.", self._path)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if type(value) in (int, float) and _is_per_cent(cell.number_format):
        return f"{value * 100:.15g}%"  # As Excel shows it, and as it writes it to CSV.
    return str(value).removesuffix(".0")


def _is_per_cent(number_format: str) -> bool:
    return "%" in number_format and "%" in _LITERAL_IN_FORMAT.sub("", number_format)
