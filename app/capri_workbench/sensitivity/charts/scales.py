"""Where values lie in a box, and the labels along its edges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from capri_workbench.sensitivity.charts.sheet import Box, Sheet, text_width

Numbers = NDArray[np.float64]
_WIDEST_LABEL = 60
_GOLDEN_RATIO = (1 + 5**0.5) / 2


@dataclass(frozen=True)
class Scale:
    """With `labels`, the values 0, 1, … stand for them."""

    low: float
    high: float
    labels: Sequence[str] = ()

    @classmethod
    def around(cls, values: ArrayLike, labels: Sequence[str] = ()) -> "Scale":
        if labels:
            return cls(-0.5, len(labels) - 0.5, labels)
        numbers = np.asarray(values, dtype=float)
        numbers = numbers[np.isfinite(numbers)]
        low, high = (float(numbers.min()), float(numbers.max())) if numbers.size else (0.0, 1.0)
        is_flat = high - low <= 1e-10 * abs(high)
        margin = (abs(high) or 1) / 10 if is_flat else (high - low) / 20
        return cls(low - margin, high + margin)

    def share(self, values: ArrayLike) -> Numbers:
        return np.asarray(np.subtract(values, self.low) / (self.high - self.low), dtype=float)

    def ticks(self, length: float, spacing: float) -> list[tuple[float, str]]:
        """Each one's share of the length, and its text. They lie about `spacing` points apart."""
        most = max(1, int(length / spacing))
        if self.labels:
            every = math.ceil(len(self.labels) / most)
            return [(float(self.share(at)), text) for at, text in enumerate(self.labels)][::every]
        values = MaxNLocator(min(most, 8), steps=[1, 2, 5, 10]).tick_values(self.low, self.high)
        step = values[1] - values[0]
        return [(float(self.share(v)), _tick_text(v, step)) for v in values if self.low <= v <= self.high]


def _tick_text(value: float, step: float) -> str:
    place = math.floor(math.log10(step * 1.001))
    if abs(value) < step / 2:
        return "0"
    if abs(value) >= 1e7 or place < -5:
        digits = math.floor(math.log10(abs(value) * 1.001)) - place
        return f"{value:.{max(0, digits)}e}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")
    return f"{value:{',' if abs(value) >= 1e4 else ''}.{max(0, -place)}f}"


def spread(count: int, width: float, turn: float = _GOLDEN_RATIO) -> Numbers:
    """Offsets that keep equal values from hiding each other, and are the same each time."""
    return np.asarray((np.arange(count) * turn % 1 - 0.5) * width, dtype=float)


def _side_ticks(scale: Scale, height: float, size: float) -> list[tuple[float, str]]:
    return scale.ticks(height, size * (1.1 if scale.labels else 2.8))


def side_width(scale: Scale, height: float, size: float) -> float:
    """The room that `Panel.label_side` needs."""
    widths = [text_width(text, size) for _, text in _side_ticks(scale, height, size)]
    return min(_WIDEST_LABEL, max(widths, default=0)) + 5


@dataclass(frozen=True)
class Panel:
    sheet: Sheet
    box: Box
    x: Scale
    y: Scale

    def points(self, x: ArrayLike, y: ArrayLike) -> Numbers:
        box = self.box
        across, up = np.broadcast_arrays(self.x.share(x), self.y.share(y))
        return np.column_stack((box.left + across * box.width, box.bottom - up * box.height))

    def bar(self, x: tuple[float, float], y: tuple[float, float]) -> Numbers:
        return self.points([x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]])

    def rule(self, size: float) -> None:
        """A frame, and a line at each of the side's ticks."""
        box = self.box
        levels = [box.bottom - share * box.height for share, _ in _side_ticks(self.y, box.height, size)]
        self.sheet.lines(([(box.left, y), (box.right, y)] for y in levels), width=0.3)
        self.sheet.lines([box.outline])

    def label_side(self, size: float) -> None:
        box, marks = self.box, []
        for share, text in _side_ticks(self.y, box.height, size):
            y = box.bottom - share * box.height
            marks.append([(box.left - 2, y), (box.left, y)])
            inside = min(max(y, box.top + 0.4 * size), box.bottom - 0.4 * size)
            self.sheet.text(box.left - 4, inside, text, size, align="right", room=_WIDEST_LABEL, ink="quiet")
        self.sheet.lines(marks, "quiet")

    def label_foot(self, size: float) -> None:
        """Labels stay within the box's width, and one that would touch its neighbour is left out."""
        box, marks, taken = self.box, [], -math.inf
        ticks = self.x.ticks(box.width, 2.6 * size)
        room = box.width / max(1, len(ticks)) - 2 if self.x.labels else box.width
        widest = max((text_width(text, size) for _, text in ticks), default=0)
        if not self.x.labels:
            ticks = self.x.ticks(box.width, widest + 1.8 * size)
        elif widest > room:
            size *= max(0.75, room / widest)
        # The next panel's numbers must not read as one with these.
        edge = 0 if self.x.labels else 2
        for share, text in ticks:
            x, half = box.left + share * box.width, min(room, text_width(text, size)) / 2
            inside = min(max(x, box.left + edge + half), box.right - edge - half)
            if inside - half > taken + 1.5:
                marks.append([(x, box.bottom), (x, box.bottom + 2)])
                self.sheet.text(inside, box.bottom + 3 + 0.6 * size, text, size, room=room, ink="quiet")
                taken = inside + half
        self.sheet.lines(marks, "quiet")
