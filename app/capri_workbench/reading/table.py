"""A table's rows, and their cells as text, codes and numbers. Every error names its file and line."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress, islice, repeat
from operator import contains
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.names import counted, did_you_mean, shortened
from capri_workbench.reading.choices import chosen, folded, unknown
from capri_workbench.reading.decimal_marks import proven_marks
from capri_workbench.reading.headers import Header, Row, find_header, heading_keys, is_comment
from capri_workbench.reading.numbers import (
    BLANKS,
    Marks,
    needs_marks,
    parse_number,
    range_fault,
    unmistakable,
)
from capri_workbench.reading.sheets import find_table, read_sheets, refuse_newer_workbook, split_cells

MAX_MAGNITUDE = 1e15

Column = str | int  # a heading, or a position from 0
Entry = tuple[int, tuple[str, ...], float]  # a row's line, codes and number


def read_table(
    path: Path, columns: Sequence[str] = (), *, other_names: Mapping[str, str] | None = None, sheet: str = ""
) -> "Table":
    """The header is the first row that has all `columns` or, without them, the first full row.

    `other_names` maps headings that a file may have to those that the task uses.
    """
    path = find_table(Path(path))
    refuse_newer_workbook(path)
    renamed = {folded(other): folded(name) for other, name in (other_names or {}).items()}
    return Table(find_header(read_sheets(path), path, columns, renamed, sheet), columns, renamed)


class Table:
    def __init__(self, header: Header, columns: Sequence[str], other_names: Mapping[str, str]) -> None:
        self.path, self.headings, self.header_line = header.sheet.path, header.cells, header.line
        self._sheet, self._separator, self._other_names = header.sheet, header.separator, other_names
        self._keys = heading_keys(header.cells, other_names)
        self._places: dict[Column, int] = {}
        self._columns = [self._place(column) for column in columns]
        self._column_marks: dict[int, Marks] = {}

    def has(self, column: str) -> bool:
        return folded(column) in self._keys

    def rows(self, containing: str = "") -> Iterator[Row]:
        """The rows that hold data. Those without `containing`, in any letter case, are skipped quickly."""
        for number, line in self._lines(containing.upper()):
            if row := self._row(number, line):
                yield row

    def entries(self, prefix: str = "") -> Iterator[Entry]:
        """For a table opened with columns of codes and a last one of numbers: the rows that have a number,
        and whose first code begins with `prefix`. Plain lines take a short cut, as such files are long.
        """
        *keys, last = self._columns
        pattern = "(?!)"
        if self._columns == list(range(len(self.headings))) and (mark := self._marks.decimal):
            code = "([A-Z0-9_]+)" + re.escape(self._separator)
            decimals = "" if mark == self._separator else f"(?:[{mark}][0-9]*)?"
            pattern = code * len(keys) + f"(-?[0-9]{{1,15}}{decimals}(?:[eE]-[0-9]+)?)"
        match = re.compile(pattern).fullmatch
        for number, line in self._lines(prefix := prefix.upper()):
            if found := match(line):
                if line.startswith(prefix):
                    cells = found.groups()
                    yield number, cells[:-1], float(cells[-1].replace(",", "."))
            elif (row := self._row(number, line)) and self.code(row, self._columns[0]).startswith(prefix):
                value = self.number(row, last)
                if value is not None:
                    yield number, tuple(self.code(row, key) for key in keys), value

    def text(self, row: Row, column: Column) -> str:
        return row.cells[self._place(column)]

    def code(self, row: Row, column: Column) -> str:
        """The text in capitals."""
        return row.cells[self._place(column)].upper()

    def choice(self, row: Row, column: Column, options: Collection[str]) -> str:
        """The one of `options` that the cell names, in any letter case."""
        typed = self.text(row, column)
        if (option := chosen(typed, options)) is None:
            raise self.error(row, unknown(typed, self._name(column), options))
        return option

    def number(self, row: Row, column: Column, unit: str = "") -> float | None:
        """None for an empty cell. The cell may end in `unit`."""
        place = self._place(column)
        if not (typed := row.cells[place]):
            return None
        value = self._parsed(row, place, typed.removesuffix(unit).rstrip(BLANKS))
        if abs(value) > MAX_MAGNITUDE:
            cause = f"is beyond the limit of {MAX_MAGNITUDE:g}. Check its unit and decimal mark."
            raise self._cell_error(row, column, cause)
        return value

    def plain_numbers(self, rows: Sequence[Row], column: Column) -> list[float | None]:
        """A long column at once. None stands for each cell that needs `number` to look at it."""
        place = self._place(column)
        return unmistakable([row.cells[place] for row in rows])

    def between(self, row: Row, column: Column, lowest: float, highest: float, unit: str = "") -> float:
        """A number that must be there."""
        value = self.number(row, column, unit)
        if value is None:
            raise self.error(
                row, f'column "{self._name(column)}" needs a number from {lowest:g} to {highest:g}.'
            )
        if fault := range_fault(value, lowest, highest, ""):
            raise self._cell_error(row, column, fault)
        return value

    def integer(self, row: Row, column: Column, lowest: int, highest: int) -> int:
        if not (value := self.between(row, column, lowest, highest)).is_integer():
            raise self._cell_error(row, column, "is not a whole number. Round it.")
        return int(value)

    def error(self, row: Row, message: str) -> InputError:
        return InputError(message, self.path, row.line)

    def _place(self, column: Column) -> int:
        if column not in self._places:
            self._places[column] = column if isinstance(column, int) else self._find(column)
        return self._places[column]

    def _find(self, column: str) -> int:
        if (count := self._keys.count(folded(column))) == 1:
            return self._keys.index(folded(column))
        lacks = f"the header lacks {column}.{did_you_mean(column, self.headings) or ' Add it as a column.'}"
        twice = f'the column "{column}" occurs twice. Remove one.'
        raise InputError(twice if count else lacks, self.path, self.header_line)

    def _name(self, column: Column) -> str:
        place = self._place(column)
        return shortened(self.headings[place], 40) or str(place + 1)

    def _cell_error(self, row: Row, column: Column, fault: str) -> InputError:
        typed = shortened(self.text(row, column), 40)
        return self.error(row, f'"{typed}" in column "{self._name(column)}" {fault}')

    def _lines(self, part: str) -> Iterator[tuple[int, str]]:
        # A job needs one country of a large file, and this test costs far less than splitting.
        lines = islice(enumerate(self._sheet.lines, 1), self.header_line, None)
        capitals = map(str.upper, islice(self._sheet.lines, self.header_line, None))
        return compress(lines, map(contains, capitals, repeat(part))) if part else lines

    def _row(self, number: int, line: str) -> Row | None:
        try:
            cells = [cell.strip(BLANKS) for cell in split_cells(line, self._separator)]
        except ValueError as fault:
            if self._is_no_data([line.lstrip(BLANKS)]):
                return None
            raise InputError(str(fault), self.path, number) from None
        if not any(cells) or self._is_no_data(cells):
            return None
        width = len(self.headings)
        if len(cells) < width or any(cells[width:]):
            count = len(cells) if len(cells) < width else max(at for at, c in enumerate(cells, 1) if c)
            advice = "Give each column one cell and a heading, and begin a note with #."
            if count > width and self._separator == "," and self._sheet.is_text:
                advice += " A decimal comma needs semicolons between the cells."
            raise InputError(
                f"the row has {counted(count, 'cell')}, but the header has {width}. {advice}",
                self.path,
                number,
            )
        return Row(number, cells)

    def _is_no_data(self, cells: list[str]) -> bool:
        """A comment, or the header again where two files were joined."""
        if cells[0].startswith("#") and is_comment(cells[0]):
            return True
        return cells[0].lower() == self.headings[0].lower() and self._keys == heading_keys(
            cells[: len(self._keys)], self._other_names
        )

    def _parsed(self, row: Row, place: int, text: str) -> float:
        marks = Marks()
        if needs_marks(text) and not (marks := self._marks).decimal:
            # Codes such as 3.1 beside decimal commas leave the file undecided, but not the column.
            if place not in self._column_marks:
                self._column_marks[place] = self._marks_in(slice(place, place + 1), "")
            marks = self._column_marks[place]
        try:
            return parse_number(text, marks)
        except ValueError as fault:
            raise self._cell_error(row, place, str(fault)) from None

    @cached_property
    def _marks(self) -> Marks:
        return self._marks_in(slice(None), self._usual_mark) if self._sheet.is_text else Marks(".")

    @property
    def _usual_mark(self) -> str:
        return {",": ".", ";": ","}.get(self._separator, "")

    def _marks_in(self, places: slice, otherwise: str) -> Marks:
        return proven_marks(self._sheet.lines[self.header_line :], self._separator, places, otherwise)
