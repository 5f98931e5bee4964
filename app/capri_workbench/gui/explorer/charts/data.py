"""What each kind of chart takes from a table. It draws nothing, and runs on a worker thread."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.explore.table import Axis, Table
from capri_workbench.explore.view import SCENARIO
from capri_workbench.names import counted

MAX_SERIES = 8  # More colours cannot be told apart.
_MAX_BAR_GROUPS, _MAX_BARS = 24, 48
MAX_POINTS = 10_000
_MAX_LINE_STEPS, _MAX_LINE_CANDIDATES = 1_000, 100
_MAX_UNITS_LOOKED_UP = 2_000
_YEAR = re.compile(r"[A-Za-z]?((?:19|2[01])[0-9]{2})")
_YEARS_IN_FILE_NAME = re.compile(r"^(res_[0-9]_)?[0-9]{4}(?=.)")
_NO_UNIT = "Value (unit unknown or mixed)"
_NARROW_IT = "Filter or sort the table to see others."

Numbers = NDArray[np.float64]
# For each line's labels and each year: the row, the column and the value.
_Lines = dict[tuple[str, ...], dict[int, tuple[int, int, float]]]


class NothingToDrawError(Exception):
    """Says what the table needs for this kind of chart."""


class Series(NamedTuple):
    name: str
    x: Numbers
    y: Numbers
    units: tuple[str, ...] = ()  # of each point

    @property
    def unit(self) -> str:
        """Empty unless all its numbers share one."""
        units = {unit for unit, y in zip(self.units, self.y, strict=False) if not np.isnan(y)}
        return units.pop() if len(units) == 1 else ""


@dataclass(frozen=True)
class ChartData:
    """In a histogram `x` holds the edges of the classes. A scatter plot's point i is row `rows[i]`."""

    series: list[Series]
    x_title: str
    y_title: str
    notes: list[str]
    categories: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()


def caption(table: Table, axis: Axis, index: int) -> str:
    return _caption(table, axis.dimensions, axis.key(index))


def scope(table: Table) -> str:
    """What a saved picture needs beside the title to be understood."""
    view = table.view
    parts = [_caption(table, list(table.fixed), tuple(table.fixed.values())), view.aggregate]
    if table.is_difference:
        difference = "percentage difference" if view.show == "percent" else "difference"
        parts.append(f"{difference} from {view.reference or 'the reference'}")
    return " · ".join(filter(None, parts))


