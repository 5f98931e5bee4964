"""A finished map: coloured areas, a legend, and what a reader must know about them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from capri_workbench.explore.maps.boundaries import Boundaries
from capri_workbench.explore.maps.classes import Classes, Method, classify, number_text
from capri_workbench.explore.maps.codes import BELGIUM_AND_LUXEMBOURG, region_code
from capri_workbench.explore.maps.layers import Layers
from capri_workbench.explore.maps.matching import Area, Combine, match
from capri_workbench.names import counted, shortened


class Choices(NamedTuple):
    """With `combine` None, regions are summed if the quantity is known to add up, and else averaged."""

    group: int = 0
    line: int = 0
    combine: Combine | None = None
    method: Method = "quantiles"
    class_count: int = 5


@dataclass(frozen=True, eq=False)
class Choropleth:
    boundaries: Boundaries
    areas: list[Area]
    left_out: dict[str, str]
    classes: Classes
    combine: Combine
    title: str
    subtitle: str
    unit: str
    is_synthetic: bool

    @property
    def notes(self) -> list[str]:
        notes = []
        if combined := sum(len(area.parts) > 1 for area in self.areas):
            notes.append(f"{counted(combined, 'area')}: {self._combined_as} of the regions in the table")
        if joined := sum(len(area.shapes) > 1 for area in self.areas):
            notes.append(f"{counted(joined, 'area')}: one value for several shapes together")
        if self.left_out:
            notes.append(f"{counted(len(self.left_out), 'region')} not on the map")
        return [*notes, self.boundaries.credit]

    @property
    def _combined_as(self) -> str:
        return "sum" if self.combine == "sum" else "unweighted average"

    def describe(self, area: Area) -> str:
        label, value, special = area.reading
        if len(area.shapes) == 1:
            name = area.shapes[0].name
        elif region_code(label) == BELGIUM_AND_LUXEMBOURG:
            name = "Belgium and Luxembourg"
        else:
            name = f"{len(area.shapes)} regions together"
        lines = [
            f"{name} ({label})" if name else label,
            special or f"{number_text(value)} {self.unit}".strip(),
        ]
        if area.parts:
            lines.append(f"{self._combined_as.capitalize()} of {shortened(', '.join(area.parts), 60)}")
        return "\n".join(lines)

    def colour(self, area: Area) -> str:
        """Empty for what is not a number."""
        value = area.reading.value
        return "" if math.isnan(value) else self.classes.colours[self.classes.of(value)]


def choropleth(layers: Layers, boundaries: Boundaries, choices: Choices) -> Choropleth:
    table = layers.table
    item = layers.item(choices.group, choices.line)
    combine = choices.combine or ("sum" if item.is_additive else "mean")
    areas, left_out = match(layers.readings(choices.group, choices.line), boundaries.shapes, combine)
    values = [area.reading.value for area in areas]
    has_both_signs = any(value < 0 for value in values) and any(value > 0 for value in values)
    classes = classify(values, choices.class_count, choices.method, item.is_difference or has_both_signs)
    return Choropleth(
        boundaries, areas, left_out, classes, combine, table.title, item.text, item.unit, table.is_synthetic
    )
