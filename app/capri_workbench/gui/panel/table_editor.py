"""The editor of a table."""

import re

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from capri_workbench.definition.controls import range_text
from capri_workbench.definition.table import Cell, Grid, Table
from capri_workbench.gui.panel.editors import Editor, option_label
from capri_workbench.gui.widgets import column, label

_MAX_VISIBLE_ROWS = 12


class _Sheet(QTableWidget):
    """Copies and pastes blocks of cells, as a spreadsheet does."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and (blocks := self.selectedRanges()):
            rows = range(blocks[0].topRow(), blocks[0].bottomRow() + 1)
            columns = range(blocks[0].leftColumn(), blocks[0].rightColumn() + 1)
            lines = ("\t".join(self.model().index(r, c).data() for c in columns) for r in rows)
            QApplication.clipboard().setText("\n".join(lines))
        elif event.matches(QKeySequence.StandardKey.Paste) and self.currentItem():
            with QSignalBlocker(self):
                for down, line in enumerate(QApplication.clipboard().text().splitlines()):
                    for across, text in enumerate(line.split("\t")):
                        if item := self.item(self.currentRow() + down, self.currentColumn() + across):
                            item.setText(text)
            self.itemChanged.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class TableEditor(Editor[Table]):
    def build(self) -> QWidget:
        self.table = _Sheet()
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * 10))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.itemChanged.connect(self._report)
        self._grid: Grid | None = None
        self._items: dict[Cell, QTableWidgetItem] = {}
        limits = range_text(self.control.min, self.control.max)
        rule = "Expected values" if self.control.ggig_rules else "Each value"
        self.setLayout(column(self.table, *([label(f"{rule}: {limits}", "quiet")] if limits else [])))
        return self.table

    def show_value(self, text: str) -> None:
        grid = self.control.grid(self.values)
        with QSignalBlocker(self.table):
            if grid != self._grid:
                self._lay_out(grid)
            for cell, value in grid.read(text).items():
                self._items[cell].setText(value)

    def _lay_out(self, grid: Grid) -> None:
        self._grid, self._items = grid, {}
        lines = [(layer, row) for layer in grid.layers for row in grid.rows]
        self.table.clear()
        self.table.setRowCount(len(lines))
        self.table.setColumnCount(len(grid.columns))
        self.table.setHorizontalHeaderLabels([heading.text or heading.code for heading in grid.columns])
        self.table.setVerticalHeaderLabels(
            [f"{layer.code}: " * bool(layer.code) + option_label(row.code, row.text) for layer, row in lines]
        )
        for down, (layer, row) in enumerate(lines):
            for across, heading in enumerate(grid.columns):
                item = self._items[Cell(layer.code, heading.code, row.code)] = QTableWidgetItem()
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.table.setItem(down, across, item)
        body = min(len(lines), _MAX_VISIBLE_ROWS) * self.table.verticalHeader().defaultSectionSize()
        frame = (
            self.table.horizontalHeader().sizeHint().height()
            + self.table.horizontalScrollBar().sizeHint().height()
        )
        self.table.setFixedHeight(body + frame + 4)

    def _report(self) -> None:
        if self._grid:
            self.edited.emit(self._grid.write([_cell_text(self._items[cell]) for cell in self._grid.cells]))


def _cell_text(item: QTableWidgetItem) -> str:
    """A comma would split the cell. It is a decimal comma, unless it could group thousands."""
    text = item.text().strip() or "0"
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        return f"{text.replace(',', '.')} or {text.replace(',', '')}?"
    return text.replace(",", ".")
