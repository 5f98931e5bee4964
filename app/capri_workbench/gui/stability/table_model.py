"""One of the histogram's tables as a Qt model."""

from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPalette

from capri_workbench.stability import tables
from capri_workbench.stability.histogram import COLUMNS
from capri_workbench.stability.tables import Row, Table

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class HistogramModel(QAbstractTableModel):
    """`rows` is in the order shown. It ends in the total, which sorting leaves in place."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = Table((), [])
        self.rows: list[Row] = []
        self.shares = False
        self._sorting = -1, Qt.SortOrder.AscendingOrder

    def set_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.rows = [*self._sorted_rows(), table.total] if table.rows else []
        self.endResetModel()

    def set_shares(self, shares: bool) -> None:
        self.shares = shares
        self.sort(*self._sorting)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.layoutAboutToBeChanged.emit()
        before, self.rows = self.rows, self._sorted_rows() + self.rows[-1:]
        places = {id(row): place for place, row in enumerate(self.rows)}
        held = self.persistentIndexList()  # The selection follows its rows.
        self.changePersistentIndexList(
            held, [self.index(places[id(before[i.row()])], i.column()) for i in held]
        )
        self.layoutChanged.emit()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.headings) + len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < self.columnCount():
            return None
        if role == _Role.TextAlignmentRole:
            return _RIGHT if self._class_at(section) else _LEFT
        return (*self.table.headings, *COLUMNS)[section] if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        row, column = self.rows[index.row()], self._class_at(index.column())
        if role == _Role.FontRole and row is self.rows[-1]:
            font = QFont()
            font.setBold(True)
            return font
        if column:
            return self._count_data(row, column, role)
        label = row.labels[index.column()]
        if role == _Role.ToolTipRole and label:
            return f"<nobr>{escape(label)}</nobr>"
        return label if role == _Role.DisplayRole else None

    def _count_data(self, row: Row, column: str, role: int) -> Any:
        count, share = row.counts[column], row.share(column)
        if role == _Role.DisplayRole:
            return tables.share_text(share) if self.shares and column != "N" else f"{count:,}"
        if role == _Role.TextAlignmentRole:
            return _RIGHT
        if role == _Role.ForegroundRole and not count:
            return QGuiApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        if role == _Role.BackgroundRole and count and column != "N":
            return QColor(*tables.SHADE_RGB, round(255 * tables.shade(share)))
        if role == _Role.ToolTipRole and column != "N":
            return (
                f"{count:,} of {row.counts['N']:,} records ({tables.share_text(share)}). Click to see them."
            )
        return None

    def _class_at(self, section: int) -> str:
        place = section - len(self.table.headings)
        return COLUMNS[place] if place >= 0 else ""

    def _sorted_rows(self) -> list[Row]:
        section, order = self._sorting
        if not 0 <= section < self.columnCount():
            return list(self.table.rows)
        column = self._class_at(section)

        def key(row: Row) -> Any:
            if not column:
                return row.labels[section].casefold()
            return row.share(column) if self.shares and column != "N" else row.counts[column]

        return sorted(self.table.rows, key=key, reverse=order == Qt.SortOrder.DescendingOrder)
