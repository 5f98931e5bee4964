"""CSV files as spreadsheets and editors save them."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from capri_workbench.task import InputError, read_text

MAX_LINES = 200_000
MAX_HEADER_LINE = 50
MAX_MAGNITUDE = 1e15

_SEPARATORS = ",;\t|"
_OTHER_NAMES = {"MODEL_REGION": "REGION"}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_PERHAPS_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN_NUMBER = r"(-?[0-9]{1,15}(?:\.[0-9]*)?(?:e-[0-9]+)?)"
_INVISIBLE = " \t\xa0\u202f\u200b\ufeff"

Entry = tuple[int, tuple[str, ...], float]  # a row's line, codes and number


class Row(NamedTuple):
    line: int
    cells: list[str]


class CsvTable:
    """The rows below the first line that names all of `columns`. Names and codes ignore letter case."""

    def __init__(self, path: Path, columns: Sequence[str]) -> None:
        self.path = path
        self._text = read_text(path)
        self._lines = self._text.split("\n")
        if len(self._lines) > MAX_LINES:
            raise InputError(f"the file has more than the limit of {MAX_LINES:,} lines. Shorten it.", path)
        self._header_line, self._separator, self._header = self._find_header(columns)
        self._position = {column: self._header.index(column.upper()) for column in columns}
        for column in columns:
            if self._header.count(column.upper()) > 1:
                message = f'the column "{column}" occurs twice. Remove one.'
                raise InputError(message, path, self._header_line)

    def rows(self, column: str = "", prefix: str = "") -> Iterator[Row]:
        """The rows that hold data; with a `column`, those whose code there begins with `prefix`."""
        for number, line in islice(enumerate(self._lines, 1), self._header_line, None):
            # A job needs one country of a large file, and this test costs far less than splitting.
            row = self._row(number, line) if prefix in line.upper() else None
            if row and (not column or self.code(row, column).startswith(prefix)):
                yield row

    def entries(self, prefix: str) -> Iterator[Entry]:
        """For a table opened with columns of codes and a last one of numbers: the rows that have a number,
        and whose first code begins with `prefix`. Plain lines take a short cut, as such files are long.
        """
        *keys, last = self._position
        is_plain = self._header == [name.upper() for name in self._position] and self._separator == ","
        pattern = "([A-Z0-9_]+)," * len(keys) + _PLAIN_NUMBER
        match = re.compile(pattern if is_plain and '"' not in self._text else "(?!)").fullmatch
        for number, line in islice(enumerate(self._lines, 1), self._header_line, None):
            if prefix not in line.upper():
                continue
            if found := match(line):
                if line.startswith(prefix):
                    cells = found.groups()
                    yield number, cells[:-1], float(cells[-1])
            elif (row := self._row(number, line)) and self.code(row, keys[0]).startswith(prefix):
                value = self.number(row, last)
                if value is not None:
                    yield number, tuple(self.code(row, key) for key in keys), value

    def code(self, row: Row, column: str) -> str:
        return _code(row.cells[self._position[column]])

    def number(self, row: Row, column: str, unit: str = "") -> float | None:
        """None for an empty cell. The cell may end in `unit`."""
        typed = row.cells[self._position[column]].strip(_INVISIBLE)
        if not typed:
            return None
        text = typed.removesuffix(unit).rstrip(_INVISIBLE).replace("\u2212", "-")
        if not _NUMBER.fullmatch(text):
            advice = "Write it like 1234.5, without thousands separators, or leave the cell empty."
            raise self.error(row, f'"{typed[:40]}" in column "{column}" is not a number. {advice}')
        if _PERHAPS_THOUSANDS.fullmatch(text) and text[-4] != self._decimal_mark:
            cause = f'the "{text[-4]}" of "{typed}" in column "{column}" may mark decimals or thousands'
            raise self.error(row, f"{cause}. Use one decimal mark in the file, and no thousands separators.")
        value = float(text.replace(",", "."))
        if abs(value) > MAX_MAGNITUDE:
            message = f'"{typed[:40]}" in column "{column}" is beyond the limit of {MAX_MAGNITUDE:g}.'
            raise self.error(row, f"{message} Check its unit and decimal mark.")
        return value

    def error(self, row: Row, message: str) -> InputError:
        return InputError(message, self.path, row.line)

    def _row(self, number: int, line: str) -> Row | None:
        """None for a comment, an empty line or a repeated header."""
        if line.lstrip(_INVISIBLE + '"').startswith("#"):
            return None
        row = Row(number, self._split(line, self._separator, number))
        if not any(cell.strip(_INVISIBLE) for cell in row.cells) or self._repeats_header(row):
            return None
        self._check_width(row)
        return row

    def _find_header(self, columns: Sequence[str]) -> tuple[int, str, list[str]]:
        nearest_line, fewest_missing = 0, list(columns)
        for number, line in enumerate(self._lines[:MAX_HEADER_LINE], 1):
            for separator in _SEPARATORS:
                try:
                    names = _column_names(self._split(line, separator, number))
                except InputError:
                    continue
                missing = [column for column in columns if column.upper() not in names]
                if not missing:
                    return number, separator, names
                if len(missing) < len(fewest_missing):
                    nearest_line, fewest_missing = number, missing
        listed = ", ".join(fewest_missing[:8]) + (", ..." if len(fewest_missing) > 8 else "")
        if nearest_line:
            message = f"the header lacks {listed}. Add each as a column, or correct its spelling."
            raise InputError(message, self.path, nearest_line)
        cause = f"none of the first {MAX_HEADER_LINE} lines is a header with the columns {listed}"
        raise InputError(f"{cause}. Add one, with commas, semicolons or tabs between the names.", self.path)

    def _split(self, line: str, separator: str, number: int) -> list[str]:
        if '"' not in line:
            return line.split(separator)
        try:
            cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError("a cell is too long. Check the line's quotes.", self.path, number) from None
        if cells[-1].endswith("\n"):
            message = "a quote is not closed. Close it, and keep each row on one line."
            raise InputError(message, self.path, number)
        return cells

    def _repeats_header(self, row: Row) -> bool:
        return _column_names(row.cells[:1]) == self._header[:1] and _column_names(row.cells) == self._header

    @cached_property
    def _width(self) -> int:
        return max(position for position, name in enumerate(self._header, 1) if name)

    def _check_width(self, row: Row) -> None:
        if len(row.cells) < self._width or any(cell.strip(_INVISIBLE) for cell in row.cells[self._width :]):
            cause = f"the row has {len(row.cells)} cells, but the header has {self._width}"
            advice = "Give each column one cell. A decimal comma needs semicolons between the cells."
            raise self.error(row, f"{cause}. {advice}")

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the file's plain cases use, else the one that goes with its separator."""
        marks: set[str] = set()
        for row in self.rows():
            for cell in row.cells:
                text = cell.strip(_INVISIBLE + "%")
                if _NUMBER.fullmatch(text) and not _PERHAPS_THOUSANDS.fullmatch(text):
                    marks.update(mark for mark in ".," if mark in text)
        if not marks:
            return {",": ".", ";": ","}.get(self._separator)
        return marks.pop() if len(marks) == 1 else None


def _code(cell: str) -> str:
    return cell.strip(_INVISIBLE).upper()


def _column_names(cells: Sequence[str]) -> list[str]:
    names = (_code(cell).replace(" ", "_") for cell in cells)
    return [_OTHER_NAMES.get(name, name) for name in names]
