"""The bytes of one stretch of a GDX file, unpacked where they are compressed."""

import struct
from collections import deque
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from capri_workbench.errors import InputError

BLOCK_BYTES = 32768
# Small enough to stay in the processor's cache between reading and decoding.
CHUNK_BYTES = 8 * BLOCK_BYTES
_BLOCKS_PER_BATCH = 32
_MAX_UNPACKING_THREADS = 8


def damaged(path: Path) -> InputError:
    return InputError("the GDX file is cut off or damaged. Write or copy it again.", path)


class Stretch:
    """Several stretches of one open file may be read in turn, but only by one thread."""

    def __init__(
        self, file: BinaryIO, path: Path, start: int, end: int, is_packed: bool, order: str, threads: int = 1
    ) -> None:
        self._file, self._path, self._offset, self._end, self._order = file, path, start, end, order
        self._blocks = self._unpacked_blocks(threads) if is_packed else None
        self._buffer, self._position = b"", 0

    def take(self, size: int) -> bytes:
        while len(self._buffer) - self._position < size:
            more = next(self._blocks, b"") if self._blocks else self._read(BLOCK_BYTES)
            if not more:
                raise damaged(self._path)
            self._buffer, self._position = self._buffer[self._position :] + more, 0
        self._position += size
        return self._buffer[self._position - size : self._position]

    def numbers(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(self._order + layout, self.take(struct.calcsize(self._order + layout)))

    def count(self) -> int:
        number: int = self.numbers("i")[0]
        if number < 0:
            raise damaged(self._path)
        return number

    def text(self) -> bytes:
        return self.take(self.take(1)[0])

    def texts(self, count: int) -> list[bytes]:
        """As `text` many times, but quickly: a file may have a million labels."""
        found: list[bytes] = []
        while len(found) < count:
            found.append(self.text())
            buffer, position, safe_end = self._buffer, self._position, len(self._buffer) - 256
            for _ in range(count - len(found)):
                if position > safe_end:
                    break
                start = position + 1
                position = start + buffer[position]
                found.append(buffer[start:position])
            self._position = position
        return found

    def expect(self, marker: bytes) -> None:
        if self.text() != marker:
            raise damaged(self._path)

    def read_into(self, target: memoryview) -> int:
        """The number of bytes, which is 0 only at the end."""
        if not self._blocks and self._position == len(self._buffer):
            self._file.seek(self._offset)
            size: int = self._file.readinto(target[: self._end - self._offset])  # type: ignore[attr-defined]
            self._offset += size
            return size
        filled = 0
        while True:
            part = memoryview(self._buffer)[self._position : self._position + len(target) - filled]
            target[filled : filled + len(part)] = part
            filled += len(part)
            self._position += len(part)
            if filled == len(target) or not self._blocks or not (block := next(self._blocks, b"")):
                return filled
            self._buffer, self._position = block, 0

    def close(self) -> None:
        if self._blocks:
            self._blocks.close()

    def _read(self, size: int) -> bytes:
        self._file.seek(self._offset)
        data = self._file.read(max(min(size, self._end - self._offset), 0))
        self._offset += len(data)
        return data

    def _unpacked_blocks(self, threads: int) -> Generator[bytes, None, None]:
        if threads == 1 or self._end - self._offset < CHUNK_BYTES:
            for batch in self._batches():
                yield from self._unpack(batch)
            return
        from concurrent.futures import Future, ThreadPoolExecutor

        # Freeing one large block teaches glibc to keep freed memory, which spares a page fault for each
        # page that a thread unpacks.
        bytes(8 * _BLOCKS_PER_BATCH * BLOCK_BYTES)
        threads = min(threads, _MAX_UNPACKING_THREADS)
        with ThreadPoolExecutor(threads) as pool:
            ahead: deque[Future[list[bytes]]] = deque()
            for batch in self._batches():
                ahead.append(pool.submit(self._unpack, batch))
                if len(ahead) > threads:
                    yield from ahead.popleft().result()
            while ahead:
                yield from ahead.popleft().result()

    def _batches(self) -> Iterator[list[memoryview]]:
        """Whole blocks, each with its head of three bytes."""
        while data := memoryview(self._read(2 * CHUNK_BYTES)):
            blocks, position = [], 0
            while position + 3 <= len(data):
                end = position + 3 + (data[position + 1] << 8 | data[position + 2])
                if end > len(data):
                    break
                if end == position + 3:  # No writer makes an empty block, but a hole of zeros reads as many.
                    raise damaged(self._path)
                blocks.append(data[position:end])
                position = end
            if not blocks:
                raise damaged(self._path)
            self._offset -= len(data) - position
            for start in range(0, len(blocks), _BLOCKS_PER_BATCH):
                yield blocks[start : start + _BLOCKS_PER_BATCH]

    def _unpack(self, batch: list[memoryview]) -> list[bytes]:
        import deflate

        try:
            blocks: list[Any] = [
                deflate.zlib_decompress(block[3:], BLOCK_BYTES) if block[0] else bytes(block[3:])
                for block in batch
            ]
        except deflate.DeflateError:
            raise damaged(self._path) from None
        if not all(blocks) or any(block[0] > 1 for block in batch):
            raise damaged(self._path)
        return blocks
