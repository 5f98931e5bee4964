"""Gives each shape its value. A total and its own regions never both count."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from capri_workbench.explore.maps.boundaries import Shape
from capri_workbench.explore.maps.codes import region_code, regions_around

Combine = Literal["sum", "mean", "none"]


class Reading(NamedTuple):
    """One region's cell. `special` names what is not a number, and `value` is then NaN, or 0 for EPS."""

    label: str
    value: float
    special: str = ""


class Area(NamedTuple):
    """Shapes that show one value. `parts` are the labels that were combined, if it is no cell of its own."""

    shapes: tuple[Shape, ...]
    reading: Reading
    parts: tuple[str, ...] = ()


class Match(NamedTuple):
    """`left_out` gives the reason for each label that the map does not account for."""

    areas: list[Area]
    left_out: dict[str, str]


def match(readings: Sequence[Reading], shapes: Sequence[Shape], combine: Combine) -> Match:
    """A shape takes its own value; else that of its parts; else it joins a larger region that has one."""
    by_code: dict[str, Reading] = {}
    left_out = {}
    for reading in readings:
        first = by_code.setdefault(region_code(reading.label), reading)
        if first is not reading and first.value != reading.value:
            left_out[reading.label] = f"the same territory as {first.label}, which is used"
    shapes_of, shapes_in = defaultdict(list), defaultdict(list)
    for shape in shapes:
        shapes_of[shape.code].append(shape)
        for larger in regions_around(shape.code):
            shapes_in[larger].append(shape)
    readings_in = defaultdict(list)
    for code in by_code:
        for larger in regions_around(code):
            readings_in[larger].append(code)

    areas: dict[str, Area] = {}
    for code, own in shapes_of.items():
        if code in by_code:
            areas[code] = Area(tuple(own), by_code[code])
        elif (inside := readings_in.get(code)) and combine != "none":
            parts = [by_code[part] for part in inside if regions_around(part).isdisjoint(inside)]
            combined = _combined(own[0].label, parts, combine)
            areas[code] = Area(tuple(own), combined, tuple(part.label for part in parts))
    coloured = {shape for area in areas.values() for shape in area.shapes}
    for code in sorted(by_code, key=lambda code: len(shapes_in.get(code, ()))):
        if (joined := shapes_in.get(code)) and coloured.isdisjoint(joined):
            areas[code] = Area(tuple(joined), by_code[code])
            coloured.update(joined)

    for code, reading in by_code.items():
        if code in areas or code in shapes_in:
            continue
        holders = regions_around(code) & shapes_of.keys()
        if not holders:
            left_out[reading.label] = "no boundary has this code"
        elif holders.isdisjoint(areas):
            left_out[reading.label] = "only a part of a shape, and parts are not combined"
    return Match(list(areas.values()), left_out)


def _combined(label: str, parts: Sequence[Reading], combine: Combine) -> Reading:
    for part in parts:
        if math.isnan(part.value):
            return Reading(label, math.nan, f"{part.special} in {part.label}")
    divisor = len(parts) if combine == "mean" else 1
    total = sum(part.value / divisor for part in parts)
    return Reading(label, total) if math.isfinite(total) else Reading(label, math.nan, "too large")
