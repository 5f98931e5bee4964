"""From a source and a view to a table."""

from dataclasses import replace

import numpy as np

from capri_workbench.errors import InputError
from capri_workbench.explore.additivity import Quantities
from capri_workbench.explore.aggregating import aggregated
from capri_workbench.explore.cancelling import IsCancelled, stop_if
from capri_workbench.explore.coverage import coverage_warning
from capri_workbench.explore.differences import compared
from capri_workbench.explore.grouping import grouped, ids_of, looked_up, pieces, ranked
from capri_workbench.explore.names import Names
from capri_workbench.explore.records import Integers, Records
from capri_workbench.explore.source import Source
from capri_workbench.explore.table import Axis, Table
from capri_workbench.explore.view import MEASURE, SCENARIO, View


def pivot(
    source: Source, view: View, names: Names | None = None, cancelled: IsCancelled | None = None
) -> Table:
    """Rows and columns without any record are left out. May raise `CancelledError`."""
    try:
        return _pivot(source, source.fitted(view), names or Names(), cancelled)
    except MemoryError:
        raise InputError("the table does not fit in the free memory. Filter the view.") from None


def _pivot(source: Source, view: View, names: Names, cancelled: IsCancelled | None) -> Table:
    kept = {name: source.positions(name, labels) for name, labels in view.filters.items()}
    placed = (*view.rows, *view.columns)
    collapsed = [name for name in source.dimensions if name not in (*placed, SCENARIO)]
    fixed = _fixed_labels(source, kept, placed)
    shown = kept.get(SCENARIO, list(range(len(source.files))))
    reference = None if view.show == "values" else source.positions(SCENARIO, [str(view.reference)])[0]
    if reference is not None:
        kept[SCENARIO] = sorted({*shown, reference})
    records = _filtered(source.records, kept)
    warning = "" if reference is None else coverage_warning(records, kept[SCENARIO])
    quantities = Quantities(records, source.symbol, names)
    stop_if(cancelled)
    if reference is not None:
        records = _by_scenario(records, view, quantities, collapsed)
        stop_if(cancelled)
        records = compared(records, placed, shown, reference, view.show)
        stop_if(cancelled)
    column_dimensions = (*view.columns, MEASURE) if view.show == "all" else view.columns
    column_numbers, examples = ranked(*ids_of(records, column_dimensions))
    columns = _axis(records, column_dimensions, examples)
    stop_if(cancelled)
    cells = grouped(*ids_of(records, view.rows, (column_numbers, len(columns))))
    stop_if(cancelled)
    ids, row_starts = _without_empty_rows(cells.ids, len(columns))
    rows = _axis(records, view.rows, looked_up(cells.firsts(), row_starts))
    stop_if(cancelled)
    values, codes = aggregated(records, cells, view.aggregate, lambda: quantities.addable(cells, collapsed))
    stop_if(cancelled)
    has_percentages = view.show in ("percent", "all")
    table = Table(
        view=view,
        names=names,
        title=view.title or source.symbol,
        unit="%" if view.show == "percent" else "" if has_percentages else quantities.unit,
        is_synthetic=source.is_synthetic,
        is_additive=not has_percentages and view.aggregate in (None, "sum") and quantities.are_additive,
        rows=rows,
        columns=columns,
        fixed=fixed,
        warning=warning,
        _dimensions=source.dimensions,
        _ids=ids,
        _values=values,
        _codes=codes,
        _special_names=source.special_names,
    )
    return table._sorted(view.sort) if view.sort else table


def _fixed_labels(source: Source, kept: dict[str, list[int]], placed: tuple[str, ...]) -> dict[str, str]:
    fixed = {}
    for name, labels in source.records.labels.items():
        positions = kept.get(name, range(len(labels)))
        if name not in placed and len(positions) == 1:
            fixed[name] = labels[positions[0]]
    return fixed


def _filtered(records: Records, kept: dict[str, list[int]]) -> Records:
    """The narrowest filter goes first, so that the others look at few records."""
    shares = {name: len(positions) / max(len(records.labels[name]), 1) for name, positions in kept.items()}
    chosen: Integers | None = None
    for name in sorted((name for name in kept if shares[name] < 1), key=shares.__getitem__):
        is_kept = np.zeros(len(records.labels[name]), np.bool_)
        is_kept[kept[name]] = True
        if chosen is None:
            chosen = np.flatnonzero(looked_up(is_kept, records.keys[name]))
        else:
            chosen = chosen[looked_up(is_kept, records.keys[name].take(chosen))]
    return records if chosen is None else records.taken(chosen)


def _by_scenario(records: Records, view: View, quantities: Quantities, collapsed: list[str]) -> Records:
    """One record for each cell and scenario: sums are compared, and percentages never summed."""
    placed = (*view.rows, *view.columns)
    # In the order in which the records are stored, there is often nothing to sort.
    dimensions = [SCENARIO, *(name for name in records.keys if name in placed and name != SCENARIO)]
    cells = grouped(*ids_of(records, dimensions))
    values, codes = aggregated(records, cells, view.aggregate, lambda: quantities.addable(cells, collapsed))
    firsts = cells.firsts()
    keys = {name: looked_up(records.keys[name], firsts) for name in dimensions}
    return replace(records, keys=keys, values=values, codes=codes)


def _without_empty_rows(ids: Integers, width: int) -> tuple[Integers, Integers]:
    """The cells' rising ids once rows are numbered without gaps, and each row's first cell."""
    closed, begins_row = np.empty_like(ids), np.empty(len(ids), np.bool_)
    last_row, last_number = -1, -1
    for piece in pieces(len(ids)):
        rows, begins = ids[piece] // width, begins_row[piece]
        begins[0], begins[1:] = rows[0] != last_row, rows[1:] != rows[:-1]
        numbers = np.cumsum(begins, dtype=ids.dtype) + last_number
        closed[piece] = ids[piece] - (rows - numbers) * width
        last_row, last_number = int(rows[-1]), int(numbers[-1])
    return closed, np.flatnonzero(begins_row)


def _axis(records: Records, dimensions: tuple[str, ...], examples: Integers) -> Axis:
    """`examples` has one record of each entry."""
    labels = tuple(records.labels[name] for name in dimensions)
    positions = tuple(looked_up(records.keys[name], examples) for name in dimensions)
    return Axis(dimensions, labels, positions, len(examples))
