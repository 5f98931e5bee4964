"""A GDX file's header and tables, read and checked in plain Python. The records are left to others."""

import math
import os
import struct
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.held_files import open_to_read
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.results.gdx_bytes import Stretch, damaged
from capri_workbench.results.labels import decoded, decoded_labels, label_key

KINDS = ("set", "parameter", "variable", "equation", "alias")
SIGNATURE = b"{\x07GAMSGDX"
HEADER_END_MARK = 19510624
NEWEST_KNOWN_VERSION = 7
_MAX_DIMENSION = 20


def byte_order_mark(order: str) -> bytes:
    return struct.pack(f"{order}BHBiBd", 2, 0x1234, 4, 0x12345678, 8, math.pi)


class Entry(NamedTuple):
    """One symbol. `alias_of` counts symbols from 1, and is 0 for the set of all labels."""

    name: str
    kind: str
    domains: tuple[str, ...]
    description: str
    offset: int = 0
    record_count: int = 0
    is_packed: bool = False
    alias_of: int = 0


def unknown_symbol(name: str, known: list[str], path: Path) -> InputError:
    advice = did_you_mean(name, known) or f" It holds: {shortened(', '.join(known), 200) or 'nothing'}."
    return InputError(f'the file has no symbol "{shortened(name)}".{advice}', path)


@contextmanager
def open_layout(path: Path) -> Iterator["Layout"]:
    """Keep the block short: on Windows nobody can replace a file while it is open."""
    with ExitStack() as stack:
        try:
            layout = Layout(stack.enter_context(open_to_read(path, buffering=0)), path)
        except FileNotFoundError:
            raise InputError("the file does not exist. Check its name and folder.", path) from None
        except OSError as error:
            cause = "it is a folder" if os.path.isdir(path) else error.strerror
            raise InputError(f"the file cannot be read: {cause}.", path) from None
        yield layout


def check_whole(path: Path) -> None:
    with open_layout(path):
        pass