def rows_at_a_time(table: Table, column: int | None) -> int:
    """Few enough for each bar's colour to be seen."""
    series = min(len(table.columns), MAX_SERIES) if column is None else 1
    return min(_MAX_BAR_GROUPS, _MAX_BARS // series)


def bars(table: Table, column: int | None, first_row: int) -> ChartData:
    columns = range(min(len(table.columns), MAX_SERIES)) if column is None else range(column, column + 1)
    rows = range(first_row, min(first_row + rows_at_a_time(table, column), len(table.rows)))
    values = _block(table, rows, columns)
    notes = []
    if len(rows) < len(table.rows):
        notes.append(f"Rows {rows.start + 1:,} to {rows.stop:,} of {len(table.rows):,}.")
    if column is None and len(columns) < len(table.columns):
        notes.append(f"The first {len(columns)} of {len(table.columns):,} columns.")
    places = np.arange(len(rows), dtype=np.float64)
    series = [
        Series(caption(table, table.columns, c), places, numbers, tuple(table.unit_at(r, c) for r in rows))
        for c, numbers in zip(columns, values.T, strict=True)
    ]
    categories = tuple(caption(table, table.rows, row) for row in rows)
    return _checked(ChartData(series, "", _value_title(series), notes, categories))


def lines(table: Table) -> ChartData:
    """One line for each combination of the labels beside the year."""
    along, across, place = _year_axis(table)
    steps, others = range(min(len(along), _MAX_LINE_STEPS)), range(min(len(across), _MAX_LINE_CANDIDATES))
    values = _block(table, steps, others) if along is table.rows else _block(table, others, steps).T
    dimensions = [*along.dimensions[:place], *along.dimensions[place + 1 :], *across.dimensions]
    step_keys, other_keys = [along.key(i) for i in steps], [across.key(i) for i in others]
    points: _Lines = {}
    for step, other in np.argwhere(~np.isnan(values)).tolist():
        key = step_keys[step]
        if year := _YEAR.fullmatch(key[place]):
            line = (*key[:place], *key[place + 1 :], *other_keys[other])
            row, column = (step, other) if along is table.rows else (other, step)
            points.setdefault(line, {})[int(year[1])] = row, column, values[step, other]
    if SCENARIO in dimensions:
        points = _joined_across_files(points, dimensions.index(SCENARIO))
    series = []
    for key, cells in list(points.items())[:MAX_SERIES]:
        years = sorted(cells)
        x, y = np.array([(year, cells[year][2]) for year in years]).T
        units = tuple(table.unit_at(*cells[year][:2]) for year in years)
        series.append(Series(_caption(table, dimensions, key), x, y, units))
    notes = []
    if len(points) > MAX_SERIES or values.size < len(along) * len(across):
        notes.append(f"Only the first {counted(len(series), 'line')}. {_NARROW_IT}")
    if not all(_YEAR.fullmatch(key[place]) for key in step_keys):
        notes.append("Labels that are not years are left out.")
    return _checked(ChartData(series, "Year", _value_title(series), notes))


def scatter(table: Table, x_column: int, y_column: int) -> ChartData:
    if len(table.columns) < 2:
        raise NothingToDrawError("A scatter plot needs two columns. Drag a dimension to the columns.")
    looked_at = range(min(len(table.rows), MAX_POINTS))
    x, y = (_block(table, looked_at, range(column, column + 1))[:, 0] for column in (x_column, y_column))
    rows = np.flatnonzero(~np.isnan(x) & ~np.isnan(y))
    notes = [f"{counted(len(rows), 'row')} with a number in both columns."]
    if len(looked_at) < len(table.rows):
        notes.append(f"Only the first {MAX_POINTS:,} of {len(table.rows):,} rows are used. {_NARROW_IT}")
    x_title, y_title = (_column_title(table, column) for column in (x_column, y_column))
    series = [Series("", x[rows], y[rows])]
    return _checked(ChartData(series, x_title, y_title, notes, rows=tuple(rows.tolist())))


def histogram(table: Table, column: int | None, classes: int) -> ChartData:
    _, columns, values = table.cells()
    values = values if column is None else values[columns == column]
    numbers = values[np.isfinite(values)]
    if not len(numbers):
        raise NothingToDrawError("There is no number to draw. Choose another column, or change the filters.")
    low, high = float(numbers.min()), float(numbers.max())
    # Classes narrower than a float's precision cannot be counted.
    if high - low <= (margin := 1e-9 * max(abs(low), abs(high))):
        low, high, classes = low - max(margin, 0.5), high + max(margin, 0.5), 1
    counts, edges = np.histogram(numbers, classes, (low, high))
    notes = [f"{counted(len(numbers), 'number')}."]
    if len(numbers) < len(values):
        notes.append(f"Left out: {counted(len(values) - len(numbers), 'cell')} with no finite number.")
    title = table.unit or _NO_UNIT if column is None else _column_title(table, column)
    return ChartData([Series("", edges, counts.astype(np.float64))], title, "Cells", notes)


def _year_axis(table: Table) -> tuple[Axis, Axis, int]:
    for along, across in ((table.columns, table.rows), (table.rows, table.columns)):
        keys = [along.key(index) for index in range(min(len(along), _MAX_LINE_CANDIDATES))]
        for place, labels in enumerate(zip(*keys, strict=True)):
            if 2 * sum(bool(_YEAR.fullmatch(label)) for label in labels) >= len(labels):
                return along, across, place
    raise NothingToDrawError(
        "Lines run over years. Drag the dimension with the years to the rows or columns."
    )


def _joined_across_files(points: _Lines, place: int) -> _Lines:
    """A result file holds one year, so res_2_1720ref and res_2_1730ref are two points of one line."""
    joined: _Lines = {}
    for key, line in points.items():
        scenario = _YEARS_IN_FILE_NAME.sub("", key[place])
        longer = joined.setdefault((*key[:place], scenario, *key[place + 1 :]), {})
        if longer.keys() & line.keys():
            return points
        longer.update(line)
    return joined


def _block(table: Table, rows: range, columns: range) -> Numbers:
    values = table.block(slice(rows.start, rows.stop), slice(columns.start, columns.stop))
    return np.where(np.isfinite(values), values, np.nan)


def _checked(data: ChartData) -> ChartData:
    if all(np.isnan(series.y).all() for series in data.series):
        raise NothingToDrawError("There is no number to draw. Choose other rows or columns.")
    return data


def _caption(table: Table, dimensions: Sequence[str], key: tuple[str, ...]) -> str:
    pairs = zip(key, dimensions, strict=True)
    return " · ".join(table.names.long(label, dimension) or label for label, dimension in pairs if label)


def _value_title(every: list[Series]) -> str:
    units = {series.unit for series in every if not np.isnan(series.y).all()}
    return (units.pop() if len(units) == 1 else "") or _NO_UNIT


def _column_title(table: Table, column: int) -> str:
    name = caption(table, table.columns, column) or "Value"
    units = {table.unit}
    if not table.unit and len(table.rows) <= _MAX_UNITS_LOOKED_UP:
        units = {table.unit_at(row, column) for row in range(len(table.rows))}
    unit = units.pop() if len(units) == 1 else ""
    return f"{name} [{unit}]" if unit else name
