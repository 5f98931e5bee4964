"""Is a file a whole GDX file? The official library can crash on one that is cut off, so we look first."""

import os
import struct
import zlib
from pathlib import Path
from typing import BinaryIO

from capri_workbench.errors import InputError

_SIGNATURE = b"{\x07GAMSGDX"
_SIGNATURE_START = 17
_MARKERS = (b"\x06_SYMB_", b"\x05_UEL_", b"\x06_SETT_", b"\x06_ACRO_", b"", b"\x06_DOMS_")
_HEADER_END_MARK = 19510624
_MAX_HEADER_BYTES = 1024
_NEWEST_KNOWN_VERSION = 7


def damaged(path: Path) -> InputError:
    return InputError("the GDX file is cut off or damaged. Write or copy it again.", path)


def check_whole(path: Path) -> None:
    try:
        with open(path, "rb") as file:
            _check(file, path)
    except FileNotFoundError:
        raise InputError("the file does not exist. Check its name and folder.", path) from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror
        raise InputError(f"the file cannot be read: {cause}.", path) from None
    except (struct.error, zlib.error, IndexError):
        raise damaged(path) from None


def _check(file: BinaryIO, path: Path) -> None:
    header = file.read(_MAX_HEADER_BYTES)
    if not header:
        raise InputError("the file is empty. Write or copy it again.", path)
    if not header.startswith(_SIGNATURE, _SIGNATURE_START):
        raise InputError("this is not a GDX file, or only the start of one. Choose a GDX file.", path)
    order = "<" if header[1] == 0x34 else ">"
    position = _SIGNATURE_START + len(_SIGNATURE)
    version, compressed = struct.unpack_from(f"{order}ii", header, position)
    if version > _NEWEST_KNOWN_VERSION:
        return  # The library knows it or refuses it.
    position += 8 if version >= 6 else 4
    for _text in ("library", "producer"):
        position += 1 + header[position]
    layout = {7: "6q", 6: "3q"}.get(version, "3i")
    mark, *offsets = struct.unpack_from(f"{order}i{layout}", header, position)
    size = os.fstat(file.fileno()).st_size
    if mark != _HEADER_END_MARK or 0 in offsets[:3] or not all(0 <= offset < size for offset in offsets):
        raise damaged(path)
    tables = sorted(
        (start, marker) for start, marker in zip(offsets, _MARKERS, strict=False) if start and marker
    )
    for (start, marker), end in zip(tables, [start for start, _ in tables[1:]] + [size], strict=True):
        file.seek(start)
        table = file.read(end - start)
        # A table lies between two markers. The domain table has a third between its two parts.
        marks = 3 if marker == _MARKERS[-1] else 2
        if version >= 6 and compressed:
            table = _unpacked(table, marker, marks)
        if not table.startswith(marker) or table.count(marker) < marks:
            raise damaged(path)


def _unpacked(blocks: bytes, marker: bytes, marks: int) -> bytes:
    table = bytearray()
    position = 0
    while position < len(blocks) and not (table.endswith(marker) and table.count(marker) >= marks):
        is_packed, length = struct.unpack_from(">BH", blocks, position)
        (payload,) = struct.unpack_from(f"{length}s", blocks, position + 3)
        table += zlib.decompress(payload) if is_packed else payload
        position += 3 + length
    return bytes(table)
