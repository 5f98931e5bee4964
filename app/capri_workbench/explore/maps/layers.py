"""Finds the regions in a table, and the sets of values that can be mapped."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from capri_workbench.errors import InputError
from capri_workbench.explore.maps.codes import is_nuts, region_code
from capri_workbench.explore.maps.matching import Reading
from capri_workbench.explore.table import Axis, Table
from capri_workbench.explore.view import MEASURE

MAX_LINES = 200_000
MAX_CHOICES = 5_000
_SAMPLE = 2_000

Key = tuple[tuple[str, str], ...]  # dimensions with their labels


class Item(NamedTuple):
    """What the values of one map are."""

    text: str
    unit: str
    is_additive: bool
    is_difference: bool


@dataclass(frozen=True, eq=False)
class Layers:
    """A map needs one of `groups`, the other labels on the regions' axis, and one of `lines`, across it."""

    table: Table
    in_rows: bool
    groups: list[Key]
    lines: list[Key]
    members: list[list[tuple[int, str]]]  # for each group: places on the axis, with their regions

    def fullest(self) -> tuple[int, int]:
        """The group and the line with the most values, as the first map to show."""
        rows, columns, _ = self.table.cells()
        places, lines = (rows, columns) if self.in_rows else (columns, rows)
        if not len(places):
            return 0, 0
        line = int(np.bincount(lines).argmax())
        filled = set(places[lines == line].tolist())
        counts = [sum(place in filled for place, _ in members) for members in self.members]
        return counts.index(max(counts)), line

    def text(self, key: Key) -> str:
        named = ((label, self.table.names.long(label, dimension)) for dimension, label in key if label)
        return ", ".join(f"{name} ({label})" if name not in ("", label) else label for label, name in named)

    def item(self, group: int, line: int) -> Item:
        table, view = self.table, self.table.view
        labels = dict((*self.groups[group], *self.lines[line], *table.fixed.items()))
        measure = labels.pop(MEASURE) if view.show == "all" else view.show
        is_difference = measure in ("difference", "percent")
        text = self.text(tuple(labels.items()))
        if is_difference:
            text = f"{'Change in %' if measure == 'percent' else 'Difference'} from {view.reference}: {text}"
        # A table of areas and yields does not add up as a whole, but its areas do.
        adds_up = table.is_additive or (view.aggregate is None and self._adds_up(labels))
        place = self.members[group][0][0]
        unit = table.unit_at(*((place, line) if self.in_rows else (line, place)))
        return Item(text.removesuffix(": "), unit, adds_up and measure != "percent", is_difference)

    def _adds_up(self, labels: Mapping[str, str]) -> bool:
        quantity = self.table.names.quantity(self.table.view.symbol)
        for dimension, label in labels.items():
            quantity = quantity.refined(self.table.names.quantity(label, dimension))
        return bool(quantity.additive)

    def readings(self, group: int, line: int) -> list[Reading]:
        one, every = slice(line, line + 1), slice(None)
        values = (self.table.block(every, one) if self.in_rows else self.table.block(one, every)).ravel()
        readings = []
        for place, region in self.members[group]:
            special = self.table.special(*((place, line) if self.in_rows else (line, place)))
            if special:
                readings.append(Reading(region, 0.0 if special == "EPS" else math.nan, special))
            elif math.isfinite(values[place]):
                readings.append(Reading(region, float(values[place])))
        return readings


def layers_of(table: Table, known_codes: frozenset[str] = frozenset()) -> Layers:
    """The regions are the dimension with the most NUTS codes, or `known_codes` of the user's boundaries."""
    if not all(table.shape):
        raise InputError("The table is empty, so there is nothing to map.")
    best, in_rows, position = 0, True, 0
    for axis in (table.rows, table.columns):
        for index, count in enumerate(_region_counts(axis, known_codes)):
            if count > best:
                best, in_rows, position = count, axis is table.rows, index
    if not best:
        raise InputError("A map needs regions. Drag a dimension with NUTS or country codes to the rows.")
    along, across = (table.rows, table.columns) if in_rows else (table.columns, table.rows)
    too_many = InputError(
        f"A map takes at most {MAX_LINES:,} rows or columns with regions, and {MAX_CHOICES:,} items to "
        "choose from. Narrow the table with a filter."
    )
    if len(along) > MAX_LINES or len(across) > MAX_CHOICES:
        raise too_many
    members: dict[Key, list[tuple[int, str]]] = {}
    for place in range(len(along)):
        key = _key(along, place)
        members.setdefault(key[:position] + key[position + 1 :], []).append((place, key[position][1]))
        if len(members) > MAX_CHOICES:
            raise too_many
    lines = [_key(across, line) for line in range(len(across))]
    return Layers(table, in_rows, list(members), lines, list(members.values()))


def _key(axis: Axis, index: int) -> Key:
    return tuple(zip(axis.dimensions, axis.key(index), strict=True))


def _region_counts(axis: Axis, known_codes: frozenset[str]) -> list[int]:
    # A seeded draw, as even steps could fall on the same label of an inner dimension each time.
    places = np.random.default_rng(0).choice(len(axis), min(len(axis), _SAMPLE), replace=False)
    keys = [axis.key(place) for place in places.tolist()]
    counts = []
    for labels in zip(*keys, strict=True):
        codes = set(map(region_code, labels))
        regions = sum(is_nuts(code) or code in known_codes for code in codes)
        # LU among many quantities is livestock units, and not Luxembourg.
        counts.append(regions if regions > 1 or len(codes) <= 3 else 0)
    return counts
