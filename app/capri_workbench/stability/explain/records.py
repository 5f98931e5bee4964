"""The records that differ, with the floor applied and the largest first."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.results.special import EPS, NUMBER
from capri_workbench.stability.differences import NO_RECORD, Differences, find_differences
from capri_workbench.stability.explain.located import located
from capri_workbench.stability.explain.model import Record
from capri_workbench.stability.histogram import BOUNDS, CLASSES, Comparison

_ARRAYS = ("keys", "first", "second", "first_kind", "second_kind", "deviation")


def differences_of(
    comparison: Comparison, lowest_class: str, floor: float, progress: Callable[[float], None] | None = None
) -> Differences:
    first, second = located(comparison)
    found = find_differences(first, second, comparison.symbol, lowest_class=lowest_class, progress=progress)
    if (len(found), found.total) != (comparison.counts[lowest_class], comparison.counts["N"]):
        names = f"{comparison.file1} or {comparison.file2}"
        raise InputError(f"{names} has changed since {comparison.symbol} was counted. Compare again.")
    return above_floor(found, floor)


def floored_counts(
    first: Path | None, second: Path | None, symbol: str, lowest_class: str, floor: float
) -> tuple[int, int]:
    """How many records above the floor differ, and how many of them are in the class."""
    return counts_in(above_floor(find_differences(first, second, symbol), floor), lowest_class)


def counts_in(found: Differences, lowest_class: str) -> tuple[int, int]:
    bound = (-1.0, *BOUNDS, np.finfo(float).max)[CLASSES.index(lowest_class)]
    return len(found), int(np.count_nonzero(found.deviation > bound))


def absolute_deviations(found: Differences) -> NDArray[np.float64]:
    """EPS and a missing record count as zero. The other special values are infinitely far from anything."""
    with np.errstate(over="ignore"):
        absolute = np.abs(found.second - found.first)
    for kinds in (found.first_kind, found.second_kind):
        absolute[(kinds != NUMBER) & (kinds != NO_RECORD) & (kinds != EPS)] = np.inf
    return absolute


def above_floor(found: Differences, floor: float) -> Differences:
    if not floor:
        return found
    kept = absolute_deviations(found) > floor
    return replace(found, **{name: getattr(found, name)[kept] for name in _ARRAYS})


def largest_first(relative: NDArray[np.float64], absolute: NDArray[np.float64]) -> NDArray[np.intp]:
    """Positions by relative deviation. The absolute one orders ties, such as the infinite ones."""
    return np.lexsort((-absolute, -relative))


def largest(found: Differences, count: int) -> list[Record]:
    rest = len(found) - count
    lowest = np.partition(found.deviation, rest)[rest] if rest > 0 else 0.0
    rows = np.flatnonzero(found.deviation >= lowest)
    absolute = absolute_deviations(found)
    return [
        record(
            [found.labels[key] for key in found.keys[row]],
            value_of(found.first[row], found.first_kind[row], found.special_names),
            value_of(found.second[row], found.second_kind[row], found.special_names),
            absolute[row],
            found.deviation[row],
        )
        for row in rows[largest_first(found.deviation[rows], absolute[rows])[:count]]
    ]


def value_of(number: float, kind: int, special_names: list[str]) -> float | str | None:
    if kind == NO_RECORD:
        return None
    return float(number) if kind == NUMBER else special_names[kind]


def record(
    labels: list[str], first: float | str | None, second: float | str | None, *deviations: float
) -> Record:
    absolute, relative = (float(deviation) if np.isfinite(deviation) else None for deviation in deviations)
    return Record(labels, first, second, absolute, relative)


def dimension_names(found: Differences) -> list[str]:
    """A domain's name, unless it is the universe or occurs twice."""
    return [
        name if name not in ("*", "") and found.domains.count(name) == 1 else f"dimension {place}"
        for place, name in enumerate(found.domains, 1)
    ]
