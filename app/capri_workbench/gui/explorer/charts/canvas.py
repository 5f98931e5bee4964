"""The surface that charts are drawn on: axes, with the heading, the legend and the notes around them."""

import math
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsTextItem, QToolTip

from capri_workbench.gui import theme
from capri_workbench.gui.explorer.charts.palette import series_colour
from capri_workbench.names import shortened

_MARGIN = 8
# Given the pointer's place and the size of a pixel, both in the axes' units: what lies there.
Describe = Callable[[QPointF, tuple[float, float]], str]


def number_text(number: float) -> str:
    return f"{number:,.0f}" if 1e5 <= abs(number) < 1e15 else f"{number:,.6g}"


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        """The library's own spacing lets long numbers run into each other."""
        if high <= low or pixels <= 0:
            return []
        metrics = QFontMetrics(self.font())
        widest = max(metrics.horizontalAdvance(number_text(end)) for end in (low, high))
        room = widest + 2 * metrics.height() if self.orientation == "bottom" else 3 * metrics.height()
        least = (high - low) * min(room / pixels, 0.5)
        decade = 10.0 ** math.floor(math.log10(least))
        return [(next(step * decade for step in (1, 2, 5, 10) if step * decade >= least), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        # Rounding to the spacing removes the noise from a tick at zero.
        return [f"{round(value / spacing) * spacing:,.12g}" for value in values]


class Canvas(pg.PlotWidget):  # type: ignore[misc]
    """The texts are items of the scene, so that a saved picture has them."""

    hovered = Signal(str)

    def __init__(self) -> None:
        self.heading, self.footer = QGraphicsTextItem(), QGraphicsTextItem()
        self.describe: Describe | None = None
        self.plot_item: Any = None
        super().__init__(enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")})
        self.plot_item = self.getPlotItem()
        for text in (self.heading, self.footer):
            self.scene().addItem(text)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(320, 140)
        self.setAccessibleName("Chart")

    def begin(
        self, title: str, warning: str, legend: Sequence[tuple[str, str]], notes: Sequence[str]
    ) -> None:
        """Empties the chart. An entry of `legend` is a marker and a name."""
        self.plot_item.clear()
        self.plot_item.hide()
        self.describe = None
        self.setBackground(theme.colour("base"))
        parts = [f"<b>{escape(shortened(title, 200))}</b>"]
        if warning:
            parts.append(_coloured(warning, theme.colour("warning").name()))
        entries = [
            _coloured(marker, series_colour(number).name()) + escape(f" {name}").replace(" ", "&nbsp;")
            for number, (marker, name) in enumerate(legend)
        ]
        if entries:
            parts.append("&nbsp; &nbsp; ".join(entries))
        self.heading.setDefaultTextColor(theme.colour("text"))
        self.heading.setHtml("<br>".join(parts))
        self.footer.setDefaultTextColor(theme.colour("quiet"))
        self.footer.setPlainText(" ".join(notes))
        self.setAccessibleDescription(" ".join([title, warning, *notes]))
        self._make_room()

    def show_axes(self, bottom: str, left: str, *, grid: tuple[bool, bool], zooms: bool) -> None:
        ink = theme.colour("text")
        for side, title in (("bottom", bottom), ("left", left)):
            axis = self.plot_item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setTicks(None)
            axis.setPen(theme.colour("quiet"))
            axis.setTextPen(ink)
            axis.setLabel(escape(shortened(title, 70)), color=ink.name())
        self.plot_item.getAxis("left").setWidth(None)
        self.plot_item.showGrid(*grid, alpha=0.2)
        self.plot_item.invertY(False)
        self.plot_item.setMouseEnabled(x=zooms, y=zooms)
        (self.plot_item.showButtons if zooms else self.plot_item.hideButtons)()
        self.plot_item.enableAutoRange()
        self.plot_item.show()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        box, place = self.plot_item.getViewBox(), self.mapToScene(event.position().toPoint())
        text = ""
        if self.describe and box.sceneBoundingRect().contains(place):
            text = self.describe(box.mapSceneToView(place), box.viewPixelSize())
        tip = f'<p style="white-space: pre">{escape(text)}</p>' if text else ""
        QToolTip.showText(event.globalPosition().toPoint(), tip, self)
        self.hovered.emit(text)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit("")

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.plot_item is not None:
            self._make_room()

    def _make_room(self) -> None:
        for text in (self.heading, self.footer):
            text.setTextWidth(self.width() - 2 * _MARGIN)
        above = self.heading.boundingRect().height()
        below = self.footer.boundingRect().height() if self.footer.toPlainText() else 0
        self.heading.setPos(_MARGIN, _MARGIN / 2)
        self.footer.setPos(_MARGIN, self.height() - below - _MARGIN / 2)
        self.plot_item.layout.setContentsMargins(_MARGIN, above + _MARGIN, 3 * _MARGIN, below + _MARGIN)


def _coloured(text: str, colour: str) -> str:
    return f'<span style="color:{colour}">{escape(text)}</span>'
