"""Saving a pyqtgraph view as PNG or SVG."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView

from capri_workbench import files
from capri_workbench.errors import InputError

# Twice the screen's pixels stay sharp in print.
_PNG_SCALE = 2


def save_picture(plot_widget: QGraphicsView, path: Path, title: str = "") -> None:
    """Saves what the view shows, so a heading, a legend or a warning must be an item of its scene.

    `title` goes into the file's metadata.
    """
    draw = {".png": _png, ".svg": _svg}.get(path.suffix.lower())
    if draw is None:
        raise InputError("a picture is saved as PNG or SVG. End its name in .png or .svg.", path)
    buffer = QBuffer()
    draw(plot_widget, buffer, title)
    files.write_bytes(path, bytes(buffer.data().data()))


def _png(view: QGraphicsView, buffer: QBuffer, title: str) -> None:
    image = QImage(view.viewport().size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    image.setText("Title", title)
    with QPainter(image) as painter:
        _paint(view, painter)
    QImageWriter(buffer, b"png").write(image)


def _svg(view: QGraphicsView, buffer: QBuffer, title: str) -> None:
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip.
    generator.setOutputDevice(buffer)
    generator.setResolution(view.logicalDpiX())
    generator.setSize(view.viewport().size())
    generator.setViewBox(view.viewport().rect())
    generator.setTitle(title)
    generator.setDescription("Drawn by CAPRI Workbench")
    with QPainter(generator) as painter:
        _paint(view, painter)


def _paint(view: QGraphicsView, painter: QPainter) -> None:
    area = view.viewport().rect()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    painter.fillRect(area, view.palette().base())
    painter.fillRect(area, view.backgroundBrush())
    # In export mode pyqtgraph draws symbols as shapes, and not from its cache of bitmaps.
    items = [item for item in view.scene().items() if hasattr(item, "setExportMode")]
    for item in items:
        item.setExportMode(True, {"antialias": True})
    try:
        view.render(painter, QRectF(area), area)
    finally:
        for item in items:
            item.setExportMode(False)
