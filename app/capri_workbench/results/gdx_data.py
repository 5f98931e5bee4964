"""The stored records of one symbol: how they are coded, and their bytes."""

import io
import struct

from capri_workbench.results.gdx_bytes import Stretch, damaged
from capri_workbench.results.gdx_layout import Entry, Layout

END_OF_DATA = 255
_BEST_DEFLATE_RATIO = 1032


def without_records(dimension: int) -> Entry:
    """Stands in for a symbol that a file lacks."""
    return Entry("", "absent", ("*",) * dimension, "")


def data_head(dimension: int, order: str = "<") -> bytes:
    """What precedes records whose keys are plain label numbers of four bytes."""
    return b"\x06_DATA_" + struct.pack(
        f"{order}Bi{2 * dimension}i", dimension, -1, *[0, 2**31 - 1] * dimension
    )


class SymbolData:
    """`stretch` stands on the first record."""

    def __init__(self, layout: Layout, entry: Entry, threads: int = 1) -> None:
        entry = layout.behind_alias(entry) if entry.kind == "alias" else entry
        self.dimension = len(entry.domains)
        self.is_set = entry.kind in ("set", "alias")
        self.value_count = 5 if entry.kind in ("variable", "equation") else 1
        self.last_full_step = self.dimension if layout.version >= 7 else 10
        if entry.kind in ("alias", "absent"):
            self._make_up(layout, len(layout.label_keys) if entry.kind == "alias" else 0)
        else:
            self.record_count = entry.record_count
            self.stretch = layout.stretch(entry.offset, entry.is_packed, threads)
            size = layout.end_of(entry.offset) - entry.offset
            self.most_bytes = size * _BEST_DEFLATE_RATIO if entry.is_packed else size
        self.stretch.expect(b"_DATA_")
        dimension, _ = self.stretch.numbers("Bi")
        # Callers make room for the records, so a count that the bytes cannot hold is refused here.
        if dimension != self.dimension or 2 * self.record_count > self.most_bytes:
            raise damaged(layout.path)
        spans = [self.stretch.numbers("ii") for _ in range(dimension)]
        self.key_bases: list[int] = [low for low, _ in spans]
        self.key_bytes = [
            1 if 0 <= high - low < 255 else 2 if 0 <= high - low < 65535 else 4 for low, high in spans
        ]

    def read_into(self, target: memoryview) -> int:
        return self.stretch.read_into(target)

    def close(self) -> None:
        self.stretch.close()

    def _make_up(self, layout: Layout, label_count: int) -> None:
        """The set of the first `label_count` labels, which no file stores."""
        if label_count and self.dimension != 1:
            raise damaged(layout.path)
        record = struct.Struct(f"{layout.order}BiB")
        records = b"".join(record.pack(1, number, 5) for number in range(1, label_count + 1))
        data = data_head(self.dimension, layout.order) + records + bytes([END_OF_DATA])
        self.record_count, self.most_bytes = label_count, len(data)
        self.stretch = Stretch(io.BytesIO(data), layout.path, 0, len(data), False, layout.order)
