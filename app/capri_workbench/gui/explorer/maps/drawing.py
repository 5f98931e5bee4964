"""Paints a map with its heading, legend and notes, alike on the screen and in a file."""

from collections.abc import Iterable
from textwrap import wrap

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)

from capri_workbench.explore.export.sheet import SYNTHETIC_WARNING
from capri_workbench.explore.maps.boundaries import Shape, extent
from capri_workbench.explore.maps.choropleth import Choropleth
from capri_workbench.explore.maps.matching import Area
from capri_workbench.gui import theme

_MARGIN = 10
_KILOMETRE = 1e-3  # SVG files keep six digits, too few for metres.
_NOT_A_NUMBER = QColor("#c58fb8")
_WRAPPED = Qt.TextFlag.TextWordWrap


def _outline(shapes: Iterable[Shape]) -> QPainterPath:
    path = QPainterPath()  # Its odd-even rule leaves holes open.
    for shape in shapes:
        for ring in shape.rings:
            path.addPolygon(QPolygonF([QPointF(x * _KILOMETRE, -y * _KILOMETRE) for x, y in ring.tolist()]))
            path.closeSubpath()
    return path


def _no_data() -> QColor:
    return QColor("#34383f" if theme.is_dark() else "#d9dce1")


def thin_pen(colour: QColor, width: float) -> QPen:
    pen = QPen(colour, width)
    pen.setCosmetic(True)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return pen


class Drawing:
    """Made off the window's thread, as the outlines take a while."""

    def __init__(self, choropleth: Choropleth) -> None:
        self.map = choropleth
        boundaries = choropleth.boundaries
        coloured = [shape for area in choropleth.areas for shape in area.shapes]
        taken = set(coloured)
        self._backdrop = [_outline([shape]) for shape in boundaries.backdrop]
        self.empty = [(shape, _outline([shape])) for shape in boundaries.shapes if shape not in taken]
        self.areas: list[tuple[Area, QPainterPath]] = [(a, _outline(a.shapes)) for a in choropleth.areas]
        (west, south), (east, north) = (
            corner * _KILOMETRE for corner in extent(coloured or boundaries.shapes)
        )
        self.home = QRectF(west, -north, max(east - west, 1e-6), max(north - south, 1e-6))

    def legend(self) -> list[tuple[QColor | None, str]]:
        """The highest class first, below the unit."""
        classes = self.map.classes
        entries: list[tuple[QColor | None, str]] = [(None, line) for line in wrap(self.map.unit, 18)]
        entries += reversed(
            [(QColor(c), text) for c, text in zip(classes.colours, classes.texts, strict=True)]
        )
        if not all(map(self.map.colour, self.map.areas)):
            entries.append((_NOT_A_NUMBER, "not a number"))
        return [*entries, (_no_data(), "no data")]

    def frame(self, page: QRectF, font: QFont) -> QRectF:
        """The part of the page that is left for the land."""
        metrics = QFontMetricsF(font)
        inner = page.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        legend = max(metrics.horizontalAdvance(text) for _, text in self.legend()) + 2.8 * metrics.height()
        top = len(self._heading()) * metrics.height() * 1.2 + _MARGIN / 2
        bottom = metrics.boundingRect(inner, _WRAPPED, self._notes()).height() + _MARGIN / 2
        return inner.adjusted(0, top, -min(legend, inner.width() / 2), -bottom)

    def paint(self, painter: QPainter, page: QRectF, font: QFont, placing: QTransform) -> None:
        frame = self.frame(page, font)
        painter.save()
        painter.setClipRect(frame)
        painter.setTransform(placing, combine=True)
        self._paint_land(painter)
        painter.restore()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(theme.colour("line"))
        painter.drawRect(frame)
        self._paint_heading(painter, page, font)
        painter.setFont(font)
        self._paint_legend(painter, frame, QFontMetricsF(font).height())
        painter.setPen(theme.colour("quiet"))
        below = QRectF(frame.left(), frame.bottom() + _MARGIN / 2, page.width() - 2 * _MARGIN, page.height())
        painter.drawText(below, _WRAPPED, self._notes())

    def _heading(self) -> list[tuple[str, str, bool]]:
        """Each line's text, its tone, and whether it is bold."""
        lines = [
            (self.map.title, "text", True),
            (self.map.subtitle, "text", False),
            (SYNTHETIC_WARNING if self.map.is_synthetic else "", "warning", True),
        ]
        return [line for line in lines if line[0]]

    def _notes(self) -> str:
        return ". ".join(self.map.notes) + "."

    def _paint_land(self, painter: QPainter) -> None:
        # Qt draws lines of at most one pixel many times faster than wider ones.
        painter.setPen(thin_pen(theme.colour("base"), 0.8))
        painter.setBrush(_no_data())
        for path in (*self._backdrop, *(path for _, path in self.empty)):
            painter.drawPath(path)
        painter.setPen(thin_pen(QColor("#4a505a"), 0.6))
        for area, path in self.areas:
            painter.setBrush(QColor(self.map.colour(area) or _NOT_A_NUMBER))
            painter.drawPath(path)

    def _paint_heading(self, painter: QPainter, page: QRectF, font: QFont) -> None:
        for number, (text, tone, is_bold) in enumerate(self._heading()):
            own = QFont(font)
            own.setBold(is_bold)
            metrics = QFontMetricsF(own)
            painter.setFont(own)
            painter.setPen(theme.colour(tone))
            painter.drawText(
                QPointF(_MARGIN, _MARGIN + metrics.ascent() + number * metrics.height() * 1.2),
                metrics.elidedText(text, Qt.TextElideMode.ElideRight, page.width() - 2 * _MARGIN),
            )

    def _paint_legend(self, painter: QPainter, frame: QRectF, size: float) -> None:
        for number, (colour, text) in enumerate(self.legend()):
            box = QRectF(frame.right() + size, frame.top() + number * size * 1.3, size * 1.2, size)
            if colour is not None:
                painter.setPen(theme.colour("line"))
                painter.setBrush(QBrush(colour))
                painter.drawRect(box)
            painter.setPen(theme.colour("text"))
            left = box.left() if colour is None else box.right() + size / 2
            painter.drawText(QPointF(left, box.top() + painter.fontMetrics().ascent()), text)