class Layout:
    """A file of a newer version than we know has no symbols or labels here."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self.path = file, path
        self.symbols: list[Entry] = []
        self.acronyms: dict[int, str] = {}
        self.label_keys: list[bytes] = []
        self.set_texts: list[bytes] = []
        self._raw_labels: list[bytes] = []
        self._by_name: dict[str, Entry] = {}
        self._size = os.fstat(file.fileno()).st_size
        self.order = self._byte_order()
        header = Stretch(file, path, 17 + len(SIGNATURE), self._size, False, self.order)
        self.version: int = header.count()
        if self.version <= NEWEST_KNOWN_VERSION:
            self._read_tables(header)

    @property
    def suits_kernel(self) -> bool:
        return self.order == "<" and 5 <= self.version <= NEWEST_KNOWN_VERSION

    @cached_property
    def labels(self) -> list[str]:
        return decoded_labels(self._raw_labels)

    def find(self, name: str) -> Entry | None:
        return self._by_name.get(name.strip().lower())

    def unknown(self, name: str) -> InputError:
        return unknown_symbol(name, [entry.name for entry in self.symbols], self.path)

    def behind_alias(self, entry: Entry) -> Entry:
        """The symbol that holds the records. An alias of all labels stays as it is."""
        for _ in self.symbols:
            if entry.kind != "alias" or not entry.alias_of:
                return entry
            if not 0 < entry.alias_of <= len(self.symbols):
                break
            target = self.symbols[entry.alias_of - 1]
            if target.kind not in ("set", "alias") or len(target.domains) != len(entry.domains):
                break
            entry = target
        raise damaged(self.path)

    def end_of(self, start: int) -> int:
        """Where the next table or the next symbol's data begin."""
        if not 0 < start < self._size:
            raise damaged(self.path)
        return self._starts[bisect_right(self._starts, start)]

    def stretch(self, start: int, is_packed: bool, threads: int = 1) -> Stretch:
        return Stretch(self._file, self.path, start, self.end_of(start), is_packed, self.order, threads)

    def _byte_order(self) -> str:
        start = self._file.read(17 + len(SIGNATURE))
        if not start:
            raise InputError("the file is empty. Write or copy it again.", self.path)
        if start[17:] != SIGNATURE:
            cause = "this is not a GDX file, or only the start of one."
            raise InputError(f"{cause} Choose a GDX file.", self.path)
        for order in "<>":
            if start.startswith(byte_order_mark(order)):
                return order
        raise damaged(self.path)

    def _read_tables(self, header: Stretch) -> None:
        self._is_packed = self.version >= 6 and header.count() != 0
        library, _producer = header.texts(2)
        mark, *offsets = header.numbers("i" + {7: "6q", 6: "3q"}.get(self.version, "3i"))
        symbols_at, labels_at, texts_at, acronyms_at, _data_end, domains_at = [*offsets, 0, 0, 0][:6]
        if mark != HEADER_END_MARK or not all(0 <= offset < self._size for offset in offsets):
            raise damaged(self.path)
        self._starts = sorted({symbols_at, labels_at, texts_at, acronyms_at, domains_at, self._size})
        with self._table(symbols_at, b"_SYMB_") as table:
            self._read_symbols(table)
        with self._table(labels_at, b"_UEL_") as table:
            self._read_labels(table.texts(table.count() - (library[15:19] == b"2001")))
        with self._table(texts_at, b"_SETT_") as table:
            self.set_texts = table.texts(table.count())
        if self.version >= 7:
            with self._table(acronyms_at, b"_ACRO_") as table:
                self._read_acronyms(table)
        if domains_at:
            with self._table(domains_at, b"_DOMS_") as table:
                self._read_domain_names(table)
        self._by_name = {entry.name.lower(): entry for entry in self.symbols}
        if len(self._by_name) < len(self.symbols):
            raise damaged(self.path)
        with_data = (entry for entry in self.symbols if entry.kind != "alias")
        self._starts = sorted({*self._starts, *(entry.offset for entry in with_data)})

    @contextmanager
    def _table(self, start: int, marker: bytes) -> Iterator[Stretch]:
        table = self.stretch(start, self._is_packed)
        table.expect(marker)
        yield table
        table.expect(marker)

    def _read_symbols(self, table: Stretch) -> None:
        read = [self._read_symbol(table) for _ in range(table.count())]
        names = ["*", *(entry.name for entry, _ in read)]
        self.symbols = [entry._replace(domains=self._named(numbers, names)) for entry, numbers in read]

    def _read_symbol(self, table: Stretch) -> tuple[Entry, tuple[int, ...]]:
        name = table.text()
        fields = table.numbers(("q" if self.version >= 6 else "i") + "iBiiiB")
        offset, dimension, kind, alias_of, record_count, _errors, _has_text = fields
        is_named = name.isascii() and name.decode().isprintable() and name.strip()
        if not (is_named and 0 <= dimension <= _MAX_DIMENSION and kind < len(KINDS) and record_count >= 0):
            raise damaged(self.path)
        description = decoded(table.text())
        is_packed = self.version >= 6 and table.take(1) != b"\0"
        domains = (0,) * dimension
        if self.version >= 7:
            if table.take(1) != b"\0":
                domains = table.numbers(f"{dimension}i")
            table.texts(table.count())
        entry = Entry(name.decode(), KINDS[kind], (), description, offset, record_count, is_packed, alias_of)
        return entry, domains

    def _read_labels(self, raw: list[bytes]) -> None:
        self._raw_labels = raw
        if b"".join(raw).isascii():
            self.label_keys = [label.rstrip(b" ").lower() for label in raw]
        else:
            self.label_keys = list(map(label_key, self.labels))
        if len(set(self.label_keys)) < len(raw):
            raise damaged(self.path)

    def _read_acronyms(self, table: Stretch) -> None:
        for _ in range(table.count()):
            name, _text = table.texts(2)
            (number,) = table.numbers("i")
            if name.strip():
                self.acronyms[number] = decoded(name)

    def _read_domain_names(self, table: Stretch) -> None:
        names = ["*", *map(decoded, table.texts(table.count()))]
        table.expect(b"_DOMS_")
        while (number := table.numbers("i")[0]) > 0:
            if number > len(self.symbols):
                raise damaged(self.path)
            entry = self.symbols[number - 1]
            domains = self._named(table.numbers(f"{len(entry.domains)}i"), names)
            self.symbols[number - 1] = entry._replace(domains=domains)

    def _named(self, numbers: tuple[int, ...], names: list[str]) -> tuple[str, ...]:
        if not all(0 <= number < len(names) for number in numbers):
            raise damaged(self.path)
        return tuple(names[number] for number in numbers)
