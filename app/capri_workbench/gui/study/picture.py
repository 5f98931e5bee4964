"""A chart that is drawn off the window's thread, at the size and the scale at which it shows."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from capri_workbench.gui.explorer.work import Work
from capri_workbench.gui.theme import is_dark
from capri_workbench.gui.widgets import column, label

if TYPE_CHECKING:
    from capri_workbench.sensitivity.charts.sheet import Picture as Figure

_SETTLE_MILLISECONDS = 120


def _png(make: Callable[[], "Figure"], size: QSize, scale: float, dark: bool) -> bytes:
    from capri_workbench.sensitivity.charts.pictures import png

    return png(make(), size.width(), size.height(), scale, dark)


class Picture(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.canvas = label()
        self.canvas.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.canvas.setAccessibleName(name)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setWidget(self.canvas)
        self.work = Work()
        self.work.failed.connect(self.canvas.setText)
        self.setLayout(column(self._area))
        # It floats, since a row of its own would resize the picture that is being drawn.
        self.work.setParent(self)
        self.work.setAutoFillBackground(True)
        self.work.hide()
        self._make: Callable[[], Figure] | None = None
        self._least = QSize()
        self._drawn: object = None
        self._later = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._later.timeout.connect(self._draw)

    @property
    def is_drawn(self) -> bool:
        return not (self._later.isActive() or self.work.is_busy or self.canvas.pixmap().isNull())

    def show_figure(self, make: Callable[[], "Figure"], least_width: int = 0, least_height: int = 0) -> None:
        """In less room than the least, the picture scrolls."""
        self.show_words("")
        self._make, self._least = make, QSize(least_width, least_height)
        self._later.start()

    def show_words(self, text: str) -> None:
        self._make = self._drawn = None
        self.work.stop()
        self.canvas.clear()
        self.canvas.setText(text)

    def _draw(self) -> None:
        make, scale, dark = self._make, self.devicePixelRatioF(), is_dark()
        size = self._area.maximumViewportSize()
        if size.expandedTo(self._least) != size:
            bar = self._area.verticalScrollBar().sizeHint().width()
            size = (size - QSize(bar, bar)).expandedTo(self._least)
        if make and self.isVisible() and self._drawn != (size, scale, dark):
            self._drawn = size, scale, dark
            self.work.start(
                "Drawing…", lambda _: _png(make, size, scale, dark), lambda data: self._show(data, scale)
            )

    def _show(self, data: bytes, scale: float) -> None:
        pixmap = QPixmap()
        pixmap.loadFromData(data)
        pixmap.setDevicePixelRatio(scale)
        self.canvas.setPixmap(pixmap)

    def showEvent(self, event: QShowEvent) -> None:
        self._later.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._later.start()

    def event(self, event: QEvent) -> bool:
        if (
            event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange)
            and self.isVisible()
        ):
            self._later.start()
        return super().event(event)
