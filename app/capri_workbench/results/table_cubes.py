"""Turning tables into cubes: which columns hold labels, and which hold values."""

import re
from collections.abc import Sequence
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.results.cube import Cube
from capri_workbench.results.labels import label_key
from capri_workbench.results.table_errors import NotATableError
from capri_workbench.results.table_files import Table, read_table
from capri_workbench.results.table_numbers import holds_numbers, read_numbers

_VALUE_HEADINGS = ("value", "values", "val")
_LABEL_HEADING = re.compile(r"(.*[ _])?(years?|t|time|period|id|code|draw|index|dim_?[0-9]+|)")
_FRACTION = re.compile(r"[-+]?[0-9]*[.,][0-9]+")
_WHOLE = re.compile(r"[-+]?[0-9]+(\.0)?")


def read_tables(paths: Sequence[Path]) -> list[Cube]:
    """The files are read together, so that a column plays the same part in each."""
    tables, faults = [], []
    for path in paths:
        try:
            tables.append(_with_numbers(read_table(path)))
        except NotATableError as fault:
            faults.append(fault)
    if faults:
        # A table that has turned into something else is a finding, and must not be left out.
        has_rows = any(table.lines for table in tables)
        raise InputError(faults[0].message, faults[0].file) if has_rows else faults[0]
    if len({frozenset(_names(table)) for table in tables}) == 1:
        tables = [_in_order(table, _names(tables[0])) for table in tables]
    places = [_label_places(table) for table in tables]
    if len({tuple(_names(table)) for table in tables}) == 1:
        filled = [found for found, table in zip(places, tables, strict=True) if table.lines] or places
        places = [set.union(*filled)] * len(tables)
    is_wide = any(len(table.columns) - len(found) > 1 for table, found in zip(tables, places, strict=True))
    return [_cube(table, sorted(found), is_wide) for table, found in zip(tables, places, strict=True)]


def _names(table: Table) -> list[str]:
    return [heading.lower() for heading in table.headings]


def _with_numbers(table: Table) -> Table:
    names = _names(table)
    if not any(holds_numbers(column) and (any(column) or not column) for column in table.columns):
        raise NotATableError("no column holds numbers, so this is no table of results.", table.path)
    for place, name in enumerate(names):
        if name in names[:place]:
            raise InputError(f'two columns are headed "{shortened(name)}". Rename one.', table.path)
    if _FRACTION.fullmatch(names[-1]) and sum(map(bool, map(_FRACTION.fullmatch, names))) == 1:
        raise InputError("the first row holds a value. Put a row of headings above it.", table.path, 1)
    return table


def _in_order(table: Table, names: list[str]) -> Table:
    places = list(map(_names(table).index, names))
    return table._replace(
        headings=[table.headings[p] for p in places], columns=[table.columns[p] for p in places]
    )


def _label_places(table: Table) -> set[int]:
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
        if places and len(set(zip(*(table.columns[p] for p in places), strict=True))) == len(table.lines):
            break
        column = table.columns[place]
        if all(map(_WHOLE.fullmatch, column)) and (not places or len(set(column)) < len(column)):
            places.add(place)
    return places


def _labels(column: list[str]) -> list[str]:
    """pandas writes the year 2020 as 2020.0 once its column has been a float."""
    return [cell.removesuffix(".0") for cell in column] if all(map(_WHOLE.fullmatch, column)) else column


def _cube(table: Table, label_places: list[int], is_wide: bool) -> Cube:
    value_places = [place for place in range(len(table.columns)) if place not in label_places]
    if not value_places:
        raise InputError('the files hold numbers in different columns. Head the values "value".', table.path)
    domains = [table.headings[place] or "*" for place in label_places]
    keys: list[tuple[str, ...]] = list(zip(*(_labels(table.columns[p]) for p in label_places), strict=True))
    if not label_places:
        domains, keys = ["row"], [(str(number),) for number in range(1, len(table.lines) + 1)]
    _refuse_repeats(table, keys, domains)
    records: dict[tuple[str, ...], float] = {}
    for place, numbers in zip(value_places, read_numbers(table, value_places), strict=True):
        ending = (table.headings[place],) * is_wide
        records.update(zip((key + ending for key in keys), numbers, strict=True))
    return Cube.from_records(table.path.stem, domains + ["column"] * is_wide, records)


def _refuse_repeats(table: Table, keys: list[tuple[str, ...]], domains: list[str]) -> None:
    first_rows: dict[tuple[bytes, ...], int] = {}
    for row, key in enumerate(keys):
        earlier = first_rows.setdefault(tuple(map(label_key, key)), row)
        if earlier != row:
            place = f"{'line' if table.separator else 'row'} {table.lines[earlier]}"
            cause = f"the key ({shortened(', '.join(key))}) is a duplicate of that in {place}."
            advice = f"The columns of labels are {shortened(', '.join(domains))}. Keep one row for each key."
            raise InputError(f"{cause} {advice}", table.path, table.lines[row])
