"""Turning tables into cubes: which columns hold labels, and which hold values."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.reading.headers import NotATableError
from capri_workbench.results.cube import Cube
from capri_workbench.results.labels import label_key
from capri_workbench.results.table_files import ResultTable, holds_numbers

_VALUE_HEADINGS = ("value", "values", "val")
_LABEL_HEADING = re.compile(r"(.*[ _])?(years?|t|time|period|id|code|draw|index|dim_?[0-9]+|)")
_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]+")
_WHOLE = re.compile(r"[-+]?[0-9]+(\.0)?")


class Columns(NamedTuple):
    """A table's columns in any order. `places` are their positions in `source`."""

    source: ResultTable
    places: list[int]
    headings: list[str]
    columns: list[list[str]]


def read_tables(paths: Sequence[Path]) -> list[Cube]:
    """The files are read together, so that a column plays the same part in each."""
    tables, faults = [], []
    for path in paths:
        try:
            tables.append(_with_numbers(_read(path)))
        except NotATableError as fault:
            faults.append(fault)
    if faults:
        # A table that has turned into something else is a finding, and must not be left out.
        has_rows = any(table.source.lines for table in tables)
        raise InputError(faults[0].message, faults[0].file) if has_rows else faults[0]
    if len({frozenset(_names(table)) for table in tables}) == 1:
        tables = [_in_order(table, _names(tables[0])) for table in tables]
    places = [_label_places(table) for table in tables]
    if len({tuple(_names(table)) for table in tables}) == 1:
        filled = [found for found, table in zip(places, tables, strict=True) if table.source.lines] or places
        places = [set.union(*filled)] * len(tables)
    is_wide = any(len(table.columns) - len(found) > 1 for table, found in zip(tables, places, strict=True))
    return [_cube(table, sorted(found), is_wide) for table, found in zip(tables, places, strict=True)]


def _read(path: Path) -> Columns:
    source = ResultTable(path)
    places = list(range(len(source.headings)))
    return Columns(source, places, source.headings, list(map(source.column, places)))


def _names(table: Columns) -> list[str]:
    return [heading.lower() for heading in table.headings]


def _with_numbers(table: Columns) -> Columns:
    names = _names(table)
    if not any(holds_numbers(column) and (any(column) or not column) for column in table.columns):
        raise NotATableError("no column holds numbers, so this is no table of results.", table.source.path)
    for place, name in enumerate(names):
        if name in names[:place]:
            raise InputError(f'two columns are headed "{shortened(name)}". Rename one.', table.source.path)
    if _FRACTION.fullmatch(names[-1]) and sum(map(bool, map(_FRACTION.fullmatch, names))) == 1:
        raise InputError(
            "the first row holds a value. Put a row of headings above it.",
            table.source.path,
            table.source.header_line,
        )
    return table


def _in_order(table: Columns, names: list[str]) -> Columns:
    places = list(map(_names(table).index, names))
    return Columns(
        table.source, places, [table.headings[p] for p in places], [table.columns[p] for p in places]
    )


def _label_places(table: Columns) -> set[int]:
    names, every = _names(table), range(len(table.columns))
    texts = {place for place in every if not holds_numbers(table.columns[place])}
    if headed := [place for place in every if names[place] in _VALUE_HEADINGS]:
        return set(every) - {headed[0]}
    numeric = [place for place in every if place not in texts]
    headed = [place for place in numeric if _LABEL_HEADING.fullmatch(names[place])]
    rest = [place for place in numeric if place not in headed] or [headed.pop()]
    places = texts | set(headed)
    # Whole numbers are labels where the keys need them. One that never repeats would hide a duplicate key.
    for place in rest[:-1]:
        if places and len(set(zip(*(table.columns[p] for p in places), strict=True))) == len(
            table.source.lines
        ):
            break
        column = table.columns[place]
        if all(map(_WHOLE.fullmatch, column)) and (not places or len(set(column)) < len(column)):
            places.add(place)
    return places


def _labels(column: list[str]) -> list[str]:
    """pandas writes the year 2020 as 2020.0 once its column has been a float."""
    return [cell.removesuffix(".0") for cell in column] if all(map(_WHOLE.fullmatch, column)) else column


def _cube(table: Columns, label_places: list[int], is_wide: bool) -> Cube:
    value_places = [place for place in range(len(table.columns)) if place not in label_places]
    if not value_places:
        raise InputError(
            'the files hold numbers in different columns. Head the values "value".', table.source.path
        )
    domains = [table.headings[place] or "*" for place in label_places]
    keys: list[tuple[str, ...]] = list(zip(*(_labels(table.columns[p]) for p in label_places), strict=True))
    if not label_places:
        domains, keys = ["row"], [(str(number),) for number in range(1, len(table.source.lines) + 1)]
    _refuse_repeats(table, keys, domains)
    records: dict[tuple[str, ...], float] = {}
    for place in value_places:
        numbers = table.source.numbers(table.places[place])
        ending = (table.headings[place],) * is_wide
        records.update(zip((key + ending for key in keys), numbers, strict=True))
    return Cube.from_records(table.source.path.stem, domains + ["column"] * is_wide, records)


def _refuse_repeats(table: Columns, keys: list[tuple[str, ...]], domains: list[str]) -> None:
    first_rows: dict[tuple[bytes, ...], int] = {}
    for row, key in enumerate(keys):
        earlier = first_rows.setdefault(tuple(map(label_key, key)), row)
        if earlier != row:
            place = f"line {table.source.lines[earlier]}"
            cause = f"the key ({shortened(', '.join(key))}) is a duplicate of that in {place}."
            advice = f"The columns of labels are {shortened(', '.join(domains))}. Keep one row for each key."
            raise InputError(f"{cause} {advice}", table.source.path, table.source.lines[row])
