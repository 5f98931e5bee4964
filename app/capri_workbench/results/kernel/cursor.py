"""A kernel cursor over one symbol's records, and the loop that feeds cursors while the kernel works."""

import ctypes
from array import array
from collections.abc import Callable, Sequence
from ctypes import c_int64, c_void_p
from typing import Self

from capri_workbench.results.gdx_bytes import CHUNK_BYTES, damaged
from capri_workbench.results.gdx_data import SymbolData
from capri_workbench.results.gdx_layout import Entry, Layout
from capri_workbench.results.kernel import library
from capri_workbench.results.kernel.library import MAX_DIMENSION, kernel
from capri_workbench.results.kernel.numbering import Numbering

Progress = Callable[[float], None]
# More than a record, which the kernel may leave unread or read past the end.
_MARGIN = 256


class OutOfOrderError(Exception):
    """The records are sound as far as they were read, but do not rise in the joint order of labels."""


class _Format(ctypes.Structure):
    _fields_ = (
        ("dimension", c_int64),
        ("last_full_step", c_int64),
        ("record_count", c_int64),
        ("value_count", c_int64),
        ("field", c_int64),
        ("label_count", c_int64),
        ("label_map", c_void_p),
        ("acronym_count", c_int64),
        ("acronyms", c_void_p),
        ("key_bytes", c_int64 * MAX_DIMENSION),
        ("key_base", c_int64 * MAX_DIMENSION),
    )


class Cursor:
    """With `sorting`, it reads in the file's own order, and `sort` must be called before any other use.

    A set's values are 1, or with `text_numbers` the numbers of its elements' texts.
    """

    def __init__(
        self,
        layout: Layout,
        entry: Entry,
        numbering: Numbering,
        *,
        field: int = 0,
        threads: int = 1,
        sorting: bool = False,
        text_numbers: bool = False,
    ) -> None:
        self._layout, self._numbering, self._is_sorting = layout, numbering, sorting
        self._data = data = SymbolData(layout, entry, threads)
        self.record_count = data.record_count
        label_count = len(layout.label_keys)
        self._label_map = array("I", range(label_count + 1)) if sorting else numbering.label_map(layout)
        acronyms = numbering.acronyms(layout)
        stored = _Format(
            dimension=data.dimension,
            last_full_step=data.last_full_step,
            record_count=data.record_count,
            value_count=data.value_count,
            field=-1 if data.is_set and not text_numbers else field,
            label_count=label_count,
            label_map=self._label_map.buffer_info()[0],
            acronym_count=len(acronyms) // 2,
            acronyms=acronyms.buffer_info()[0],
            key_bytes=tuple(data.key_bytes),
            key_base=tuple(data.key_bases),
        )
        self._buffer = array("B", [0]) * (min(data.most_bytes, CHUNK_BYTES) + 2 * _MARGIN)
        self._filled = 0
        self.address: int = kernel().cursor_new(ctypes.byref(stored))
        if not self.address:
            raise MemoryError

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        kernel().cursor_free(self.address)
        self._data.close()

    def feed_if_hungry(self) -> None:
        unread = kernel().cursor_unread_bytes(self.address)
        if unread < 0:
            return
        view = memoryview(self._buffer)
        view[:unread] = view[self._filled - unread : self._filled]
        fresh = self._data.read_into(view[unread:-_MARGIN])
        self._filled = unread + fresh
        kernel().cursor_feed(self.address, self._buffer.buffer_info()[0], self._filled, not fresh)

    def records_done(self) -> int:
        return self.record_count - int(kernel().cursor_records_left(self.address))

    def fault(self, status: int) -> Exception:
        if status == library.NO_MEMORY:
            return MemoryError()
        in_own_order = self._is_sorting or self._numbering.keeps_order(self._layout)
        if status == library.OUT_OF_ORDER and not in_own_order:
            return OutOfOrderError()
        return damaged(self._layout.path)

    def check(self, progress: Progress | None = None) -> None:
        drive(lambda: kernel().cursor_check(self.address), [self], lambda: self, progress)

    def read(self, keys: int, numbers: int, codes: int, progress: Progress | None = None) -> None:
        """Fill the arrays at these addresses, which have room for `record_count` records."""
        arrays = keys, numbers, codes
        drive(lambda: kernel().cursor_read(self.address, *arrays), [self], lambda: self, progress)

    def sort(self, progress: Progress | None = None) -> None:
        joint = self._numbering.label_map(self._layout).buffer_info()[0], self._numbering.label_count
        drive(lambda: kernel().cursor_sort(self.address, *joint), [self], lambda: self, progress)


def drive(
    step: Callable[[], int],
    cursors: Sequence[Cursor],
    culprit: Callable[[], Cursor],
    progress: Progress | None = None,
) -> None:
    """Call `step` until it is done. Calls are short, so Ctrl+C or a `progress` that raises acts at once."""
    total = sum(cursor.record_count for cursor in cursors) or 1
    for cursor in cursors:
        cursor.feed_if_hungry()
    turns = 0
    while (status := step()) != library.OK:
        if status == library.HUNGRY:
            culprit().feed_if_hungry()
        elif status != library.OUTPUT_FULL:
            raise culprit().fault(status)
        turns += 1
        if progress and turns % 16 == 0:
            progress(sum(cursor.records_done() for cursor in cursors) / total)


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    return (lambda share: progress(start + share * (end - start))) if progress else None
