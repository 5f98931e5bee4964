"""How labels and units are worded in the table's headings."""

import html
from enum import Enum

from capri_workbench.explore.source import Source
from capri_workbench.explore.table import Table

EMPTY_LABEL = "(empty)"


class Captions(Enum):
    BOTH = "Codes and names"
    CODES = "Codes"
    NAMES = "Names"

    def word(self, code: str, name: str) -> str:
        if not name or name == code or self is Captions.CODES:
            return code or EMPTY_LABEL
        return name if self is Captions.NAMES else f"{code}  {name}"


class UnitPlace(Enum):
    TITLE, ROWS, COLUMNS, CELLS = range(4)


def unit_place(table: Table, source: Source) -> UnitPlace:
    """The one place that can tell every cell's unit with the least repetition."""
    if table.unit or table.view.show == "percent":
        return UnitPlace.TITLE
    places = set()
    # A later dimension's unit wins, so the search ends at one whose labels all have a unit.
    for dimension in reversed(source.dimensions):
        if dimension in table.fixed:
            if table.names.quantity(table.fixed[dimension], dimension).unit:
                break
        elif dimension in (*table.rows.dimensions, *table.columns.dimensions):
            labels = table.view.filters.get(dimension) or source.labels(dimension)
            has_unit = {bool(table.names.quantity(label, dimension).unit) for label in labels}
            if True in has_unit:
                places.add(UnitPlace.ROWS if dimension in table.rows.dimensions else UnitPlace.COLUMNS)
            if has_unit == {True}:
                break
    if len(places) > 1:
        return UnitPlace.CELLS
    if places:
        return places.pop()
    return UnitPlace.COLUMNS if all(table.shape) and table.unit_at(0, 0) else UnitPlace.TITLE


def plain_tip(*lines: str) -> str:
    """Qt would read markup in a tooltip."""
    return "<p style='white-space:pre'>" + "<br>".join(html.escape(line) for line in lines if line) + "</p>"
