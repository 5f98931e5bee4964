"""Listing the records that differ: streamed through the kernel, or from two cubes in memory."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_layout import Layout
from capri_workbench.results.kernel.cursor import Cursor, Progress, part_of
from capri_workbench.results.kernel.joining import Join, in_one_order
from capri_workbench.results.kernel.numbering import Numbering
from capri_workbench.results.record_ids import record_ids
from capri_workbench.results.special import EPS, NUMBER
from capri_workbench.results.stacking import stacked, without_zeros
from capri_workbench.stability.histogram import BOUNDS
from capri_workbench.stability.kernel_comparison import walks
from capri_workbench.stability.selection import select

NO_RECORD = -1
_LARGEST = float(np.finfo(np.float64).max)
_BATCH_RECORDS = 16384


class Listing(NamedTuple):
    """`values` and `kinds` have a column for each file. `Differences` explains the rest."""

    domains: tuple[str, ...]
    labels: list[str]
    keys: NDArray[np.int32]
    values: NDArray[np.float64]
    kinds: NDArray[np.int32]
    special_names: list[str]
    label_totals: NDArray[np.int64]
    total: int


def deviations_of(values: NDArray[np.float64], kinds: NDArray[np.int32]) -> NDArray[np.float64]:
    """A quotient that overflows stays finite, since its record is not in the class `infinite`."""
    with np.errstate(all="ignore"):
        deviations: NDArray[np.float64] = values[:, 1] - values[:, 0]
        deviations /= values[:, 0]
        np.minimum(np.abs(deviations, out=deviations), _LARGEST, out=deviations)
    deviations[(kinds[:, 0] != NUMBER) | ((kinds[:, 1] != NUMBER) & (kinds[:, 1] != EPS))] = np.inf
    return deviations


def list_with_kernel(
    layouts: Sequence[Layout | None], symbol: str, lowest: int, progress: Progress | None
) -> Listing | None:
    """`lowest` is a position in `CLASSES`."""
    chosen = select([layout.symbols if layout else [] for layout in layouts], symbol)
    if not chosen:
        return None
    numbering = Numbering([layout for layout in layouts if layout])
    pairs, parts = walks(layouts, chosen[0]), []
    for done, sides in enumerate(pairs):
        domains = next(side.entry.domains for side in sides if side.entry.name)
        walk = partial(_walk, domains, numbering, lowest)
        share = part_of(progress, done / len(pairs), (done + 1) / len(pairs))
        parts.append(in_one_order(sides, numbering, walk, progress=share))
    return parts[0] if len(parts) == 1 else _unmatched(parts)


def _walk(
    domains: tuple[str, ...],
    numbering: Numbering,
    lowest: int,
    cursors: Sequence[Cursor],
    progress: Progress | None,
) -> Listing:
    keys = np.empty((_BATCH_RECORDS, len(domains)), np.int32)
    values, kinds = np.empty((_BATCH_RECORDS, 2)), np.empty((_BATCH_RECORDS, 2), np.int32)
    totals = np.zeros((len(domains), numbering.label_count), np.int64)
    join = Join(
        bounds=BOUNDS,
        lowest_kept=lowest + 1,
        capacity=_BATCH_RECORDS,
        label_count=numbering.label_count,
        keys=keys.ctypes.data,
        values=values.ctypes.data,
        kinds=kinds.ctypes.data,
        label_totals=totals.ctypes.data,
    )
    # These grow in place. Joining batches at the end would need twice the memory.
    all_keys, all_values, all_kinds = bytearray(), bytearray(), bytearray()

    def empty() -> None:
        all_keys.extend(keys[: join.kept].tobytes())
        all_values.extend(values[: join.kept].tobytes())
        all_kinds.extend(kinds[: join.kept].tobytes())
        join.kept = 0

    join.run(cursors, progress, empty)
    found = np.frombuffer(all_values, np.float64).reshape(-1, 2)
    return Listing(
        domains,
        numbering.labels,
        np.frombuffer(all_keys, np.int32).reshape(len(found), len(domains)),
        found,
        np.frombuffer(all_kinds, np.int32).reshape(-1, 2),
        numbering.special_names,
        totals,
        sum(join.counts),
    )


def _unmatched(parts: list[Listing]) -> Listing:
    """The records of symbols of different dimensions, with the shorter keys filled up."""
    domains = max((part.domains for part in parts), key=len)
    labels = list(dict.fromkeys([*parts[0].labels, ""]))
    filler, totals, keys = labels.index(""), np.zeros((len(domains), len(labels)), np.int64), []
    for part in parts:
        dimension = len(part.domains)
        keys.append(np.pad(part.keys, ((0, 0), (0, len(domains) - dimension)), constant_values=filler))
        totals[:dimension, : len(part.labels)] += part.label_totals
        totals[dimension:, filler] += part.total
    values, kinds = np.concatenate([p.values for p in parts]), np.concatenate([p.kinds for p in parts])
    return Listing(
        domains, labels, np.concatenate(keys), values, kinds, parts[0].special_names, totals, len(kinds)
    )


def list_cubes(pair: Sequence[Cube | None], lowest: int) -> Listing:
    sides = {side: without_zeros(cube) for side, cube in enumerate(pair) if cube is not None}
    domains = max((cube.domains for cube in sides.values()), key=len)
    both = stacked([_widened(cube, len(domains)) for cube in sides.values()])
    can_match = len({len(cube.domains) for cube in sides.values()}) == 1
    ids = record_ids(both.keys) if can_match else np.arange(len(both))
    _, rows, places = np.unique(ids, return_index=True, return_inverse=True)
    values, kinds = np.zeros((len(rows), 2)), np.full((len(rows), 2), NO_RECORD, np.int32)
    columns = np.repeat(list(sides), [len(cube) for cube in sides.values()])
    values[places, columns], kinds[places, columns] = both.numbers, both.specials
    differs = (values[:, 0] != values[:, 1]) | (kinds[:, 0] != kinds[:, 1])
    chosen = differs & (deviations_of(values, kinds) > (-1.0, *BOUNDS, _LARGEST)[lowest])
    keys, labels = both.keys[rows], list(both.labels)
    totals = np.array([np.bincount(column, minlength=len(labels)) for column in keys.T], np.int64)
    found = keys[chosen], values[chosen], kinds[chosen]
    return Listing(
        domains,
        labels,
        *found,
        list(both.special_names),
        totals.reshape(len(domains), len(labels)),
        len(rows),
    )


def _widened(cube: Cube, dimension: int) -> Cube:
    if len(cube.domains) == dimension:
        return cube
    keys = np.pad(cube.keys, ((0, 0), (0, dimension - len(cube.domains))), constant_values=len(cube.labels))
    return replace(cube, keys=keys, labels=[*cube.labels, ""])
