"""One of the histogram's tables on screen."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from capri_workbench.gui.stability.table_model import HistogramModel
from capri_workbench.stability.histogram import COLUMNS
from capri_workbench.stability.tables import Row, Table

_CELL_PADDING = 22
_MAX_LABEL_WIDTH = 200


class HistogramTable(QTableView):
    selected = Signal()
    cell_chosen = Signal(object, str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.histogram = HistogramModel(self)
        self.setModel(self.histogram)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideLeft)  # A file's name ends in its experiment.
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setMinimumSectionSize(5 * self.fontMetrics().averageCharWidth())
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setToolTip("Click a heading to sort, or press Enter in its column.")
        self.setSortingEnabled(True)
        self.selectionModel().selectionChanged.connect(self.selected)
        self.clicked.connect(self._choose_cell)

    def show_table(self, table: Table) -> None:
        self.histogram.set_table(table)
        self._fit_columns()

    def show_shares(self, shares: bool) -> None:
        self.histogram.set_shares(shares)
        self._fit_columns()

    def selected_rows(self) -> list[Row]:
        """Empty where the selection stands for the whole table: with no row, or with the total."""
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        places = {place for span in spans for place in range(span.top(), span.bottom() + 1)}
        rows = self.histogram.rows
        return [] if len(rows) - 1 in places else [rows[place] for place in sorted(places)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            header, column = self.horizontalHeader(), self.currentIndex().column()
            up, down = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder
            is_down = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, down)
            self.sortByColumn(column, up if is_down else down)
        elif event.key() == Qt.Key.Key_Space and not event.modifiers():
            self._choose_cell(self.currentIndex())
        elif event.key() == Qt.Key.Key_Escape and self.selectionModel().hasSelection():
            self.clearSelection()
        else:
            super().keyPressEvent(event)

    def _choose_cell(self, index: QModelIndex) -> None:
        """With Ctrl or Shift, a click only selects rows for the chart."""
        place = index.column() - len(self.histogram.table.headings)
        selecting = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
        if index.isValid() and place >= 0 and not QGuiApplication.keyboardModifiers() & selecting:
            self.cell_chosen.emit(self.histogram.rows[index.row()], COLUMNS[place])

    def _fit_columns(self) -> None:
        """Measures each column's longest text. Qt's own fitting asks for every cell, which takes seconds."""
        model, header = self.histogram, self.horizontalHeader()
        if not model.rows:
            return
        bold = QFont(self.font())
        bold.setBold(True)
        metrics = QFontMetrics(bold)
        headings = model.table.headings
        for section, heading in enumerate((*headings, *COLUMNS)):
            if section < len(headings):
                longest = max((row.labels[section] for row in model.rows), key=len)
            else:
                is_share = model.shares and heading != "N"
                longest = "0.0000%" if is_share else f"{model.rows[-1].counts[heading]:,}"
            width = max(metrics.horizontalAdvance(text) for text in (heading, longest)) + _CELL_PADDING
            header.resizeSection(section, min(width, _MAX_LABEL_WIDTH))
        # The files take the room that is left. Without them, all columns share it.
        for section in range(2, len(headings)) or range(1, header.count()):
            header.setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
