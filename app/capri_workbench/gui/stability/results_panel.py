"""The tables and their filter, above the verdicts, a cell's records and the chart of the selection."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QRadioButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from capri_workbench.errors import InputError
from capri_workbench.gui.stability.banner import ERROR, WARNING, Banner
from capri_workbench.gui.stability.chart import HistogramChart
from capri_workbench.gui.stability.records_panel import RecordsPanel
from capri_workbench.gui.stability.table_view import HistogramTable
from capri_workbench.gui.stability.verdicts_panel import VerdictsPanel
from capri_workbench.names import counted, shortened
from capri_workbench.stability import tables
from capri_workbench.stability.explain.model import read_floor
from capri_workbench.stability.histogram import Comparison

_TABLES = {
    "Totals per &task": tables.totals_per_task,
    "Totals per e&xperiment": tables.totals_per_experiment,
    "&Each comparison": tables.each_comparison,
}
_PER_TASK, _PER_EXPERIMENT, _EACH = range(len(_TABLES))


class ResultsPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._comparisons: Sequence[Comparison] = ()
        self.banner = Banner(WARNING)
        self.summary = QLabel(wordWrap=True)
        self.filter = QLineEdit(placeholderText="Words from a task, symbol or file", clearButtonEnabled=True)
        self.counts, self.shares = QRadioButton("Cou&nts"), QRadioButton("&Shares of N")
        self.counts.setChecked(True)
        self.tabs = QTabWidget()
        self.chart = HistogramChart()
        self.floor = QLineEdit(placeholderText="none")
        self.floor.setMaximumWidth(90)
        self.floor.setToolTip(
            "Verdicts and records leave out absolute deviations up to this. The counts stay."
        )
        self.floor_fault = Banner(ERROR)
        self._floor = 0.0
        self.verdicts, self.records, self.details = VerdictsPanel(), RecordsPanel(), QTabWidget()
        for title, page in (("Ver&dicts", self.verdicts), ("&Records", self.records), ("C&hart", self.chart)):
            self.details.addTab(page, title)
        self._views = [HistogramTable(title.replace("&", "")) for title in _TABLES]
        for title, view in zip(_TABLES, self._views, strict=True):
            self.tabs.addTab(view, title)
            view.selected.connect(self._show_selection)
            view.cell_chosen.connect(self._show_records)
            self.shares.toggled.connect(view.show_shares)
        self._lay_out()
        self.filter.textChanged.connect(self._fill_tables)
        self.floor.editingFinished.connect(self._apply_floor)
        self.tabs.currentChanged.connect(self._show_selection)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.filter.setFocus)

    @property
    def view(self) -> HistogramTable:
        return self._views[self.tabs.currentIndex()]

    def show_comparisons(self, comparisons: Sequence[Comparison]) -> None:
        self._comparisons = comparisons
        self.banner.say(tables.SYNTHETIC_WARNING if any(c.synthetic for c in comparisons) else "")
        self.tabs.setTabVisible(_PER_EXPERIMENT, bool(tables.totals_per_experiment(comparisons).rows))
        self.filter.clear()
        self._fill_tables()
        self.tabs.setCurrentIndex(_PER_TASK if len({c.task for c in comparisons}) > 1 else _EACH)
        self.records.clear()
        self.verdicts.explain(comparisons, self._floor)
        self.details.setCurrentWidget(self.verdicts)

    def stop(self) -> None:
        self.records.clear()
        self.verdicts.waiting.stop()

    def shown_csv(self) -> bytes:
        model = self.view.histogram
        return tables.csv_bytes(tables.Table(model.table.headings, model.rows), model.shares)

    def _lay_out(self) -> None:
        label = QLabel("&Filter:")
        label.setBuddy(self.filter)
        floor_label = QLabel("Absolute f&loor:")
        floor_label.setBuddy(self.floor)
        controls = QHBoxLayout()
        for control in (label, self.filter, self.counts, self.shares, floor_label, self.floor):
            controls.addWidget(control)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.tabs)
        splitter.addWidget(self.details)
        splitter.setSizes([370, 630])
        key = QLabel(tables.KEY, wordWrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.banner)
        layout.addWidget(self.summary)
        layout.addLayout(controls)
        layout.addWidget(self.floor_fault)
        layout.addWidget(splitter, 1)
        layout.addWidget(key)

    def _show_records(self, row: tables.Row, column: str) -> None:
        self.records.show_cell(row, column, self._floor)
        self.details.setCurrentWidget(self.records)

    def _apply_floor(self) -> None:
        try:
            floor = read_floor(self.floor.text())
        except InputError as error:
            self.floor_fault.say(f"Not applied: {error}")
            return
        self.floor_fault.say("")
        if floor != self._floor:
            self._floor = floor
            self.records.apply_floor(floor)
            self.verdicts.explain(self._comparisons, floor)

    def _fill_tables(self) -> None:
        shown = tables.matching(self._comparisons, self.filter.text())
        for make_table, view in zip(_TABLES.values(), self._views, strict=True):
            view.show_table(make_table(shown))
        summary = tables.summary(tables.summed((), shown))
        if len(shown) < len(self._comparisons):
            passed = f"The filter leaves {len(shown):,} of {counted(len(self._comparisons), 'comparison')}."
            summary = f"{passed} {summary if shown else 'Clear it to see them all.'}"
        self.summary.setText(summary)
        self._show_selection()

    def _show_selection(self) -> None:
        rows, words = self.view.selected_rows(), shortened(self.filter.text().strip(), 40)
        if len(rows) == 1:
            names = (*rows[0].labels[:2], *rows[0].labels[3:])  # The first file is the same for many rows.
        else:
            names = (f"{len(rows):,} selected rows" if rows else "All rows",)
        names += (f'filter "{words}"',) if words else ()
        self.chart.show_row(tables.summed(names, rows or self.view.histogram.table.rows))
