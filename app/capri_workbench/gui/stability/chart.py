"""The histogram of one row as a bar chart."""

from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QTextOption
from PySide6.QtWidgets import QVBoxLayout, QWidget

from capri_workbench.names import shortened
from capri_workbench.stability import tables
from capri_workbench.stability.histogram import CLASSES
from capri_workbench.stability.tables import Row

_MAX_TICKS = 4


class HistogramChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.row = tables.summed(("",), [])
        self._plot = pg.PlotWidget(enableMenu=False)
        self._plot.setMouseEnabled(x=False, y=False)
        self._plot.hideButtons()
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.getPlotItem().setContentsMargins(6, 6, 10, 6)
        self.setMinimumHeight(210)
        self.setAccessibleName("Histogram of the selection")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._plot)

    def show_row(self, row: Row) -> None:
        self.row = row
        self.setAccessibleDescription(tables.summary(row))
        self._draw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
        super().changeEvent(event)

    def _draw(self) -> None:
        ink, decades = self.palette().text().color(), tables.decades([self.row])
        name = " · ".join(label for label in self.row.labels if label)
        self._plot.clear()
        self._plot.setBackground(self.palette().base().color())
        self._plot.setTitle(escape(f"{shortened(name, 100)} (N = {self.row.counts['N']:,})"), color=ink)
        self._draw_axes(ink, decades)
        heights = [tables.bar_length(self.row.share(column), decades) for column in CLASSES]
        places = list(range(len(CLASSES)))
        colour = QColor(*tables.SHADE_RGB)
        self._plot.addItem(
            pg.BarGraphItem(x=places, height=heights, width=0.7, brush=colour, pen=pg.mkPen(None))
        )
        for place, column in enumerate(CLASSES):
            count, share = self.row.counts[column], tables.share_text(self.row.share(column))
            label = pg.TextItem(f"{count:,}\n{share}" if count else "0", color=ink, anchor=(0.5, 1))
            label.textItem.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))
            label.setTextWidth(label.textItem.document().idealWidth())
            label.setPos(place, heights[place])
            self._plot.addItem(label)
        self._plot.setRange(xRange=(-0.6, len(CLASSES) - 0.4), yRange=(0, 1.45 * decades), padding=0)

    def _draw_axes(self, ink: QColor, decades: int) -> None:
        step = -(-decades // _MAX_TICKS)
        shares = [(decade, tables.tick_text(decade, decades)) for decade in range(decades, 0, -step)]
        for side, title, ticks in (
            ("left", "Share of N (log)", shares),
            ("bottom", "Relative deviation", list(enumerate(CLASSES))),
        ):
            axis = self._plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setTicks([ticks, []])
            axis.setStyle(tickLength=4)
            axis.setPen(ink)
            axis.setTextPen(ink)
            axis.setLabel(title, color=ink.name())
        self._plot.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("0.0001%") + 30)
