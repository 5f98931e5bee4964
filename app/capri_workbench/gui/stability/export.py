"""Saving the chart as a picture that explains itself."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImageWriter, QPalette
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from capri_workbench import files
from capri_workbench.gui.stability.banner import WARNING, Banner
from capri_workbench.gui.stability.chart import HistogramChart
from capri_workbench.stability.tables import SYNTHETIC_WARNING


def save_png(path: Path, chart: HistogramChart, title: str) -> None:
    page = QWidget()
    page.setBackgroundRole(QPalette.ColorRole.Base)
    heading, banner, picture = QLabel(title), Banner(WARNING), QLabel()
    heading.setTextFormat(Qt.TextFormat.PlainText)
    heading.setWordWrap(True)
    picture.setPixmap(chart.grab())
    layout = QVBoxLayout(page)
    for part in (heading, banner, picture):
        layout.addWidget(part)
    warning = SYNTHETIC_WARNING if chart.row.synthetic else ""
    banner.say(warning)
    width = picture.sizeHint().width() + layout.contentsMargins().left() + layout.contentsMargins().right()
    page.resize(width, layout.totalHeightForWidth(width))
    image = page.grab().toImage()
    image.setText("Title", title)
    if warning:
        image.setText("Warning", warning)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    files.write_bytes(path, bytes(buffer.data().data()))
