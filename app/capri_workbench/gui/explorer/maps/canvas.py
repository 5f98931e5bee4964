"""The map on the screen: hover, zoom and pan."""

from html import escape

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView, QToolTip

from capri_workbench.gui import theme
from capri_workbench.gui.explorer.maps.drawing import Drawing, thin_pen

_ZOOM_STEP, _LEAST_ZOOM, _MOST_ZOOM = 1.3, 0.1, 200.0
_ZOOM_KEYS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
_PAN_KEYS: dict[int, QPointF] = {
    Qt.Key.Key_Left: QPointF(40, 0),
    Qt.Key.Key_Right: QPointF(-40, 0),
    Qt.Key.Key_Up: QPointF(0, 40),
    Qt.Key.Key_Down: QPointF(0, -40),
}


class MapCanvas(QGraphicsView):
    """Its scene is the page, in pixels. Only the land is zoomed, so the legend stays in place."""

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName("Map")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setMinimumSize(320, 120)
        self.viewport().setMouseTracking(True)
        self.drawing: Drawing | None = None
        self.zoom = 1.0
        self._shift = QPointF()  # of the middle from that of the whole map, in the land's units
        self._grip: QPointF | None = None
        self._hovered: QPainterPath | None = None

    def show_drawing(self, drawing: Drawing | None) -> None:
        """Another item on the same land keeps the zoom."""
        if not (drawing and self.drawing and drawing.home == self.drawing.home):
            self.fit()
        self.drawing = drawing
        self.forget_hover()

    def fit(self) -> None:
        self.zoom, self._shift = 1.0, QPointF()
        self.viewport().update()

    def forget_hover(self) -> None:
        self._hovered = None
        self.viewport().update()

    def placing(self) -> QTransform:
        """From the land's coordinates to pixels."""
        if not self.drawing:
            return QTransform()
        frame, home = self._frame(), self.drawing.home
        scale = (
            0.95 * self.zoom * max(min(frame.width() / home.width(), frame.height() / home.height()), 1e-9)
        )
        offset = frame.center() - (home.center() + self._shift) * scale
        return QTransform(scale, 0, 0, scale, offset.x(), offset.y())

    def _frame(self) -> QRectF:
        page = QRectF(self.viewport().rect())
        return self.drawing.frame(page, self.font()) if self.drawing else page

    def _land_at(self, pixel: QPointF) -> QPointF:
        return self.placing().inverted()[0].map(pixel)

    def _found_at(self, pixel: QPointF) -> tuple[str, QPainterPath | None]:
        if self.drawing and self._frame().contains(pixel):
            point = self._land_at(pixel)
            # What is drawn last lies on top.
            for area, path in reversed(self.drawing.areas):
                if path.contains(point):
                    return self.drawing.map.describe(area), path
            for shape, path in self.drawing.empty:
                if path.contains(point):
                    return f"{shape.name} ({shape.label})\nno data".strip(), path
        return "", None

    def _zoom_by(self, steps: float, about: QPointF) -> None:
        before = self._land_at(about)
        self.zoom = min(max(self.zoom * _ZOOM_STEP**steps, _LEAST_ZOOM), _MOST_ZOOM)
        self._shift += before - self._land_at(about)
        self.forget_hover()

    def _pan_by(self, pixels: QPointF) -> None:
        self._shift -= pixels / self.placing().m11()
        self.forget_hover()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if not self.drawing:
            return
        self.drawing.paint(painter, QRectF(self.viewport().rect()), self.font(), self.placing())
        if self._hovered is not None:
            painter.save()
            painter.setClipRect(self._frame())
            painter.strokePath(self.placing().map(self._hovered), thin_pen(theme.colour("text"), 2))
            painter.restore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setSceneRect(QRectF(self.viewport().rect()))
        super().resizeEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom_by(event.angleDelta().y() / 120, event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ZOOM_KEYS:
            self._zoom_by(_ZOOM_KEYS[event.key()], self._frame().center())
        elif event.key() in _PAN_KEYS:
            self._pan_by(_PAN_KEYS[event.key()])
        elif event.key() == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position() if event.button() == Qt.MouseButton.LeftButton else None

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            self._pan_by(event.position() - self._grip)
            self._grip = event.position()
            return
        text, path = self._found_at(event.position())
        tip = text and f"<p style='white-space:pre'>{escape(text)}</p>"
        QToolTip.showText(event.globalPosition().toPoint(), tip, self)
        if path is not self._hovered:
            self._hovered = path
            self.viewport().update()

    def leaveEvent(self, event: QEvent) -> None:
        self.forget_hover()
