"""The chart of the open view, with the controls that choose what it shows."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QSizePolicy, QSpinBox, QWidget

from capri_workbench.errors import InputError
from capri_workbench.explore.export.sheet import SYNTHETIC_WARNING
from capri_workbench.explore.table import Table
from capri_workbench.gui import widgets
from capri_workbench.gui.background import LatestResult
from capri_workbench.gui.explorer.charts import data, drawing
from capri_workbench.gui.explorer.charts.canvas import Canvas
from capri_workbench.gui.explorer.charts.data import ChartData, NothingToDrawError, Series
from capri_workbench.gui.explorer.charts.palette import MARKERS
from capri_workbench.gui.explorer.charts.picture import save_picture
from capri_workbench.names import shortened

BARS, LINES, SCATTER, HISTOGRAM = KINDS = "Bars", "Lines over years", "Scatter", "Histogram"
_MAX_COLUMNS_OFFERED = 500


class ChartPanel(QWidget):
    drawn = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._table: Table | None = None
        self._outcome: object = NothingToDrawError("Open a symbol to see its chart.")
        self._work = LatestResult(self)
        self._work.ready.connect(self._receive)
        self._captions: dict[QWidget, QLabel] = {}
        self.kind, self.column, self.x_column, self.y_column = (QComboBox() for _ in range(4))
        self.kind.addItems(KINDS)
        self.first_row = QSpinBox(minimum=1)
        self.classes = QSpinBox(minimum=2, maximum=200, value=30)
        self.canvas, self.reading = Canvas(), widgets.label(wrap=False)
        self.reading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.canvas.hovered.connect(self._show_reading)
        layout = widgets.column(widgets.row(*self._controls(), None), self.canvas, self.reading)
        layout.setContentsMargins(6, 6, 6, 2)
        self.setLayout(layout)
        self._refresh()

    def show_table(self, table: Table | None) -> None:
        self._table = table
        if table is not None:
            offered = range(min(len(table.columns), _MAX_COLUMNS_OFFERED))
            names = [data.caption(table, table.columns, column) or "Value" for column in offered]
            _offer(self.column, ["All", *names], 0)
            _offer(self.x_column, names, 0)
            _offer(self.y_column, names, min(1, len(names) - 1))
            if self.x_column.currentIndex() == self.y_column.currentIndex():
                self.y_column.setCurrentIndex(int(self.x_column.currentIndex() == 0 and len(names) > 1))
            self.first_row.blockSignals(True)
            self.first_row.setMaximum(max(1, len(table.rows)))
            self.first_row.setValue(1)
            self.first_row.blockSignals(False)
        self._refresh()

    def save_picture(self, path: Path) -> None:
        if self._work.is_busy:  # The canvas still shows the chart before.
            self._receive(self._selection()())
        if self._table is None or not isinstance(self._outcome, ChartData):
            raise InputError(f"There is no chart to save. {self._outcome}")
        title = (
            f"{self._table.title} ({SYNTHETIC_WARNING})" if self._table.is_synthetic else self._table.title
        )
        save_picture(self.canvas, path, title)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and not self._work.is_busy:
            self._draw()
        super().changeEvent(event)

    def _controls(self) -> list[QWidget]:
        parts: list[QWidget] = []
        controls: dict[str, QComboBox | QSpinBox] = {
            "Chart": self.kind,
            "Column": self.column,
            "Across": self.x_column,
            "Up": self.y_column,
            "From row": self.first_row,
            "Classes": self.classes,
        }
        for title, control in controls.items():
            control.setAccessibleName(title)
            if isinstance(control, QComboBox):
                control.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
                control.setMinimumContentsLength(14)
                control.currentIndexChanged.connect(self._refresh)
            else:
                control.setKeyboardTracking(False)
                control.valueChanged.connect(self._refresh)
            self._captions[control] = widgets.label(title, wrap=False)
            parts += [self._captions[control], control]
        return parts

    def _refresh(self) -> None:
        used: dict[str, list[QWidget]] = {
            BARS: [self.column, self.first_row],
            SCATTER: [self.x_column, self.y_column],
            HISTOGRAM: [self.column, self.classes],
        }
        shown = [self.kind, *used.get(self.kind.currentText(), [])]
        # Hiding comes first, or the row would widen the window.
        for control in sorted(self._captions, key=shown.__contains__):
            for part in (control, self._captions[control]):
                part.setVisible(control in shown)
        self.reading.setText("Drawing…")
        self._work.request(self._selection())

    def _selection(self) -> Callable[[], object]:
        """Reads the controls now, for the worker thread must not touch them."""
        table, index = self._table, self.column.currentIndex()
        if table is None or 0 in table.shape:
            cause = "Open a symbol to see its chart." if table is None else "The table is empty."
            return partial(NothingToDrawError, cause)
        column = index - 1 if index > 0 else None
        self.first_row.setSingleStep(data.rows_at_a_time(table, column))
        select = {
            BARS: partial(data.bars, table, column, self.first_row.value() - 1),
            LINES: partial(data.lines, table),
            SCATTER: partial(data.scatter, table, self.x_column.currentIndex(), self.y_column.currentIndex()),
            HISTOGRAM: partial(data.histogram, table, column, self.classes.value()),
        }[self.kind.currentText()]
        return partial(_data_or_cause, select)

    def _receive(self, outcome: object) -> None:
        self._outcome = outcome
        self.reading.clear()
        self._draw()
        self.drawn.emit()

    def _draw(self) -> None:
        table, chart, kind = self._table, self._outcome, self.kind.currentText()
        if table is None or not isinstance(chart, ChartData):
            is_advice = isinstance(chart, NothingToDrawError)
            self.canvas.begin(str(chart) if is_advice else f"The chart cannot be drawn: {chart}", "", [], [])
            return
        legend = [
            (MARKERS[number][1] if kind == LINES else "■", _legend_name(series, chart))
            for number, series in enumerate(chart.series)
            if series.name or len(chart.series) > 1
        ]
        title = ": ".join(filter(None, [table.title, data.scope(table)]))
        self.canvas.begin(title, SYNTHETIC_WARNING * table.is_synthetic, legend, chart.notes)
        if kind == SCATTER:
            self.canvas.describe = drawing.scatter(
                self.canvas, chart, partial(data.caption, table, table.rows)
            )
        else:
            draw = {BARS: drawing.bars, LINES: drawing.lines, HISTOGRAM: drawing.histogram}[kind]
            self.canvas.describe = draw(self.canvas, chart)

    def _show_reading(self, text: str) -> None:
        self.reading.setText(text.replace("\n", "   "))


def _legend_name(series: Series, chart: ChartData) -> str:
    """It has the unit where the axis cannot."""
    name = shortened(series.name, 50) or "Value"
    return f"{name} [{series.unit}]" if series.unit not in ("", chart.y_title) else name


def _data_or_cause(select: Callable[[], ChartData]) -> ChartData | NothingToDrawError:
    try:
        return select()
    except NothingToDrawError as cause:
        return cause


def _offer(box: QComboBox, names: list[str], default: int) -> None:
    """The choice outlasts a new table that still has it."""
    chosen = box.currentText() if box.count() > 1 else None
    box.blockSignals(True)
    box.clear()
    box.addItems(names)
    box.setCurrentIndex(names.index(chosen) if chosen in names else default)
    box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 600))
    box.blockSignals(False)
