"""Reading a table's cells as numbers, with a point or a comma as the decimal mark."""

import math
import re

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.results.special import SPECIAL_NAMES, Special
from capri_workbench.results.table_files import Table

_NUMBER = re.compile(r"[-+−]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_LOOKS_NUMERIC = re.compile(r"[-+−(]?[€$£]?\s?[0-9][0-9.,'’\s]*[%€$£)-]?")
_MAY_BE_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NAMED: dict[str, float] = {name.lower(): Special(name) for name in SPECIAL_NAMES[1:]}
_NAMED |= {"": 0.0, "inf": math.inf, "infinity": math.inf, "-infinity": -math.inf, "undef": _NAMED["undf"]}
_NAMED |= dict.fromkeys(("nan", "n/a", "#n/a"), math.nan)


def holds_numbers(cells: list[str]) -> bool:
    """Judged by the majority, so that one slip is reported and does not turn the values into labels."""
    plain = [cell for cell in cells if cell.lower() not in _NAMED]
    return 2 * sum(bool(_NUMBER.fullmatch(c) or _LOOKS_NUMERIC.fullmatch(c)) for c in plain) >= len(plain)


def read_numbers(table: Table, places: list[int]) -> list[list[float]]:
    """The numbers of these columns. An empty cell is 0, which is no record."""
    _check_decimal_mark(
        table, [cell for place in places for cell in zip(table.lines, table.columns[place], strict=True)]
    )
    return [
        [
            _number(table, place, line, cell)
            for line, cell in zip(table.lines, table.columns[place], strict=True)
        ]
        for place in places
    ]


def _number(table: Table, place: int, line: int, cell: str) -> float:
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    if cell.lower() in _NAMED:
        return _NAMED[cell.lower()]
    cause = f'"{shortened(cell)}" in the column "{shortened(table.headings[place])}" is not a number.'
    raise InputError(f"{cause} Write it without units or thousands separators.", table.path, line)


def _check_decimal_mark(table: Table, cells: list[tuple[int, str]]) -> None:
    commas, points = ([c for c in cells if mark in c[1] and _NUMBER.fullmatch(c[1])] for mark in ",.")
    if commas and points:
        (line, cell), (_, other) = sorted((commas[0], points[0]), reverse=True)
        cause = f'"{cell}" and "{other}" have different decimal marks, or one has a thousands separator.'
        raise InputError(f"{cause} Write all numbers alike, without thousands separators.", table.path, line)
    # Semicolons go with a decimal comma, and the other separators with a point.
    unexpected = points if table.separator == ";" else commas
    if unexpected and all(_MAY_BE_GROUPED.fullmatch(cell) for _, cell in unexpected):
        line, cell = unexpected[0]
        cause = f'the mark in "{cell}" may be a decimal mark or a thousands separator.'
        advice = "Save the file with commas between cells, decimal points and no thousands separators."
        raise InputError(f"{cause} {advice}", table.path, line)
