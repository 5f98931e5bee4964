"""Reading one table against its schema."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

from capri_models.landuse.data.faults import Faults, suggestion
from capri_models.landuse.tables import RAW_WOOD, Label, Number, Schema
from capri_models.landuse.world import Key, Rows
from capri_workbench.task import InputError, Row, Table, read_table

YEARS = (1900, 2200)
LONGEST_CODE = 63  # bytes, as in GDX
FREE_COLUMNS = ("note", "notes", "comment", "name", "source")
# The first character keeps a spreadsheet from taking a code for a formula.
_CODE = re.compile(r"\w[\w .&'()+/-]*")


@dataclass
class Found:
    """What a file holds. A faulty number is NaN and a faulty label empty, so that no later check fires."""

    path: Path
    rows: Rows = field(default_factory=dict)
    lines: dict[Key, int] = field(default_factory=dict)
    is_whole: bool = True  # if not, a row that seems to be missing may only be unreadable


class TableReader:
    """Reads tables after those that they refer to."""

    def __init__(self, faults: Faults) -> None:
        self.found: dict[str, Found] = {}
        self._faults = faults
        # One spelling for a code in all tables, since a GDX file can keep only one.
        self._spellings = {name: name for name in RAW_WOOD}

    def read(self, schema: Schema, path: Path) -> None:
        found = self.found[schema.name] = Found(path)
        needed = [column.name for column in (*schema.keys, *schema.values) if column.default is None]
        try:
            table = read_table(path, needed)
            self._check_headings(schema, table)
            self._read_rows(schema, table, found)
        except InputError as fault:
            self._faults.keep(fault)
            found.is_whole = False
        if found.is_whole and not found.rows and not schema.optional:
            self._faults.add("the table has no rows. Add at least one.", path)
            found.is_whole = False

    def _check_headings(self, schema: Schema, table: Table) -> None:
        """A misspelt heading must not leave its column at the default unnoticed."""
        names = [column.name for column in (*schema.keys, *schema.values)]
        if not (absent := [name for name in names if not table.has(name)]):
            return
        for heading in table.headings:
            if heading and "_".join(re.split(r"[\s_-]+", heading.lower())) not in (*names, *FREE_COLUMNS):
                advice = suggestion(heading, absent) or f" Name it one of {', '.join(absent)}, or note."
                self._faults.add(
                    f'the column "{heading[:40]}" is unknown.{advice}', table.path, table.header_line
                )

    def _read_rows(self, schema: Schema, table: Table, found: Found) -> None:
        rows: list[Row] = []
        try:
            rows.extend(table.rows())
        except InputError as fault:
            self._faults.keep(fault)
            found.is_whole = False
        keys = [self._column(table, rows, column) for column in schema.keys]
        values = zip(*[self._column(table, rows, column) for column in schema.values], strict=True)
        names = [column.name for column in schema.values]
        for row, key, cells in zip(
            rows, zip(*keys, strict=True) if keys else repeat(()), values, strict=False
        ):
            if "" in key:
                found.is_whole = False
            elif key in found.rows:
                named = ", ".join(key) or "a row"
                message = f"{named} is already in line {found.lines[key]}. Remove one row."
                self._faults.add(message, table.path, row.line)
            else:
                found.rows[key], found.lines[key] = dict(zip(names, cells, strict=True)), row.line

    def _column(self, table: Table, rows: list[Row], column: Label | Number) -> list[Any]:
        if not table.has(column.name):
            return [column.default] * len(rows)
        read = self._cell_reader(table, column)
        if isinstance(column, Label):
            return list(map(read, rows))
        low, high = column.low, column.high
        pairs = zip(rows, table.plain_numbers(rows, column.name), strict=True)
        return [value if value is not None and low <= value <= high else read(row) for row, value in pairs]

    def _cell_reader(self, table: Table, column: Label | Number) -> Callable[[Row], Any]:
        """Each text is worked out once, since most columns repeat a few."""
        convert, name = self._converter(table, column), column.name
        known: dict[str, Any] = {} if column.default is None else {"": column.default}

        def read(row: Row) -> Any:
            if (typed := table.text(row, name)) not in known:
                try:
                    known[typed] = convert(row)
                except InputError as fault:
                    self._faults.keep(fault)
                    return math.nan if isinstance(column, Number) else ""
            return known[typed]

        return read

    def _converter(self, table: Table, column: Label | Number) -> Callable[[Row], Any]:
        name = column.name
        if isinstance(column, Number):
            return lambda row: table.between(row, name, column.low, column.high)
        if column.choices:
            return lambda row: table.choice(row, name, column.choices)
        if name in ("year", "base_year"):
            return lambda row: str(table.integer(row, name, *YEARS))
        return partial(self._code, table, column)

    def _code(self, table: Table, column: Label, row: Row) -> str:
        typed = " ".join(unicodedata.normalize("NFC", table.text(row, column.name)).split())
        if not typed:
            raise table.error(row, f'the cell in column "{column.name}" is empty. Write a code.')
        if not _CODE.fullmatch(typed) or len(typed.encode()) > LONGEST_CODE:
            rule = f"Begin with a letter or digit, and use up to {LONGEST_CODE} of them, spaces and _.&'()+/-"
            raise table.error(row, f'"{typed[:70]}" in column "{column.name}" is no code. {rule}')
        code = self._spellings.setdefault(typed.casefold(), typed)
        if column.refers and (source := self.found[column.refers]).is_whole and (code,) not in source.rows:
            known = () if self._faults.is_full(table.path) else (key[0] for key in source.rows)
            advice = suggestion(typed, known) or " Add it there."
            raise table.error(
                row, f'"{typed}" in column "{column.name}" is not in {source.path.name}.{advice}'
            )
        return code
