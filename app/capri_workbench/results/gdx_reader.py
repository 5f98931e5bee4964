"""Reading GDX files with the official library."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gams.core import gdx
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.results import special
from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_check import check_whole, damaged
from capri_workbench.results.gdx_library import array_interface, can_open, library_name, new_handle, stand_in
from capri_workbench.results.labels import decoded, decoded_labels

_KINDS = ("set", "parameter", "variable", "equation", "alias")


class Symbol(NamedTuple):
    """`kind` is `set`, `parameter`, `variable`, `equation` or `alias`."""

    name: str
    kind: str
    domains: tuple[str, ...]
    description: str


def list_symbols(path: str | os.PathLike[str]) -> list[Symbol]:
    """A GDX file's symbols, in the file's order."""
    with open_gdx(Path(path)) as file:
        return file.symbols


def read_cube(path: str | os.PathLike[str], symbol: str) -> Cube:
    """One symbol, named in any letter case. A variable or an equation gives its levels."""
    with open_gdx(Path(path)) as file:
        return file.read(symbol)


@contextmanager
def open_gdx(path: Path) -> Iterator["GdxFile"]:
    """Keep the block short: on Windows nobody can replace a file while it is open."""
    check_whole(path)
    with ExitStack() as stack:
        readable = path
        if not can_open(path):
            readable = stack.enter_context(stand_in())
            try:
                os.link(path.resolve(), readable)
            except OSError:
                shutil.copyfile(path, readable)
        handle = stack.enter_context(new_handle())
        with library_name(readable) as name:
            opened, code = gdx.gdxOpenRead(handle, name)
        if not opened:
            cause = gdx.gdxErrorStr(handle, code)[1]
            raise InputError(f"the GDX library cannot open the file ({cause}). Write or copy it again.", path)
        yield GdxFile(path, handle)


class GdxFile:
    """An open file, for reading several symbols."""

    def __init__(self, path: Path, handle: Any) -> None:
        self.path, self._handle = path, handle
        _, count, _ = gdx.gdxSystemInfo(handle)
        self.symbols = [self._describe(number) for number in range(1, count + 1)]
        self._numbers = {symbol.name.lower(): number for number, symbol in enumerate(self.symbols, 1)}

    def has(self, name: str) -> bool:
        return name.strip().lower() in self._numbers

    def unknown(self, name: str) -> InputError:
        names = [symbol.name for symbol in self.symbols]
        advice = did_you_mean(name, names) or f" It holds: {shortened(', '.join(names), 200) or 'nothing'}."
        return InputError(f'the file has no symbol "{shortened(name)}".{advice}', self.path)

    def read(self, name: str) -> Cube:
        if not self.has(name):
            raise self.unknown(name)
        number = self._numbers[name.strip().lower()]
        symbol = self.symbols[number - 1]
        keys, values = self._records(number)
        if keys.size and (keys.min() < 1 or keys.max() >= len(self._labels)):
            raise damaged(self.path)
        used = np.zeros(len(self._labels), np.bool_)
        used[keys] = True
        specials, special_names = self._find_specials(values)
        values[specials != 0] = 0.0
        return Cube(
            name=symbol.name,
            domains=symbol.domains,
            description=symbol.description,
            is_set=symbol.kind in ("set", "alias"),
            labels=[self._labels[position] for position in np.flatnonzero(used).tolist()],
            keys=(np.cumsum(used, dtype=np.int32) - np.int32(1))[keys],
            numbers=values,
            specials=specials,
            special_names=special_names,
        )

    @cached_property
    def _labels(self) -> list[str]:
        """Position 0 is a filler: the file numbers its labels from 1."""
        as_bytes = array_interface().gdxGetUelList(self._handle, "latin-1")
        return decoded_labels([label.encode("latin-1") for label in as_bytes])

    def _describe(self, number: int) -> Symbol:
        _, name, dimension, kind = gdx.gdxSymbolInfo(self._handle, number)
        if not (name.isascii() and 0 <= kind < len(_KINDS) and 0 <= dimension <= gdx.GMS_MAX_INDEX_DIM):
            raise damaged(self.path)
        description = gdx.gdxSymbolInfoX(self._handle, number)[3]
        domains = gdx.gdxSymbolGetDomainX(self._handle, number)[1]
        return Symbol(name, _KINDS[kind], tuple(map(_text, domains)), _text(description))

    def _records(self, number: int) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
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
        return keys, np.ones(len(keys)) if symbol.kind == "set" else values[:, 0].copy()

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
