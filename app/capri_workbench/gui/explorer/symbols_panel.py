"""The symbols of the open files."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from capri_workbench.explore.source import SymbolInfo
from capri_workbench.gui import widgets
from capri_workbench.gui.explorer.captions import plain_tip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_HEADINGS = ("Name", "Type", "Dim.", "Records", "Text")


def _fields(symbol: SymbolInfo) -> tuple[str, str, int, int, str]:
    return symbol.name, symbol.type, symbol.dimension, symbol.size, symbol.text


class _Symbols(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.found: Sequence[SymbolInfo] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.found)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_heading = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _HEADINGS[section] if is_heading else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        symbol = self.found[index.row()]
        value = _fields(symbol)[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{value:,}" if isinstance(value, int) else value
        if role == Qt.ItemDataRole.TextAlignmentRole and isinstance(value, int):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(symbol.name, symbol.text)
        return None

    def show(self, found: Sequence[SymbolInfo]) -> None:
        self.beginResetModel()
        self.found = found
        self.endResetModel()


class SymbolsPanel(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._symbols: Sequence[SymbolInfo] = []
        self._current = ""
        self._model = _Symbols()
        self.search = QLineEdit(placeholderText="Search symbols", clearButtonEnabled=True)
        self.search.setAccessibleName("Search symbols")
        self.search.textChanged.connect(self._find)
        self.list = widgets.list_table("Symbols")
        self.list.setModel(self._model)
        self.search.returnPressed.connect(lambda: self.list.selectRow(0))
        widgets.set_widths(self.list, (11, 9, 4, 8, 6))
        header = self.list.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._find)
        self.list.selectionModel().currentRowChanged.connect(self._choose)
        layout = widgets.column(self.search, self.list)
        layout.setContentsMargins(6, 2, 0, 4)
        self.setLayout(layout)

    def show_symbols(self, symbols: Sequence[SymbolInfo]) -> None:
        self._symbols = symbols
        self._find()

    def mark(self, name: str) -> None:
        self._current = name.lower()
        for row, symbol in enumerate(self._model.found):
            if symbol.name.lower() == self._current:
                self.list.selectRow(row)
                self.list.scrollTo(self._model.index(row, 0))
                return
        self.list.selectionModel().clear()

    def _find(self) -> None:
        wanted, header = self.search.text().strip().casefold(), self.list.horizontalHeader()
        found = [symbol for symbol in self._symbols if wanted in f"{symbol.name} {symbol.text}".casefold()]
        if 0 <= (column := header.sortIndicatorSection()) < len(_HEADINGS):

            def key(symbol: SymbolInfo) -> str | int:
                value = _fields(symbol)[column]
                return value.casefold() if isinstance(value, str) else value

            found.sort(key=key, reverse=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder)
        self._model.show(found)
        self.mark(self._current)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and (name := self._model.found[index.row()].name).lower() != self._current:
            self._current = name.lower()
            self.chosen.emit(name)
