"""Numbering, sorting and grouping millions of keys, with NumPy calls that let other threads run."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from capri_workbench.explore.records import Flags, Integers, Records
from capri_workbench.results.kernel.sorting import sorted_words

# Working piece by piece keeps NumPy's temporary arrays in the processor's cache.
_PIECE = 2**16


class Groups(NamedTuple):
    """`order` sorts the records, and is None if they are sorted. In that order, groups begin at `starts`."""

    order: Integers | None
    starts: Integers
    ids: Integers
    record_count: int

    @property
    def are_single(self) -> bool:
        return len(self.starts) == self.record_count

    def arranged(self, column: np.ndarray) -> np.ndarray:
        return column if self.order is None else looked_up(column, self.order)

    def firsts(self) -> Integers:
        if self.order is None:
            return self.starts
        return self.order if self.are_single else self.order.take(self.starts)

    def sizes(self) -> Integers:
        return np.diff(self.starts, append=self.record_count)

    def numbers(self) -> Integers:
        """Each sorted record's group."""
        if self.are_single:
            return self.starts
        steps = np.zeros(self.record_count, np.int32)
        steps[self.starts[1:]] = 1
        return np.cumsum(steps, out=steps)


def pieces(count: int) -> Iterator[slice]:
    return (slice(start, min(start + _PIECE, count)) for start in range(0, count, _PIECE))


def looked_up(table: np.ndarray, positions: Integers) -> np.ndarray:
    found = np.empty(len(positions), table.dtype)
    for piece in pieces(len(positions)):
        table.take(positions[piece], out=found[piece], mode="clip")
    return found


def occurring(positions: Integers, span: int) -> Flags:
    found = np.zeros(span, np.bool_)
    for piece in pieces(len(positions)):
        found[positions[piece].astype(np.intp)] = True
    return found


def combined(columns: Sequence[tuple[Integers, int]], count: int) -> tuple[Integers, int]:
    """One id for each record, ordered as its keys are, and a bound on the ids. Columns come with theirs."""
    columns = [(column, size) for column, size in columns if size > 1]
    span = 1
    for place, (_, size) in enumerate(columns):
        if span * size >= 2**62:  # Twenty dimensions do not fit side by side, but their ranks do.
            ranks, examples = ranked(*combined(columns[:place], count))
            return combined([(ranks, len(examples)), *columns[place:]], count)
        span *= size
    ids: np.ndarray = np.zeros(count, np.int32 if span < 2**31 else np.int64)
    for piece in pieces(count):
        part = ids[piece]
        for column, size in columns:
            part *= size
            part += column[piece]
    return ids, span


def ids_of(records: Records, dimensions: Sequence[str], *last: tuple[Integers, int]) -> tuple[Integers, int]:
    columns = [(records.keys[name], len(records.labels[name])) for name in dimensions]
    return combined([*columns, *last], len(records))


def grouped(ids: Integers, span: int) -> Groups:
    order, ids = _sorted(ids, span)
    is_first = np.ones(len(ids), np.bool_)
    np.not_equal(ids[1:], ids[:-1], out=is_first[1:])
    if is_first.all():
        return Groups(order, np.arange(len(ids), dtype=np.int32), ids, len(ids))
    starts = np.flatnonzero(is_first)
    return Groups(order, starts, ids.take(starts), len(ids))


def ranked(ids: Integers, span: int) -> tuple[Integers, Integers]:
    """Each record's rank among the distinct ids, and one record for each rank."""
    if span > max(4 * len(ids), _PIECE):
        groups = grouped(ids, span)
        ranks = groups.numbers()
        if groups.order is not None:
            in_order, ranks = ranks, np.empty_like(ranks)
            ranks[groups.order] = in_order
        return ranks, groups.firsts()
    examples = np.full(span, -1, np.int32)
    for piece in pieces(len(ids)):
        examples[ids[piece].astype(np.intp)] = np.arange(piece.start, piece.stop, dtype=np.int32)
    distinct = np.flatnonzero(examples >= 0)
    if len(distinct) == span:
        return ids, examples
    rank_of = np.empty(span, np.int32)
    rank_of[distinct] = np.arange(len(distinct), dtype=np.int32)
    return looked_up(rank_of, ids), examples.take(distinct)


def _sorted(ids: Integers, span: int) -> tuple[Integers | None, Integers]:
    if (ids[1:] >= ids[:-1]).all():
        return None, ids
    bits = len(ids).bit_length()
    if span.bit_length() + bits > 63:
        order = np.argsort(ids, kind="stable")
        return order, ids.take(order)
    # Sorting plain numbers is several times quicker than argsort, so each id carries its position along.
    packed: np.ndarray = np.empty(len(ids), np.int64)
    for piece in pieces(len(ids)):
        packed[piece] = ids[piece].astype(np.int64) << bits | np.arange(piece.start, piece.stop)
    packed = sorted_words(packed, bits, bits + (span - 1).bit_length())
    in_order = np.empty_like(ids)
    for piece in pieces(len(ids)):
        in_order[piece] = packed[piece] >> bits
        packed[piece] &= (1 << bits) - 1
    return packed, in_order
