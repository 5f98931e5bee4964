"""An open GDX file whose symbols can be read as cubes, whoever decodes them."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_layout import unknown_symbol
from capri_workbench.results.kernel.cursor import Progress


class Symbol(NamedTuple):
    """`kind` is `set`, `parameter`, `variable`, `equation` or `alias`."""

    name: str
    kind: str
    domains: tuple[str, ...]
    description: str


class Records(NamedTuple):
    """As in a cube, but `labels` are all of the file's."""

    labels: list[str]
    keys: NDArray[np.int32]
    numbers: NDArray[np.float64]
    specials: NDArray[np.int32]
    special_names: list[str]


class GdxFile(ABC):
    def __init__(self, path: Path, symbols: list[Symbol]) -> None:
        self.path, self.symbols = path, symbols
        self._positions = {symbol.name.lower(): position for position, symbol in enumerate(symbols)}

    def has(self, name: str) -> bool:
        return name.strip().lower() in self._positions

    def unknown(self, name: str) -> InputError:
        return unknown_symbol(name, [symbol.name for symbol in self.symbols], self.path)

    def records(self, name: str, field: int = 0, progress: Progress | None = None) -> Records:
        if not self.has(name):
            raise self.unknown(name)
        return self._read(self._positions[name.strip().lower()], field, progress)

    def read(self, name: str, field: int = 0) -> Cube:
        """Field 0 of a variable or an equation is its level, and 1 its marginal."""
        records = self.records(name, field)
        symbol = self.symbols[self._positions[name.strip().lower()]]
        used = np.zeros(len(records.labels), np.bool_)
        used[records.keys] = True
        return Cube(
            name=symbol.name,
            domains=symbol.domains,
            description=symbol.description,
            is_set=symbol.kind in ("set", "alias"),
            labels=[records.labels[position] for position in np.flatnonzero(used).tolist()],
            keys=(np.cumsum(used, dtype=np.int32) - np.int32(1))[records.keys],
            numbers=records.numbers,
            specials=records.specials,
            special_names=records.special_names,
        )

    @abstractmethod
    def _read(self, position: int, field: int, progress: Progress | None) -> Records: ...
