"""Which labels hold more than their share of the deviations."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.stability.differences import Differences
from capri_workbench.stability.explain.model import Combination, Concentration, HotLabel
from capri_workbench.stability.explain.records import dimension_names
from capri_workbench.stability.explain.wording import deviations_text, label_text, listed, percent

MAX_LABELS = 4
_MAX_DIMENSIONS = 4
_MAX_COMBINATIONS = 5
_MIN_RATE_RATIO = 2.0
_CHANCE = 0.01
_MOST = 0.5
_FEW = 10
_PLURALS = {name: f"{name}s" for name in ("region", "row", "column", "year", "product", "crop")}
_PLURALS |= {"activity": "activities", "country": "countries"}


class _Choice(NamedTuple):
    score: float
    dimension: int
    labels: NDArray[np.intp]
    record_share: float


def concentration_of(found: Differences, lowest_class: str) -> Concentration:
    what, names, count = deviations_text(lowest_class), dimension_names(found), len(found)
    if not count:
        return Concentration(f"There are no {what}.")
    hot = []
    for name, column, totals in zip(names, found.keys.T, found.label_totals, strict=True):
        counts = np.bincount(column, minlength=len(totals))
        for key in hot_labels(counts, totals):
            shares = float(counts[key] / count), float(totals[key] / found.total)
            hot.append(HotLabel(name, found.labels[key], int(counts[key]), *shares))
    chosen, keys = _narrowed(found)
    if not chosen:
        return Concentration(_no_cluster(what, count, hot), hot)
    share = len(keys) / count
    places = ", ".join(_place(names[d], [found.labels[key] for key in chosen[d]]) for d in chosen)
    start = "All" if share == 1 else f"{percent(share)} of the"
    combinations = [
        Combination([found.labels[key] for key in labels], size, size / count)
        for labels, size in _commonest(keys, chosen)
    ]
    return Concentration(
        f"{start} {what} are in {places}.", hot, [names[d] for d in chosen], combinations, share
    )


def hot_labels(counts: NDArray[np.intp], totals: NDArray[np.int64]) -> NDArray[np.intp]:
    """Labels whose records deviate at least twice as often as the others, beyond chance. Largest first."""
    count, total = int(counts.sum()), int(totals.sum())
    keys = np.flatnonzero((counts > 0) & (totals < total))
    seen, expected = counts[keys] / count, totals[keys] / total
    is_denser = (
        counts[keys] * (total - totals[keys] + 0.0) >= _MIN_RATE_RATIO * (count - counts[keys]) * totals[keys]
    )
    # Chernoff's bound: an even spread gives a label so many with a chance below exp(-surprise).
    rest = np.maximum(1 - seen, 1e-300)
    surprise = count * (seen * np.log(seen / expected) + rest * np.log(rest / (1 - expected)))
    keys = keys[is_denser & (surprise > math.log(np.count_nonzero(totals) / _CHANCE))]
    return np.asarray(keys[np.argsort(-counts[keys], kind="stable")][:MAX_LABELS], np.intp)


def _narrowed(found: Differences) -> tuple[dict[int, NDArray[np.intp]], NDArray[np.int32]]:
    """Add a dimension's hot labels at a time, while they cover most deviations and say more than before.

    What a choice says is its share of the deviations, times the logarithm of how far that exceeds its share
    of the records. Returns the labels by dimension, and the keys that they cover.
    """
    chosen: dict[int, NDArray[np.intp]] = {}
    keys, score, record_share = found.keys, 0.0, 1.0
    while len(chosen) < _MAX_DIMENSIONS:
        choices = []
        for dimension in sorted(set(range(keys.shape[1])) - set(chosen)):
            totals = found.label_totals[dimension]
            counts = np.bincount(keys[:, dimension], minlength=len(totals))
            hot = hot_labels(counts, totals)
            for labels in (hot[:size] for size in range(1, len(hot) + 1)):
                share = counts[labels].sum() / len(found)
                expected = record_share * totals[labels].sum() / found.total
                if share > _MOST:
                    choices.append(_Choice(share * math.log(share / expected), dimension, labels, expected))
        best = max(choices, key=lambda choice: choice.score, default=None)
        if best is None or best.score <= score:
            break
        score, record_share, chosen[best.dimension] = best.score, best.record_share, best.labels
        keys = keys[np.isin(keys[:, best.dimension], best.labels)]
    return dict(sorted(chosen.items())), keys


def _commonest(keys: NDArray[np.int32], chosen: dict[int, NDArray[np.intp]]) -> list[tuple[list[int], int]]:
    ordered = [np.sort(labels) for labels in chosen.values()]
    shape = [len(labels) for labels in ordered]
    places = [np.searchsorted(labels, keys[:, d]) for d, labels in zip(chosen, ordered, strict=True)]
    counts = np.bincount(np.ravel_multi_index(places, shape))
    return [
        (
            [int(labels[p]) for labels, p in zip(ordered, np.unravel_index(cell, shape), strict=True)],
            int(size),
        )
        for cell in np.argsort(-counts, kind="stable")[:_MAX_COMBINATIONS]
        if (size := counts[cell])
    ]


def _place(dimension: str, labels: list[str]) -> str:
    name = _PLURALS.get(dimension, dimension) if len(labels) > 1 else dimension
    return f"{name} {listed([label_text(label) for label in labels])}"


def _no_cluster(what: str, count: int, hot: list[HotLabel]) -> str:
    if hot:
        top = max(hot, key=lambda label: label.count)
        return (
            f"No few labels hold most of the {what}. {top.dimension.capitalize()} {label_text(top.label)}"
            f" stands out, with {percent(top.share)} of them in {percent(top.record_share)} of the records."
        )
    if count < _FEW:
        return f"There are too few {what} to show a pattern."
    return f"No label holds clearly more than its share of the {what}."
