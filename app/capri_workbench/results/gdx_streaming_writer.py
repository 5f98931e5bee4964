"""Writing a GDX file of one symbol whose records arrive already coded, so that they need no memory."""

import struct
from collections.abc import Sequence
from typing import BinaryIO

from capri_workbench.results.gdx_data import END_OF_DATA, data_head
from capri_workbench.results.gdx_layout import HEADER_END_MARK, KINDS, SIGNATURE, Entry, byte_order_mark


def start_file(file: BinaryIO, dimension: int) -> None:
    """The header has no offsets yet, so no reader takes the file for a whole one."""
    file.write(header([0] * 6) + data_head(dimension))


def finish_file(file: BinaryIO, entry: Entry, labels: Sequence[bytes], acronyms: Sequence[str]) -> None:
    """Acronyms are numbered from 1."""
    file.write(bytes([END_OF_DATA]))
    offsets = []
    for table in tables(entry._replace(offset=len(header([0] * 6))), labels, acronyms):
        offsets.append(file.tell())
        file.write(table)
    file.seek(0)
    file.write(header([*offsets[:4], offsets[0], offsets[4]]))


def header(offsets: Sequence[int], is_packed: bool = False) -> bytes:
    version = struct.pack("<ii", 7, is_packed)
    makers = _text(b"GDX Library V7") + _text(b"CAPRI Workbench")
    return (
        byte_order_mark("<") + SIGNATURE + version + makers + struct.pack("<i6q", HEADER_END_MARK, *offsets)
    )


def tables(entry: Entry, labels: Sequence[bytes], acronyms: Sequence[str]) -> list[bytes]:
    """Symbols, labels, set texts, acronyms and domain names."""
    dimension, kind = len(entry.domains), KINDS.index(entry.kind)
    symbol = (
        _text(entry.name.encode())
        + struct.pack("<qiBiiiB", entry.offset, dimension, kind, 0, entry.record_count, 0, 0)
        + _text(entry.description.encode())
        + struct.pack("<BBi", entry.is_packed, 0, 0)
    )
    named = [_text(name.encode()) + _text(b"") + _int(number) for number, name in enumerate(acronyms, 1)]
    domains = list(dict.fromkeys(["*", *entry.domains]))
    domain_numbers = [1, *map(domains.index, entry.domains), -1] if len(domains) > 1 else [-1]
    return [
        _table(b"_SYMB_", [symbol]),
        _table(b"_UEL_", list(map(_text, labels))),
        _table(b"_SETT_", [_text(b"")]),
        _table(b"_ACRO_", named),
        _table(b"_DOMS_", [_text(name.encode()) for name in domains[1:]])
        + b"".join(map(_int, domain_numbers))
        + _text(b"_DOMS_"),
    ]


def _table(marker: bytes, items: list[bytes]) -> bytes:
    return b"".join([_text(marker), _int(len(items)), *items, _text(marker)])


def _text(text: bytes) -> bytes:
    if len(text) > 255:
        text = text[:255].decode(errors="ignore").encode()
    return bytes([len(text)]) + text


def _int(number: int) -> bytes:
    return struct.pack("<i", number)
