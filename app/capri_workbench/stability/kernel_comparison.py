"""Comparing one pair of GDX files in the kernel, which streams them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from capri_workbench.results.gdx_data import without_records
from capri_workbench.results.gdx_layout import Layout
from capri_workbench.results.kernel.cursor import Cursor, Progress, part_of
from capri_workbench.results.kernel.joining import Join, Side, in_one_order
from capri_workbench.results.kernel.numbering import Numbering
from capri_workbench.stability.counted import Counted
from capri_workbench.stability.histogram import BOUNDS, COLUMNS, marks_synthetic
from capri_workbench.stability.selection import Selected, select


def count_pair(
    layouts: Sequence[Layout | None], symbol: str | None, threads: int, progress: Progress | None
) -> Iterator[Counted]:
    chosen = select([layout.symbols if layout else [] for layout in layouts], symbol)
    if not chosen:
        return
    numbering = Numbering([layout for layout in layouts if layout])
    work = [walks(layouts, selected) for selected in chosen]
    sizes = [1 + sum(side.entry.record_count for walk in each for side in walk) for each in work]
    total = sum(sizes)
    for selected, each, size, done in zip(chosen, work, sizes, accumulate(sizes), strict=True):
        by_class = [0] * len(COLUMNS)
        for number, sides in enumerate(each):
            start, end = ((done - size + size * n / len(each)) / total for n in (number, number + 1))
            found = in_one_order(sides, numbering, _count, threads, part_of(progress, start, end))
            by_class = [one + other for one, other in zip(by_class, found, strict=True)]
        records, *cumulative = reversed(list(accumulate(reversed(by_class))))
        counts = dict(zip(COLUMNS, (*cumulative, records), strict=True))
        synthetic = any(marks_synthetic(side.entry.description) for sides in each for side in sides)
        yield Counted(selected.title, counts, synthetic, done / total)


def walks(layouts: Sequence[Layout | None], selected: Selected) -> list[list[Side]]:
    """The pairs to walk: the two symbols if they have one dimension, and else each against no records."""
    sides = [
        Side(layout, layout.symbols[position], selected.field) if layout and position is not None else None
        for layout, position in zip(layouts, selected.positions, strict=True)
    ]
    first, second = sides
    if first and second and len(first.entry.domains) == len(second.entry.domains):
        return [[first, second]]
    alone = []
    for place, side in enumerate(sides):
        if side:
            nothing = Side(side.layout, without_records(len(side.entry.domains)))
            alone.append([nothing, side] if place else [side, nothing])
    return alone


def _count(cursors: Sequence[Cursor], progress: Progress | None) -> list[int]:
    join = Join(bounds=BOUNDS)
    join.run(cursors, progress)
    return list(join.counts)
