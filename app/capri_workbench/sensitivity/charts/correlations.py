"""The correlations of a design, and their map for more factors than a scatter matrix can hold."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from capri_workbench.sensitivity.charts.scales import Numbers, Panel, Scale
from capri_workbench.sensitivity.charts.sheet import BLUE, RED, Box, Sheet, text_width
from capri_workbench.sensitivity.design import Design

_SMALLEST_LABEL = 5.0
# The part of the shorter side that the names may take.
_NAMES_SHARE = 0.35
_KEY_HEIGHT = 30


@dataclass(frozen=True, eq=False)
class Pairs:
    names: Sequence[str]
    achieved: Numbers
    target: Numbers
    asked: Numbers

    @classmethod
    def of(cls, design: Design, names: Sequence[str]) -> "Pairs":
        places = np.array([design.drawn.index(name) for name in names], dtype=int)
        chosen = np.ix_(places, places)
        return cls(names, design.achieved[chosen], design.target[chosen], design.asked[chosen])

    @cached_property
    def is_repaired(self) -> NDArray[np.bool_]:
        """Where the change shows in two decimals."""
        return np.asarray(self.target.round(2) != self.asked.round(2))

    def texts(self, first: int, second: int) -> list[str]:
        """Achieved, target and asked."""
        values = (matrix[first, second] for matrix in (self.achieved, self.target, self.asked))
        return [f"{value:z.2f}" if math.isfinite(value) else "none" for value in values]


def paint_map(sheet: Sheet, pairs: Pairs) -> None:
    names, count = pairs.names, len(pairs.names)
    sheet.paragraphs([_reading_aid(pairs)])
    _paint_key(sheet)
    free = sheet.free
    size = min(8.0, max(_SMALLEST_LABEL, 0.7 * min(free.width, free.height) / count))
    widest = max(text_width(name, size) for name in names)
    room = min(widest, _NAMES_SHARE * min(free.width, free.height))
    free = free.inset(left=room + 4, bottom=room + 4)
    side = min(free.width, free.height)
    grid = Box(free.left, free.top, free.left + side, free.top + side)
    shown = np.nan_to_num(np.triu(pairs.achieved, 1) + np.tril(pairs.target, -1))
    for ink, strength in ((BLUE, shown), (RED, -shown)):
        places = np.argwhere(strength >= 0.005)
        cells = (grid.cell(row, column, count, count).outline for row, column in places)
        sheet.areas(cells, ink, np.minimum(1, strength[strength >= 0.005]))
    repaired = np.argwhere(np.tril(pairs.is_repaired))
    sheet.dots(
        [grid.cell(row, column, count, count).middle for row, column in repaired], side / count / 4, "text"
    )
    for at in range(5, count, 5):
        cell = grid.cell(at, at, count, count)
        across, down = (
            [(grid.left, cell.top), (grid.right, cell.top)],
            [(cell.left, grid.top), (cell.left, grid.bottom)],
        )
        sheet.lines([across, down], width=0.3)
    sheet.lines([grid.outline, [grid[:2], grid[2:]]], "quiet")
    for at in range(0, count, math.ceil(size * count / side)):
        x, y = grid.cell(at, at, count, count).middle
        sheet.text(grid.left - 3, y, names[at], size, align="right", room=room)
        sheet.text(x, grid.bottom + 3, names[at], size, align="right", room=room, is_upright=True)


def _reading_aid(pairs: Pairs) -> str:
    misses = np.nan_to_num(np.abs(pairs.achieved - pairs.target))
    first, second = max(combinations(range(len(misses)), 2), key=misses.__getitem__)
    achieved, target, _ = pairs.texts(first, second)
    return (
        "Achieved correlations lie above the diagonal, and their targets below it. "
        + "A dot marks a target that the repair changed. " * bool(pairs.is_repaired.any())
        + f"Furthest off: {pairs.names[first]} and {pairs.names[second]}: {achieved} ({target})."
    )


def _paint_key(sheet: Sheet) -> None:
    left, top = sheet.free[:2]
    key = Panel(sheet, Box(left, top + 5, left + 160, top + 12), Scale(-1.05, 1.05), Scale(0, 1))
    levels = np.linspace(0.1, 1, 10)
    for ink, sign in ((BLUE, 1), (RED, -1)):
        sheet.areas((key.bar((at - 0.05, at + 0.05), (0, 1)) for at in sign * levels), ink, levels)
    key.label_foot(7)
    sheet.free = sheet.free.inset(top=_KEY_HEIGHT)
