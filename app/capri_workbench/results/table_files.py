"""A table of results, as columns of text and of numbers."""

import math
import re
import sys
from collections import Counter
from pathlib import Path

from capri_workbench.reading.headers import NotATableError, Row, find_header
from capri_workbench.reading.numbers import marks_shown
from capri_workbench.reading.sheets import read_sheets
from capri_workbench.reading.table import Table
from capri_workbench.results.special import SPECIAL_NAMES, Special

MAX_CSV_BYTES = 512 * 2**20

_MAY_BE_VALUE = re.compile(r"""(?:^|[,;\t|"])\s*+(?:[-+−(]?[.,]?[0-9]|[-+]?(?:eps|nan?|undf|inf)\b)""", re.I)
_LOOKS_NUMERIC = re.compile(r"[-+−(]?[€$£]?\s?[0-9][0-9.,'’\s]*[%€$£)-]?")
_NAMED: dict[str, float] = {name.lower(): Special(name) for name in SPECIAL_NAMES[1:]}
_NAMED |= {"": 0.0, "inf": math.inf, "infinity": math.inf, "-infinity": -math.inf, "undef": _NAMED["undf"]}
_NAMED |= dict.fromkeys(("nan", "n/a", "#n/a", "#nv"), math.nan)


class ResultTable(Table):
    """Programs write these, and a comparison may skip no row and refuse no size of number."""

    def __init__(self, path: Path) -> None:
        header = find_header(read_sheets(path, MAX_CSV_BYTES, sys.maxsize), path, (), {}, "")
        super().__init__(header, (), {})
        lines = header.sheet.lines
        if sum(map(bool, lines)) > 1 and not any(map(_MAY_BE_VALUE.search, lines)):
            raise NotATableError("no column holds numbers, so this is no table of results.", path)
        self._rows = list(self.rows())
        self.lines = [row.line for row in self._rows]

    def column(self, place: int) -> list[str]:
        return [row.cells[place] for row in self._rows]

    def numbers(self, place: int) -> list[float]:
        """An empty cell is 0, which is no record."""
        return [self._value(row, place) for row in self._rows]

    def _value(self, row: Row, place: int) -> float:
        named = _NAMED.get(row.cells[place].lower())
        return self._parsed(row, place, row.cells[place]) if named is None else named

    def _is_no_data(self, cells: list[str]) -> bool:
        return False

    @property
    def _usual_mark(self) -> str:
        return super()._usual_mark or "."


def holds_numbers(cells: list[str]) -> bool:
    """Judged by the majority, so that one slip is reported and does not turn the values into labels."""
    plain = {cell: count for cell, count in Counter(cells).items() if cell.lower() not in _NAMED}
    numeric = (plain[cell] for cell in plain if _LOOKS_NUMERIC.fullmatch(cell) or marks_shown(cell))
    return 2 * sum(numeric) >= sum(plain.values())
