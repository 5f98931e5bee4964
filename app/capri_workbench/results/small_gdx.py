"""Reads a small symbol in plain Python. Option lists need this: it starts at once, and cannot crash."""

import struct
import zlib
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.results.gdx_check import check_whole, damaged
from capri_workbench.results.labels import decoded
from capri_workbench.results.special import Special

MAX_RECORDS = 200_000
_SET, _PARAMETER, _ALIAS = 0, 1, 4
_END_OF_DATA = 255
_CODED_VALUES = (*map(Special, ("UNDF", "NA", "+INF", "-INF", "EPS")), 0.0, 1.0, -1.0, 0.5, 2.0)


class _Symbol(NamedTuple):
    name: str
    offset: int
    kind: int
    alias_of: int
    size: int
    is_packed: bool


class _Stream:
    def __init__(self, file: BinaryIO, order: str, offset: int, is_packed: bool) -> None:
        file.seek(offset)
        self._file, self._order, self._is_packed = file, order, is_packed
        self._buffer, self._position = b"", 0

    def take(self, size: int) -> bytes:
        while len(self._buffer) - self._position < size:
            self._buffer, self._position = self._buffer[self._position :] + self._more(), 0
        self._position += size
        return self._buffer[self._position - size : self._position]

    def _more(self) -> bytes:
        is_deflated, size = struct.unpack(">BH", self._file.read(3)) if self._is_packed else (0, 32768)
        if not (data := self._file.read(size)):
            raise EOFError
        return zlib.decompress(data) if is_deflated else data

    def numbers(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(self._order + layout, self.take(struct.calcsize(self._order + layout)))

    def text(self) -> bytes:
        return self.take(self.take(1)[0])


def read_small_symbol(path: Path, name: str) -> dict[tuple[str, ...], float]:
    """In the file's order. A set's elements have the value 1, and a variable gives its levels."""
    check_whole(path)
    try:
        with open(path, "rb") as file:
            return _read(file, path, name)
    except (struct.error, zlib.error, EOFError, LookupError, ValueError, OSError):
        raise damaged(path) from None


def _read(file: BinaryIO, path: Path, name: str) -> dict[tuple[str, ...], float]:
    order = "<" if file.read(2)[1] == 0x34 else ">"
    header = _Stream(file, order, 26, False)
    (version,) = header.numbers("i")
    is_packed = version >= 6 and header.numbers("i")[0] != 0
    library, _ = header.text(), header.text()
    _, symbols_at, labels_at = header.numbers("iii" if version == 5 else "iqq")
    symbols = _symbols(_Stream(file, order, symbols_at, is_packed), version)
    symbol = next((symbol for symbol in symbols if symbol.name.lower() == name.lower()), None)
    if symbol is None:
        advice = did_you_mean(name, (symbol.name for symbol in symbols))
        raise InputError(f'the file has no symbol "{shortened(name)}".{advice}', path)
    table = _Stream(file, order, labels_at, is_packed)
    table.text()
    count = table.numbers("i")[0] - (library[15:19] == b"2001")
    labels = dict(enumerate((decoded(table.text()) for _ in range(count)), 1))
    if symbol.kind == _ALIAS and not symbol.alias_of:
        return {(label,): 1.0 for label in labels.values()}
    symbol = symbols[symbol.alias_of - 1] if symbol.kind == _ALIAS else symbol
    if symbol.size > MAX_RECORDS:
        raise InputError(
            f"{symbol.name} has more than {MAX_RECORDS:,} records, the limit for a control.", path
        )
    return _records(_Stream(file, order, symbol.offset, symbol.is_packed), symbol, version, labels)


def _symbols(table: _Stream, version: int) -> list[_Symbol]:
    table.text()
    symbols = []
    for _ in range(table.numbers("i")[0]):
        name = decoded(table.text())
        offset, dimension, kind, alias_of, count, _, _ = table.numbers(
            ("i" if version == 5 else "q") + "iBiiiB"
        )
        table.text()
        symbols.append(_Symbol(name, offset, kind, alias_of, count, version >= 6 and table.take(1) != b"\0"))
        if version >= 7:
            table.take(4 * min(max(dimension, 0), 20) * (table.take(1) != b"\0"))
            for _ in range(table.numbers("i")[0]):
                table.text()
    return symbols


def _records(
    data: _Stream, symbol: _Symbol, version: int, labels: dict[int, str]
) -> dict[tuple[str, ...], float]:
    if data.text() != b"_DATA_":
        raise ValueError
    dimension, _ = data.numbers("Bi")
    spans = [data.numbers("ii") for _ in range(dimension)]
    layouts = [
        "B" if 0 <= high - low < 255 else "H" if 0 <= high - low < 65535 else "i" for low, high in spans
    ]
    last_full_step = dimension if version >= 7 else 10
    key, records = [0] * dimension, {}
    while (step := data.take(1)[0]) != _END_OF_DATA:
        if step <= last_full_step:
            for place in range(step - 1, dimension):
                key[place] = data.numbers(layouts[place])[0] + spans[place][0]
        elif dimension:
            key[-1] += step - last_full_step
        fields = [_value(data) for _ in range(1 if symbol.kind in (_SET, _PARAMETER) else 5)]
        records[tuple(labels[number] for number in key)] = 1.0 if symbol.kind == _SET else fields[0]
    return records


def _value(data: _Stream) -> float:
    code = data.take(1)[0]
    return data.numbers("d")[0] if code == len(_CODED_VALUES) else _CODED_VALUES[code]
