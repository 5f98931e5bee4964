"""Walking one symbol of two files side by side in the kernel."""

import ctypes
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from ctypes import c_double, c_int64, c_void_p
from typing import NamedTuple, TypeVar

from capri_workbench.results.gdx_layout import Entry, Layout
from capri_workbench.results.kernel.cursor import Cursor, OutOfOrderError, Progress, drive, part_of
from capri_workbench.results.kernel.library import kernel
from capri_workbench.results.kernel.numbering import Numbering

_FIRST = 1
_Result = TypeVar("_Result")


class Side(NamedTuple):
    layout: Layout
    entry: Entry
    field: int = 0


class Join(ctypes.Structure):
    """compare.c explains the fields."""

    _fields_ = (
        ("bounds", c_double * 6),
        ("counts", c_int64 * 9),
        ("waiting", c_int64),
        ("lowest_kept", c_int64),
        ("capacity", c_int64),
        ("kept", c_int64),
        ("label_count", c_int64),
        ("keys", c_void_p),
        ("values", c_void_p),
        ("kinds", c_void_p),
        ("label_totals", c_void_p),
    )

    def run(
        self, cursors: Sequence[Cursor], progress: Progress | None, empty: Callable[[], None] | None = None
    ) -> None:
        """`empty` takes the listed records away after each turn."""

        def step() -> int:
            status: int = kernel().join_run(ctypes.byref(self), cursors[0].address, cursors[1].address)
            if empty:
                empty()
            return status

        drive(step, cursors, lambda: cursors[self.waiting & _FIRST], progress)


def in_one_order(
    sides: Sequence[Side],
    numbering: Numbering,
    walk: Callable[[Sequence[Cursor], Progress | None], _Result],
    threads: int = 1,
    progress: Progress | None = None,
) -> _Result:
    """Give `walk` a cursor for each side. If their orders disagree, sort the second and start again.

    Label tables often differ in ways that leave the records' order alone, so streaming is always tried.
    """

    def attempt(sorting: bool) -> _Result:
        with ExitStack() as stack:
            cursors = [
                stack.enter_context(
                    Cursor(layout, entry, numbering, field=field, threads=threads, sorting=sorts)
                )
                for (layout, entry, field), sorts in zip(sides, (False, sorting), strict=True)
            ]
            if sorting:
                cursors[1].sort(part_of(progress, 0, 0.5))
            return walk(cursors, part_of(progress, 0.5 * sorting, 1))

    try:
        return attempt(sorting=False)
    except OutOfOrderError:
        pass
    return attempt(sorting=True)
