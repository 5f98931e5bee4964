"""The tables, their filter, and the chart of the selection."""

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

from capri_workbench.gui.stability.banner import WARNING, Banner
from capri_workbench.gui.stability.chart import HistogramChart
from capri_workbench.gui.stability.table_view import HistogramTable
from capri_workbench.names import counted, shortened
from capri_workbench.stability import tables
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
        self._views = [HistogramTable(title.replace("&", "")) for title in _TABLES]
        for title, view in zip(_TABLES, self._views, strict=True):
            self.tabs.addTab(view, title)
            view.selected.connect(self._show_selection)
            self.shares.toggled.connect(view.show_shares)
        self._lay_out()
        self.filter.textChanged.connect(self._fill_tables)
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

    def shown_csv(self) -> bytes:
        model = self.view.histogram
        return tables.csv_bytes(tables.Table(model.table.headings, model.rows), model.shares)

    def _lay_out(self) -> None:
        label = QLabel("&Filter:")
        label.setBuddy(self.filter)
        controls = QHBoxLayout()
        for control in (label, self.filter, self.counts, self.shares):
            controls.addWidget(control)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.tabs)
        splitter.addWidget(self.chart)
        splitter.setSizes([560, 440])
        key = QLabel(tables.KEY, wordWrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.banner)
        layout.addWidget(self.summary)
        layout.addLayout(controls)
        layout.addWidget(splitter, 1)
        layout.addWidget(key)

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
