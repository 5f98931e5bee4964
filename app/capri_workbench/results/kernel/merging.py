"""Merging one symbol of several files in the kernel, straight into a new file."""

import ctypes
from array import array
from collections.abc import Sequence
from contextlib import ExitStack
from ctypes import c_double, c_int64, c_uint32, c_void_p
from typing import BinaryIO

from capri_workbench.results.gdx_bytes import CHUNK_BYTES
from capri_workbench.results.kernel.cursor import Cursor, OutOfOrderError, Progress, drive, part_of
from capri_workbench.results.kernel.joining import Side
from capri_workbench.results.kernel.library import MAX_DIMENSION, kernel
from capri_workbench.results.kernel.numbering import Numbering


class Merge(ctypes.Structure):
    """merge.c explains the fields."""

    _fields_ = (
        ("cursors", c_void_p),
        ("queue", c_void_p),
        ("count", c_int64),
        ("unstarted", c_int64),
        ("is_set", c_int64),
        ("must_move", c_int64),
        ("output", c_void_p),
        ("capacity", c_int64),
        ("size", c_int64),
        ("records", c_int64),
        ("overruled", c_int64),
        ("last_key", c_uint32 * MAX_DIMENSION),
        ("last_value", c_double),
        ("last_source", c_int64),
        ("example_key", c_uint32 * MAX_DIMENSION),
        ("example_numbers", c_double * 2),
        ("example_codes", c_int64 * 2),
        ("example_sources", c_int64 * 2),
    )


def merge_records(
    sides: Sequence[Side], numbering: Numbering, is_set: bool, file: BinaryIO, progress: Progress
) -> Merge:
    with ExitStack() as stack:
        cursors = []
        for done, side in enumerate(sides):
            progress(0.5 * done / len(sides))
            sorting = not _is_in_order(side, numbering)
            cursors.append(stack.enter_context(Cursor(side.layout, side.entry, numbering, sorting=sorting)))
            if sorting:
                cursors[-1].sort()
        addresses = (c_void_p * len(cursors))(*(cursor.address for cursor in cursors))
        queue, output = array("q", range(len(cursors))), array("B", [0]) * CHUNK_BYTES
        merge = Merge(
            cursors=ctypes.addressof(addresses),
            queue=queue.buffer_info()[0],
            count=len(cursors),
            unstarted=len(cursors),
            is_set=is_set,
            output=output.buffer_info()[0],
            capacity=len(output),
        )

        def step() -> int:
            status: int = kernel().merge_run(ctypes.byref(merge))
            file.write(memoryview(output)[: merge.size])
            merge.size = 0
            return status

        drive(step, cursors, lambda: cursors[queue[max(merge.unstarted - 1, 0)]], part_of(progress, 0.5, 1))
    return merge


def _is_in_order(side: Side, numbering: Numbering) -> bool:
    """Found out beforehand, because starting again would repeat the work on all other files."""
    if not numbering.keeps_order(side.layout):
        try:
            with Cursor(side.layout, side.entry, numbering) as cursor:
                cursor.check()
        except OutOfOrderError:
            return False
    return True
