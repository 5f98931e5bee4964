"""A pivot table. Only the cells that exist are stored, so it may have millions of rows and columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from capri_workbench.errors import InputError
from capri_workbench.explore.grouping import combined, grouped
from capri_workbench.explore.names import Names, Quantity
from capri_workbench.explore.records import NOT_ADDED, NOT_ADDED_CODE, Floats, Integers
from capri_workbench.explore.view import MEASURE, SCENARIO, Sort, View
from capri_workbench.results.labels import label_key

__all__ = ["MAX_FRAME_CELLS", "NOT_ADDED", "Axis", "Table"]

MAX_FRAME_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Axis:
    """The rows or the columns. For each dimension, `positions` point into its `labels`.

    An axis without dimensions has one entry, with the key `()`, unless the table is empty.
    """

    dimensions: tuple[str, ...]
    labels: tuple[tuple[str, ...], ...] = field(repr=False)
    positions: tuple[Integers, ...] = field(repr=False)
    length: int

    def __len__(self) -> int:
        return self.length

    def key(self, index: int) -> tuple[str, ...]:
        return tuple(labels[at[index]] for labels, at in zip(self.labels, self.positions, strict=True))

    def find(self, key: Sequence[str]) -> int | None:
        """The entry with this key, in any letter case."""
        if len(key) != len(self.dimensions):
            return None
        matches = np.ones(self.length, np.bool_)
        for wanted, labels, at in zip(map(label_key, key), self.labels, self.positions, strict=True):
            matches &= np.array([label_key(label) == wanted for label in labels], np.bool_)[at]
        return int(matches.argmax()) if matches.any() else None

    def to_index(self, unnamed: str) -> Any:
        """As a pandas index. `unnamed` labels the one entry of an axis without dimensions."""
        import pandas as pd

        if not self.dimensions:
            return pd.Index([unnamed] * self.length)
        index = pd.MultiIndex(levels=self.labels, codes=self.positions, names=self.dimensions)
        return index.remove_unused_levels() if index.nlevels > 1 else index.get_level_values(0)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Table:
    """Made by `pivot`. Among numbers, EPS is 0, and the other special values and cells not added are NaN.

    `view` is the one asked for, fitted to the source. With `show="all"` the columns end in the dimension
    `measure`. `fixed` has the dimensions outside rows and columns of which just one label is kept.
    `is_additive` says whether the cells may be summed over regions.
    """

    view: View
    names: Names
    title: str
    unit: str
    is_synthetic: bool
    is_additive: bool
    rows: Axis
    columns: Axis
    fixed: Mapping[str, str]
    _dimensions: tuple[str, ...]
    _ids: Integers  # stored row * number of columns + column, rising
    _values: Floats
    _codes: Integers
    _special_names: tuple[str, ...]
    warning: str = ""  # why the differences may mislead
    _stored_rows: Integers | None = None  # where sorting has moved them

    def __repr__(self) -> str:
        return f"<Table {self.title!r}: {len(self.rows):,} rows, {len(self.columns):,} columns>"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def is_difference(self) -> bool:
        return self.view.show in ("difference", "percent")

    @property
    def cell_count(self) -> int:
        return len(self._ids)

    @property
    def not_added_count(self) -> int:
        return int(np.count_nonzero(self._codes == NOT_ADDED_CODE))

    def block(self, rows: slice, columns: slice) -> Floats:
        """NaN where a cell is empty or not a number."""
        wanted_rows, wanted_columns = range(len(self.rows))[rows], range(len(self.columns))[columns]
        if not wanted_rows or not wanted_columns:
            return np.empty((len(wanted_rows), len(wanted_columns)))
        left, right = sorted((wanted_columns[0], wanted_columns[-1]))
        at, row, column = self._within(wanted_rows, left, right + 1)
        block = np.full((len(wanted_rows), right + 1 - left), np.nan)
        block[row, column - left] = self._numbers(at)
        return block[:, :: wanted_columns.step]

    def special(self, row: int, column: int) -> str:
        """EPS, NA, UNDF, +INF, -INF, an acronym or `NOT_ADDED`. Empty for a number and for an empty cell."""
        stored = int(row if self._stored_rows is None else self._stored_rows[row])
        wanted = self._ids.dtype.type(stored * len(self.columns) + column)
        at = int(self._ids.searchsorted(wanted))
        return self._special_names[self._codes[at]] if at < len(self._ids) and self._ids[at] == wanted else ""

    def cells(self) -> tuple[Integers, Integers, Floats]:
        """The rows, columns and values of the cells that exist, row by row. Special values are among them."""
        at, row, column = self._within(range(len(self.rows)), 0, len(self.columns))
        return row, column, self._numbers(at)

    def special_cells(self, rows: slice = slice(None)) -> dict[tuple[int, int], str]:
        """What `special` says of these rows, by row and column, wherever it says anything."""
        wanted = range(len(self.rows))[rows]
        at, row, column = self._within(wanted, 0, len(self.columns))
        odd = np.flatnonzero(self._codes[at])
        found = zip(row[odd].tolist(), column[odd].tolist(), self._codes[at[odd]].tolist(), strict=True)
        return {(wanted[row], column): self._special_names[code] for row, column, code in found}

    def unit_at(self, row: int, column: int) -> str:
        """One cell's unit, which a table of mixed units may still know."""
        labels = dict(self.fixed)
        for axis, index in ((self.rows, row), (self.columns, column)):
            labels.update(zip(axis.dimensions, axis.key(index), strict=True))
        if labels.get(MEASURE, self.view.show) == "percent":
            return "%"
        quantity = Quantity(self.unit or self.names.unit(self.view.symbol))
        for dimension in self._dimensions:
            if dimension in labels and dimension != SCENARIO:
                quantity = quantity.refined(self.names.quantity(labels[dimension], dimension))
        return quantity.unit

    def to_frame(self) -> Any:
        """A pandas DataFrame, in which INF is infinite. `attrs` has the title, the unit and `synthetic`."""
        import pandas as pd

        height, width = self.shape
        if height * width > MAX_FRAME_CELLS:
            raise InputError(
                f"the table has {height:,} rows and {width:,} columns, and a data frame is limited to "
                f"{MAX_FRAME_CELLS:,} cells. Filter the view, or move dimensions from columns to rows."
            )
        at, row, column = self._within(range(height), 0, width)
        values = np.full(self.shape, np.nan)
        values[row, column] = self._values[at]
        frame = pd.DataFrame(values, self.rows.to_index(self.view.symbol), self.columns.to_index("value"))
        frame.attrs.update(title=self.title, unit=self.unit, synthetic=self.is_synthetic)
        return frame

    def _sorted(self, sort: Sort) -> "Table":
        """Rows without a number come last either way. A column that is gone leaves the order as it is."""
        if sort.column is None:
            order = _alphabetical(self.rows)[:: -1 if sort.descending else 1]
        elif (column := self.columns.find(sort.column)) is not None:
            at = np.flatnonzero(self._ids % len(self.columns) == column)
            at = at[~np.isnan(self._values[at])]
            values = -self._values[at] if sort.descending else self._values[at]
            first = (self._ids[at] // len(self.columns))[np.argsort(values, kind="stable")]
            is_left = np.ones(len(self.rows), np.bool_)
            is_left[first] = False
            order = np.concatenate([first, np.flatnonzero(is_left)])
        else:
            return self
        rows = replace(self.rows, positions=tuple(at[order] for at in self.rows.positions))
        return replace(self, rows=rows, _stored_rows=order)

    def _within(self, rows: range, left: int, right: int) -> tuple[Integers, Integers, Integers]:
        """For the cells in this area: where they are stored, their places among `rows`, and their columns."""
        stored: Integers = np.arange(rows.start, rows.stop, rows.step)
        if self._stored_rows is not None:
            stored = self._stored_rows[stored]
        # With any other type than their own, all ids would be converted for each search.
        origins = stored.astype(self._ids.dtype) * len(self.columns)
        starts = self._ids.searchsorted(origins + left)
        counts = self._ids.searchsorted(origins + right) - starts
        row = np.repeat(np.arange(len(rows)), counts)
        at = np.arange(len(row)) + (starts - np.cumsum(counts) + counts)[row]
        return at, row, self._ids[at] - origins[row]

    def _numbers(self, at: Integers) -> Floats:
        values = self._values[at]
        values[np.isinf(values)] = np.nan
        return values


def _alphabetical(axis: Axis) -> Integers:
    columns = []
    for labels, at in zip(axis.labels, axis.positions, strict=True):
        # Padding puts 9 before 10.
        keys = [label.zfill(64) if label.isdecimal() else label.casefold() for label in labels]
        ranks = np.argsort(sorted(range(len(keys)), key=keys.__getitem__)).astype(np.int32)
        columns.append((ranks[at], len(labels)))
    return grouped(*combined(columns, len(axis))).firsts()
