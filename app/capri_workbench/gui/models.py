"""A base for the read-only tables."""

from collections.abc import Sequence
from html import escape
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from capri_workbench.gui.theme import colour
from capri_workbench.names import shortened

Item = TypeVar("Item")
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


def tooltip(text: str) -> str:
    """Qt reads a tooltip as HTML if it looks like it."""
    return text and "<qt>" + escape(shortened(text, 3000)).replace("\n", "<br>")


class ListModel(QAbstractTableModel, Generic[Item]):
    """One row an item. Cells are worded when they are drawn, so long lists cost nothing."""

    HEADINGS: Sequence[str] = ()

    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []

    def cell(self, item: Item, heading: str) -> str:
        raise NotImplementedError

    def tone(self, item: Item, heading: str) -> str:
        return ""

    def set_items(self, items: Sequence[Item]) -> None:
        self.beginResetModel()
        self.items = list(items)
        self.endResetModel()

    def update_items(self, items: Sequence[Item]) -> None:
        """Where the number of rows stays, so do the selection and the scrolling."""
        if items and len(items) == len(self.items):
            self.items = list(items)
            self.dataChanged.emit(self.index(0, 0), self.index(len(items) - 1, len(self.HEADINGS) - 1))
        else:
            self.set_items(items)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.HEADINGS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        is_heading = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.HEADINGS[section] if is_heading else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return shortened(self.cell(self.items[index.row()], self.HEADINGS[index.column()]), 400)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self.cell(self.items[index.row()], self.HEADINGS[index.column()]))
        if role == Qt.ItemDataRole.ForegroundRole:
            tone = self.tone(self.items[index.row()], self.HEADINGS[index.column()])
            return colour(tone) if tone else None
        return None
