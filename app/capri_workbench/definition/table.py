"""The table control, and GGIG's way of writing a table on one line."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from capri_workbench.definition.controls import NO_OPTIONS, Control, Scope, number_fault, read_number
from capri_workbench.definition.gdx_options import GdxRecords
from capri_workbench.definition.options import Option, OptionSource
from capri_workbench.reading.numbers import is_ambiguous
from capri_workbench.reading.typed_text import with_decimal_point

MAX_CELLS = 100_000


class Cell(NamedTuple):
    layer: str
    column: str
    row: str


class Grid(NamedTuple):
    """A table's labels. A flat table has one layer, whose code is empty."""

    rows: tuple[Option, ...]
    columns: tuple[Option, ...]
    layers: tuple[Option, ...]

    @property
    def cells(self) -> list[Cell]:
        """In the order in which their values are written."""
        labels = product(self.layers, self.columns, self.rows)
        return [Cell(layer.code, column.code, row.code) for layer, column, row in labels]

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns) * len(self.layers)

    @property
    def run_length(self) -> int:
        """How many values follow each filler."""
        return max(1, len(self.rows) * len(self.layers))

    def values_in(self, text: str) -> list[str]:
        """One number fills the table. Otherwise the fillers are dropped."""
        numbers = [number.strip() for number in text.strip().rstrip(",").split(",")]
        if len(numbers) == 1:
            return [numbers[0] or "0"] * self.size
        return [number for place, number in enumerate(numbers) if place % (self.run_length + 1)]

    def read(self, text: str) -> dict[Cell, str]:
        values = iter(self.values_in(text))
        return {cell: next(values, "0") for cell in self.cells}

    def write(self, values: Sequence[str]) -> str:
        runs = (values[start : start + self.run_length] for start in range(0, len(values), self.run_length))
        return ",".join(",".join(["0", *run]) for run in runs)


@dataclass(frozen=True, kw_only=True, eq=False)
class Table(Control):
    rows: OptionSource = NO_OPTIONS
    columns: OptionSource = NO_OPTIONS
    layers: OptionSource = NO_OPTIONS
    min: float = -math.inf
    max: float = math.inf
    # A parameter that gives the labels and the default.
    values: OptionSource = NO_OPTIONS

    def sources(self) -> list[OptionSource]:
        return [self.rows, self.columns, self.layers, self.values]

    def initial(self, scope: Scope) -> str:
        stored = scope.options(self.values)
        if not isinstance(stored, GdxRecords):
            return self.default
        grid = self.grid(scope)
        keys = (
            (cell.row, cell.layer, cell.column) if cell.layer else (cell.row, cell.column)
            for cell in grid.cells
        )
        return grid.write([stored.records.get(key[: stored.dimension], "0") for key in keys])

    def tidied(self, text: str, scope: Scope) -> str:
        """Between semicolons, a comma is a decimal mark."""
        if self.ggig_rules or ";" not in text:
            return text
        numbers = [with_decimal_point(number) for number in text.strip().rstrip(";").split(";")]
        return text if None in map(read_number, numbers) else ",".join(numbers)

    def grid(self, scope: Scope) -> Grid:
        """Empty if it is past the limit, which `fault` then says."""
        grid = self._whole_grid(scope)
        return grid if grid.size <= MAX_CELLS else Grid((), (), (Option(""),))

    def _whole_grid(self, scope: Scope) -> Grid:
        if isinstance(stored := scope.options(self.values), GdxRecords):
            size = stored.dimension
            layers = tuple(stored.labels(1)) if size == 3 else (Option(""),)
            return Grid(tuple(stored), tuple(stored.labels(-1)) if size > 1 else (Option("value"),), layers)
        rows, columns, layers = (tuple(scope.options(s)) for s in (self.rows, self.columns, self.layers))
        return Grid(rows, columns, layers or (Option(""),))

    def misfit(self, text: str, scope: Scope) -> str:
        """How the number of values differs from the number of cells; empty if it does not."""
        grid = self.grid(scope)
        given, cells = len(grid.values_in(text)), grid.size
        if given == cells or not cells:
            return ""
        return (
            f"the table has {cells} cells, but {given} values follow the fillers. Give "
            f"{len(grid.columns)} runs of one filler and {grid.run_length} numbers, with decimal points."
        )

    def fault(self, text: str, scope: Scope) -> str:
        grid = self._whole_grid(scope)
        if grid.size > MAX_CELLS:
            return f"the table has {grid.size:,} cells, past the limit of {MAX_CELLS:,}. Split it."
        for number in map(str.strip, text.split(";")) if ";" in text else ():
            if "," in number and is_ambiguous(number):
                return number_fault(number)
        # GGIG fills a short list up with zeros, and skips a long one without a word.
        is_too_long = len(grid.values_in(text)) > grid.size
        if (is_too_long or not self.ggig_rules) and (misfit := self.misfit(text, scope)):
            return misfit
        limits = () if self.ggig_rules else (self.min, self.max)
        for cell, value in grid.read(text).items():
            if fault := number_fault(value, *limits):
                return f"in row {cell.row}, column {cell.column}, {fault}"
        return ""

    def parse(self, text: str, scope: Scope) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for cell, value in self.grid(scope).read(text).items():
            row = table.setdefault(cell.row, {})
            (row.setdefault(cell.layer, {}) if cell.layer else row)[cell.column] = float(value)
        return table

    def meaning(self, text: str, scope: Scope) -> Hashable:
        return tuple(map(read_number, self.grid(scope).read(text).values()))
