"""The live plot of a job's iterations."""

import math
from collections.abc import Mapping, Sequence
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from capri_workbench.colours import SERIES
from capri_workbench.gui.theme import colour
from capri_workbench.gui.widgets import column

_INKS = SERIES[:6]  # The yellow is too faint for a thin line.
_SYMBOLS = ("o", "s", "t", "d", "+", "x")


class ConvergencePlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setAccessibleName("Convergence of the selected job")
        self.plot.setLogMode(y=True)
        self.plot.setMouseEnabled(x=False, y=False)
        self.plot.hideButtons()
        self._legend = self.plot.addLegend(offset=(-4, 2), verSpacing=-7)
        self._lines: dict[str, list[tuple[int, float]]] = {}
        self.setLayout(column(self.plot))
        self._take_colours()

    def show_lines(self, lines: Mapping[str, Sequence[tuple[int, float]]]) -> None:
        """A gap of zero has no place on a logarithmic scale, and is left out."""
        shown = {name: [(x, y) for x, y in points if 0 < y < math.inf] for name, points in lines.items()}
        if shown == self._lines:
            return
        self._lines = shown
        self.plot.clear()
        for index, (name, points) in enumerate(shown.items()):
            ink, symbol = _INKS[index % len(_INKS)], _SYMBOLS[index % len(_SYMBOLS)]
            style = {"pen": pg.mkPen(ink, width=2), "symbol": symbol, "symbolSize": 6, "symbolBrush": ink}
            self.plot.plot(
                [x for x, _ in points], [y for _, y in points], name=escape(name), symbolPen=None, **style
            )
        last = max((x for points in shown.values() for x, _ in points), default=1)
        self.plot.getAxis("bottom").setTicks([[(x, str(x)) for x in range(0, last + 1, last // 8 + 1)]])
        self._mark_decades([math.log10(y) for points in shown.values() for _, y in points] or [0.0])

    def _mark_decades(self, exponents: list[float]) -> None:
        """The axis's own ticks run into each other in so low a plot."""
        low, high = math.floor(min(exponents)), math.floor(max(exponents)) + 1
        self.plot.setYRange(low, high, padding=0.12)
        decades = range(high, low - 1, -((high - low) // 4 + 1))
        self.plot.getAxis("left").setTicks([[(power, f"1e{power}") for power in decades]])

    def _take_colours(self) -> None:
        self.plot.setBackground(colour("base"))
        self._legend.setLabelTextColor(colour("text"))
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setTextPen(colour("text"))
            self.plot.getAxis(side).setPen(colour("quiet"))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.layout():
            self._take_colours()
