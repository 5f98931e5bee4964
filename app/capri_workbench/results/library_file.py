"""Reading a GDX file with the official library, where the kernel is absent or does not know the format."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from gams.core import gdx
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.results import special
from capri_workbench.results.gdx_bytes import damaged
from capri_workbench.results.gdx_file import GdxFile, Records, Symbol
from capri_workbench.results.gdx_layout import KINDS
from capri_workbench.results.gdx_library import array_interface, can_open, library_name, new_handle, stand_in
from capri_workbench.results.kernel.cursor import Progress
from capri_workbench.results.labels import decoded, decoded_labels
from capri_workbench.windows import long_form


@contextmanager
def open_with_library(path: Path) -> Iterator["LibraryFile"]:
    """Only for a file whose layout is checked: the library can crash on one that is cut off."""
    with ExitStack() as stack:
        readable = path
        if not can_open(path):
            readable = stack.enter_context(stand_in())
            try:
                os.link(long_form(path.resolve()), readable)
            except OSError:
                shutil.copyfile(long_form(path), readable)
        handle = stack.enter_context(new_handle())
        with library_name(readable) as name:
            opened, code = gdx.gdxOpenRead(handle, name)
        if not opened:
            cause = gdx.gdxErrorStr(handle, code)[1]
            raise InputError(f"the GDX library cannot open the file ({cause}). Write or copy it again.", path)
        yield LibraryFile(path, handle)


class LibraryFile(GdxFile):
    def __init__(self, path: Path, handle: Any) -> None:
        self.path, self._handle = path, handle
        _, count, _ = gdx.gdxSystemInfo(handle)
        super().__init__(path, [self._describe(number) for number in range(1, count + 1)])

    def text_numbers(self, name: str) -> list[tuple[list[int], float]]:
        """For each element of a set: its labels' positions from 0, and the number of its text."""
        _, count = gdx.gdxDataReadRawStart(self._handle, self._positions[name.lower()] + 1)
        records = [gdx.gdxDataReadRaw(self._handle) for _ in range(count)]
        gdx.gdxDataReadDone(self._handle)
        if not all(
            is_read and all(0 < key < len(self._labels) for key in keys) for is_read, keys, *_ in records
        ):
            raise damaged(self.path)
        return [([key - 1 for key in keys], values[0]) for _, keys, values, _ in records]

    def _read(self, position: int, field: int, progress: Progress | None) -> Records:
        keys, values = self._records(position + 1, field)
        if keys.size and (keys.min() < 1 or keys.max() >= len(self._labels)):
            raise damaged(self.path)
        specials, special_names = self._find_specials(values)
        values[specials != 0] = 0.0
        return Records(self._labels, keys, values, specials, special_names)

    @cached_property
    def _labels(self) -> list[str]:
        """Position 0 is a filler: the file numbers its labels from 1."""
        as_bytes = array_interface().gdxGetUelList(self._handle, "latin-1")
        return decoded_labels([label.encode("latin-1") for label in as_bytes])

    def _describe(self, number: int) -> Symbol:
        _, name, dimension, kind = gdx.gdxSymbolInfo(self._handle, number)
        if not (name.isascii() and 0 <= kind < len(KINDS) and 0 <= dimension <= gdx.GMS_MAX_INDEX_DIM):
            raise damaged(self.path)
        description = gdx.gdxSymbolInfoX(self._handle, number)[3]
        domains = gdx.gdxSymbolGetDomainX(self._handle, number)[1]
        return Symbol(name, KINDS[kind], tuple(map(_text, domains)), _text(description))

    def _records(self, number: int, field: int) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        # The array interface crashes on an alias, so it is given the set that the alias stands for.
        for _ in self.symbols:
            if self.symbols[number - 1].kind != "alias":
                break
            number = gdx.gdxSymbolInfoX(self._handle, number)[2]
            if number == 0:
                universe = np.arange(1, len(self._labels), dtype=np.int32)
                return universe[:, None], np.ones(len(universe))
            if not 0 < number <= len(self.symbols):
                raise damaged(self.path)
        else:
            raise damaged(self.path)
        symbol = self.symbols[number - 1]
        try:
            keys, values = array_interface().gdxReadSymbolRaw(self._handle, symbol.name, "latin-1")
        except (RuntimeError, ValueError):
            raise damaged(self.path) from None
        if gdx.gdxGetLastError(self._handle):
            raise damaged(self.path)
        return keys, np.ones(len(keys)) if symbol.kind == "set" else values[:, field].copy()

    def _find_specials(self, values: NDArray[np.float64]) -> tuple[NDArray[np.int32], list[str]]:
        specials = np.zeros(len(values), np.int32)
        names = list(special.SPECIAL_NAMES)
        rows = np.flatnonzero(~(np.abs(values) < special.LIBRARY_VALUES[special.UNDF]))
        if len(rows):
            distinct, positions = np.unique(values[rows], return_inverse=True)
            specials[rows] = np.array([self._code(value, names) for value in distinct.tolist()])[positions]
        return specials, names

    def _code(self, value: float, names: list[str]) -> int:
        if not np.isfinite(value):  # Writers other than GAMS may store these as plain doubles.
            return special.NA if np.isnan(value) else special.PLUS_INF if value > 0 else special.MINUS_INF
        if value >= special.FIRST_ACRONYM_VALUE:
            is_known, name = gdx.gdxAcronymName(self._handle, value)
            if is_known and name:
                names.append(_text(name))
                return len(names) - 1
        return next(
            (code for code, coded in special.LIBRARY_VALUES.items() if coded == value), special.NUMBER
        )


def _text(from_library: str) -> str:
    return decoded(from_library.encode("utf-8", "surrogateescape"))
