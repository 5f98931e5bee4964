"""Drawing each kind of chart. Each function returns the one that says what lies under the pointer."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from capri_workbench.gui import theme
from capri_workbench.gui.explorer.charts.canvas import Canvas, Describe, number_text
from capri_workbench.gui.explorer.charts.data import ChartData, Series
from capri_workbench.gui.explorer.charts.palette import MARKERS, series_colour
from capri_workbench.names import shortened

_GROUP_HEIGHT = 0.8
_REACH_IN_PIXELS = 12
_MAX_YEAR_TICKS = 12


def bars(canvas: Canvas, data: ChartData) -> Describe:
    """Bars lie flat, because names of regions and products are long."""
    canvas.show_axes(data.y_title, "", grid=(True, False), zooms=False)
    height = _GROUP_HEIGHT / len(data.series)
    for number, series in enumerate(data.series):
        present = ~np.isnan(series.y)
        if present.any():
            tops, lengths = series.x[present] - _GROUP_HEIGHT / 2 + number * height, series.y[present]
            look = {"brush": series_colour(number), "pen": pg.mkPen(None)}
            canvas.addItem(pg.BarGraphItem(x0=0, x1=lengths, y0=tops, height=height, **look))
    canvas.addItem(pg.InfiniteLine(0, pen=theme.colour("quiet")))
    names = [shortened(name, 36) for name in data.categories]
    axis = canvas.plot_item.getAxis("left")
    axis.setTicks([list(enumerate(names))])
    axis.setWidth(max(map(canvas.fontMetrics().horizontalAdvance, names)) + 16)
    canvas.plot_item.invertY(True)
    canvas.setYRange(-0.6, len(names) - 0.4, padding=0)

    def describe(place: QPointF, pixel: tuple[float, float]) -> str:
        group = round(place.y())
        number = int((place.y() - group + _GROUP_HEIGHT / 2) // height)
        if not (0 <= group < len(names) and 0 <= number < len(data.series)):
            return ""
        series = data.series[number]
        return _reading([data.categories[group], series.name], series.y[group], series.units[group])

    return describe


def lines(canvas: Canvas, data: ChartData) -> Describe:
    canvas.show_axes(data.x_title, data.y_title, grid=(False, True), zooms=True)
    for number, series in enumerate(data.series):
        colour = series_colour(number)
        marker = {"symbol": MARKERS[number][0], "symbolBrush": colour, "symbolPen": None, "symbolSize": 9}
        canvas.plot_item.plot(series.x, series.y, pen=pg.mkPen(colour, width=2), antialias=True, **marker)
    years = np.unique(np.concatenate([series.x for series in data.series])).astype(int).tolist()
    ticks = years[:1]
    for year in years[1:]:
        if year - ticks[-1] >= (years[-1] - years[0]) / _MAX_YEAR_TICKS:
            ticks.append(year)
    canvas.plot_item.getAxis("bottom").setTicks([[(year, str(year)) for year in ticks]])

    def describe(place: QPointF, pixel: tuple[float, float]) -> str:
        if found := _nearest(data.series, place, pixel):
            series, point = found
            return _reading([series.name, f"{series.x[point]:.0f}"], series.y[point], series.units[point])
        return ""

    return describe


def scatter(canvas: Canvas, data: ChartData, row_name: Callable[[int], str]) -> Describe:
    canvas.show_axes(data.x_title, data.y_title, grid=(True, True), zooms=True)
    (series,), colour = data.series, series_colour(4 if theme.is_dark() else 0)
    colour.setAlpha(170)  # Dense clouds stay readable.
    canvas.addItem(pg.ScatterPlotItem(series.x, series.y, size=7, brush=colour, pen=None))

    def describe(place: QPointF, pixel: tuple[float, float]) -> str:
        if found := _nearest(data.series, place, pixel):
            point = found[1]
            x, y = number_text(series.x[point]), number_text(series.y[point])
            return f"{row_name(data.rows[point])}\n{data.x_title}: {x}\n{data.y_title}: {y}"
        return ""

    return describe


def histogram(canvas: Canvas, data: ChartData) -> Describe:
    canvas.show_axes(data.x_title, data.y_title, grid=(False, True), zooms=False)
    edges, counts = data.series[0].x, data.series[0].y
    look = {"brush": series_colour(0), "pen": pg.mkPen(theme.colour("base"))}
    canvas.addItem(pg.BarGraphItem(x0=edges[:-1], x1=edges[1:], height=counts, **look))

    def describe(place: QPointF, pixel: tuple[float, float]) -> str:
        number = int(np.searchsorted(edges, place.x())) - 1
        if not 0 <= number < len(counts):
            return ""
        span = f"{number_text(edges[number])} to {number_text(edges[number + 1])}"
        return f"{span}: {counts[number]:,.0f} of {counts.sum():,.0f}"

    return describe


def _nearest(every: list[Series], place: QPointF, pixel: tuple[float, float]) -> tuple[Series, int] | None:
    found, reach = None, float(_REACH_IN_PIXELS)
    for series in every:
        distances = np.hypot((series.x - place.x()) / pixel[0], (series.y - place.y()) / pixel[1])
        point = int(distances.argmin())
        if distances[point] < reach:
            found, reach = (series, point), distances[point]
    return found


def _reading(names: list[str], value: float, unit: str) -> str:
    amount = "no number" if np.isnan(value) else f"{number_text(value)} {unit}".strip()
    return f"{' · '.join(filter(None, names)) or 'Value'}: {amount}"
