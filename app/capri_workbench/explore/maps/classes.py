"""Divides a map's values into classes, and colours them."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

Method = Literal["quantiles", "equal"]

# Both ramps change steadily in lightness and avoid red against green, for colour-blind readers.
_SEQUENTIAL = ((250, 243, 185), (140, 205, 175), (50, 150, 185), (35, 70, 145))
_DIVERGING = ((160, 70, 10), (240, 165, 80), (247, 243, 232), (115, 175, 215), (25, 85, 160))


class Classes(NamedTuple):
    """A value on a break belongs to the class above it."""

    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    texts: tuple[str, ...]

    def of(self, value: float) -> int:
        return bisect_right(self.breaks, value)


def number_text(value: float, digits: int = 6) -> str:
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:,.15g}".replace("-", "−")


def classify(values: Sequence[float], count: int, method: Method, diverging: bool) -> Classes:
    """Diverging classes mirror each other about a middle one that holds zero."""
    numbers = np.array([value for value in values if np.isfinite(value)])
    if not len(numbers):
        return Classes((), (), ())
    if diverging:
        sizes = np.abs(numbers[numbers != 0])
        shares = (2 * np.arange(count // 2) + 1) / (count // 2 * 2 + 1)
        above = _breaks(sizes, shares, method, 0.0) if len(sizes) else []
        breaks = [-size for size in reversed(above)] + above
    else:
        breaks = _breaks(numbers, np.arange(1, count) / count, method, numbers.min())
    colours = _colours(_DIVERGING if diverging else _SEQUENTIAL, len(breaks) + 1)
    if not breaks:
        ends = dict.fromkeys(number_text(end) for end in (numbers.min(), numbers.max()))
        return Classes((), colours, (" to ".join(ends),))
    shown = [number_text(value, 15) for value in breaks]
    between = (f"{low} to {high}" for low, high in pairwise(shown))
    return Classes(tuple(breaks), colours, (f"below {shown[0]}", *between, f"{shown[-1]} and above"))


def _breaks(numbers: np.ndarray, shares: np.ndarray, method: Method, lowest: float) -> list[float]:
    """Rounded before use, so that the legend tells the exact truth."""
    highest = numbers.max()
    raw = np.quantile(numbers, shares) if method == "quantiles" else lowest * (1 - shares) + highest * shares
    exact = sorted({float(value) for value in raw if lowest < value and lowest < highest})
    if not exact and highest > lowest:  # Nearly all values are the lowest.
        exact = [float(numbers[numbers > lowest].min())]
    gaps = [high - low for low, high in pairwise([lowest, *exact])]
    return sorted({_rounded(value, gap / 10) for value, gap in zip(exact, gaps, strict=True)})


def _rounded(value: float, tolerance: float) -> float:
    """The shortest number that is near, and not above: the highest class must not become empty by it."""
    candidates = (
        float(f"{value - shift:.{digits}g}") for digits in range(1, 16) for shift in (0, tolerance / 2)
    )
    return next((near for near in candidates if 0 <= value - near <= tolerance), value)


def _colours(ramp: Sequence[tuple[int, int, int]], count: int) -> tuple[str, ...]:
    places = np.linspace(0, 1, count) if count > 1 else np.array([0.5])
    channels = [
        np.interp(places, np.linspace(0, 1, len(ramp)), channel) for channel in zip(*ramp, strict=True)
    ]
    return tuple(
        "#" + "".join(f"{round(part):02x}" for part in colour) for colour in zip(*channels, strict=True)
    )
