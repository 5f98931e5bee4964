"""Reading GDX files as cubes: with the kernel where it can, and else with the official library."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_file import GdxFile, Records, Symbol
from capri_workbench.results.gdx_layout import Layout, open_layout
from capri_workbench.results.kernel import library
from capri_workbench.results.kernel.cursor import Cursor, Progress
from capri_workbench.results.kernel.numbering import Numbering
from capri_workbench.results.special import SPECIAL_NAMES


def list_symbols(path: str | os.PathLike[str]) -> list[Symbol]:
    """A GDX file's symbols, in the file's order."""
    with open_gdx(Path(path)) as file:
        return file.symbols


def read_cube(path: str | os.PathLike[str], symbol: str) -> Cube:
    """One symbol, named in any letter case. A variable or an equation gives its levels."""
    with open_gdx(Path(path)) as file:
        return file.read(symbol)


@contextmanager
def open_gdx(path: Path) -> Iterator[GdxFile]:
    """Keep the block short: on Windows nobody can replace a file while it is open."""
    with open_layout(path) as layout:
        if layout.suits_kernel and library.is_available():
            yield _KernelFile(layout)
            return
    from capri_workbench.results.library_file import open_with_library

    with open_with_library(path) as file:
        yield file


class _KernelFile(GdxFile):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout.path, [Symbol(*entry[:4]) for entry in layout.symbols])
        self._layout, self._numbering = layout, Numbering([layout])

    def _read(self, position: int, field: int, progress: Progress | None) -> Records:
        entry = self._layout.symbols[position]
        if field and not entry.domains and not entry.record_count:
            from capri_workbench.results.library_file import open_with_library

            # The library knows the default bounds of each type of variable and equation.
            with open_with_library(self.path) as file:
                return file.records(entry.name, field)
        with Cursor(self._layout, entry, self._numbering, field=field) as cursor:
            # A scalar without a record has the value 0, as the official library reads it.
            size = cursor.record_count if entry.domains else max(cursor.record_count, 1)
            try:
                keys = np.zeros((size, len(entry.domains)), np.int32)
                numbers, specials = np.zeros(size), np.zeros(size, np.int32)
            except MemoryError:
                cursor.check()  # The count may be what is damaged.
                raise
            cursor.read(keys.ctypes.data, numbers.ctypes.data, specials.ctypes.data, progress)
        # Acronyms that the symbol does not use would be written with it into other files.
        has_acronyms = specials.max(initial=0) >= len(SPECIAL_NAMES)
        names = self._numbering.special_names if has_acronyms else SPECIAL_NAMES
        return Records(self._layout.labels, keys, numbers, specials, list(names))
