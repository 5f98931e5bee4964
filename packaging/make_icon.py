"""Draws resources/icons/application.ico from the SVG file beside it, in each size that Windows asks for."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

SOURCE = Path(__file__).resolve().parents[1] / "resources/icons/application.svg"
SIZES = (16, 20, 24, 32, 40, 48, 64, 256)


def png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(SOURCE)).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def main() -> None:
    directory, images = struct.pack("<3H", 0, 1, len(SIZES)), b""
    for size in SIZES:
        image, offset = png(size), 6 + 16 * len(SIZES) + len(images)
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        images += image
    SOURCE.with_suffix(".ico").write_bytes(directory + images)


if __name__ == "__main__":
    main()
