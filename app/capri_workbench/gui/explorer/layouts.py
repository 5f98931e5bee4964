"""How a view follows a dimension that moves, and files that change."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from capri_workbench.explore.source import Source
from capri_workbench.explore.view import FIELD, MEASURE, SCENARIO, Sort, View

ROWS, COLUMNS, FILTERS = "Rows", "Columns", "Filters"


def scenario_names(paths: Sequence[Path]) -> dict[str, Path]:
    """The files' names, less CAPRI's prefix. Files of one name go by the folder in which they differ."""
    names = []
    for path in paths:
        twins = [other for other in paths if other.stem.lower() == path.stem.lower() and other != path]
        own = [part for part in path.parent.parts if any(part not in twin.parts for twin in twins)]
        stem = path.stem.removeprefix("res_2_") or path.stem
        names.append("/".join(own if own and len(twins) + 1 == len(paths) else [*own, stem]))
    counts = Counter(name.lower() for name in names)
    return {
        name if counts[name.lower()] == 1 else f"{name} ({number})": path
        for number, (name, path) in enumerate(zip(names, paths, strict=True), 1)
    }


def moved(view: View, source: Source, dimension: str, zone: str, position: int) -> View:
    """`position` counts the zone's dimensions before the move, and -1 is its end."""

    def arranged(name: str, dimensions: tuple[str, ...]) -> tuple[str, ...]:
        at = len(dimensions) if position < 0 else position
        before, after = ([d for d in part if d != dimension] for part in (dimensions[:at], dimensions[at:]))
        return (*before, *[dimension] * (name == zone), *after)

    filters = dict(view.filters)
    if dimension in (SCENARIO, FIELD):
        # These two never merge, so outside the table they keep one label.
        kept = filters.get(dimension) or source.labels(dimension)
        if zone == FILTERS:
            filters[dimension] = kept[-1:] if dimension == SCENARIO else kept[:1]
        elif dimension not in view.rows + view.columns:
            filters.pop(dimension, None)
    rows, columns = arranged(ROWS, view.rows), arranged(COLUMNS, view.columns)
    is_sort_kept = columns == view.columns or not view.sort or view.sort.column is None
    return replace(
        view, rows=rows, columns=columns, filters=filters, sort=view.sort if is_sort_kept else None
    )


def next_sort(sort: Sort | None, column: tuple[str, ...] | None) -> Sort | None:
    """Clicks go through both directions, and then back to the file's order. Numbers fall first."""
    first = Sort(column, descending=column is not None)
    if sort is None or sort.column != column:
        return first
    return Sort(column, not first.descending) if sort == first else None


def among_open_files(view: View, scenarios: Collection[str]) -> View:
    """A stored view may name scenarios that are not open today."""
    known = {name.lower() for name in scenarios}
    filters = {
        name: labels
        for name, labels in view.filters.items()
        if name != SCENARIO or known.intersection(map(str.lower, labels))
    }
    return replace(
        view, filters=filters, reference=view.reference if (view.reference or "").lower() in known else None
    )


def carried_over(view: View | None, source: Source) -> View:
    """As much of an earlier view as suits these files."""
    known = {name.lower() for name in source.dimensions}
    if view is None or not {*map(str.lower, view.rows + view.columns)} <= known | {SCENARIO, MEASURE}:
        return source.default_view()
    filters = {
        name: labels
        for name, labels in view.filters.items()
        if name.lower() in known and source.positions(name, labels)
    }
    return among_open_files(replace(view, filters=filters), source.files)
