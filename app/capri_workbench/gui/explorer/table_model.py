"""A pivot table as Qt sees it. Only the cells on the screen are ever worded."""

import math
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from capri_workbench.explore.table import NOT_ADDED, Axis, Table
from capri_workbench.explore.view import MEASURE, format_number
from capri_workbench.gui.explorer.captions import Captions, UnitPlace, plain_tip
from capri_workbench.gui.theme import colour

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
# Qt counts a table's pixels in 32 bits.
MAX_ROWS, MAX_COLUMNS = 40_000_000, 4_000_000
_TILE, _TILES_KEPT = 32, 64
_MEANINGS = {
    "EPS": "A zero that is stored",
    "NA": "Not available",
    "UNDF": "Undefined",
    "+INF": "Plus infinity",
    "-INF": "Minus infinity",
    NOT_ADDED: "Several records that are not known to add up",
}


class Line(NamedTuple):
    text: str
    tone: str = "text"


class PivotModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self.units = UnitPlace.TITLE
        self._captions = Captions.BOTH
        self._is_set = False
        self._named_columns: set[str] = set()
        self._tiles: dict[tuple[int, int], list[list[float]]] = {}

    def show(self, table: Table | None, units: UnitPlace, captions: Captions, is_set: bool) -> None:
        self.beginResetModel()
        self.table, self.units, self._captions, self._is_set = table, units, captions, is_set
        self._tiles, self._named_columns = {}, set()
        if table and captions is Captions.BOTH:
            for dimension, labels in zip(table.columns.dimensions, table.columns.labels, strict=True):
                if any(table.names.long(label, dimension) for label in labels[:500]):
                    self._named_columns.add(dimension)
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or not self.table else min(len(self.table.rows), MAX_ROWS)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or not self.table else min(len(self.table.columns), MAX_COLUMNS)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole:
            return self.text(index.row(), index.column())
        if role == _Role.TextAlignmentRole:
            return _RIGHT
        if role == _Role.ForegroundRole and (special := self._special(index.row(), index.column())):
            return colour("quiet" if special == NOT_ADDED else "macro")
        if role == _Role.ToolTipRole:
            return self._tip(index.row(), index.column())
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if self.table is None or role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        axis = self.table.columns if orientation == Qt.Orientation.Horizontal else self.table.rows
        if not 0 <= section < len(axis):
            return None
        if role == _Role.DisplayRole:
            return " ".join(axis.key(section))
        return plain_tip(*self._described(axis, section))

    def text(self, row: int, column: int) -> str:
        assert self.table
        if special := self._special(row, column):
            return special
        if math.isnan(value := self._value(row, column)):
            return ""
        view = self.table.view
        measure = self.table.columns.key(column)[-1] if view.show == "all" else view.show
        if measure not in ("difference", "percent"):
            is_member = self._is_set and value == 1 and not view.aggregate
            return "yes" if is_member else format_number(value, view.number_format)
        usual = ",.2f" if measure == "percent" and 0.005 <= abs(value) < 1 else ""
        text = "+" * (value > 0) + format_number(value, view.number_format or usual)
        return f"{text} %" if measure == "percent" else text

    def cell_unit(self, row: int, column: int) -> str:
        """Empty where a heading or the number itself tells it."""
        if not self.table or self.units is not UnitPlace.CELLS or math.isnan(self._value(row, column)):
            return ""
        return "" if self.text(row, column).endswith("%") else self.table.unit_at(row, column)

    def sample(self) -> list[str]:
        """Some cells' texts, to size the columns by."""
        rows, columns = range(min(self.rowCount(), _TILE)), range(min(self.columnCount(), 12))
        return [self.text(row, column) for row in rows for column in columns]

    def row_titles(self) -> list[str]:
        if not self.table:
            return []
        titles = list(self.table.rows.dimensions) or ["symbol"]
        if (sort := self.table.view.sort) and sort.column is None:
            titles[0] = _arrow(sort.descending) + titles[0]
        return titles + ["unit"] * (self.units is UnitPlace.ROWS)

    def row_captions(self, row: int) -> list[str]:
        if not (table := self.table):
            return []
        labels = zip(table.rows.key(row), table.rows.dimensions, strict=True)
        captions = [self._captions.word(label, table.names.long(label, name)) for label, name in labels]
        unit = [table.unit_at(row, 0)] if self.units is UnitPlace.ROWS else []
        return (captions or [table.view.symbol]) + unit

    def column_lines(self, column: int) -> list[Line]:
        if not (table := self.table):
            return []
        key, lines = table.columns.key(column), []
        for label, dimension in zip(key, table.columns.dimensions, strict=True):
            name = table.names.long(label, dimension)
            if dimension == MEASURE:
                lines.append(Line(label, "link"))
            elif dimension in self._named_columns:
                lines += [Line(Captions.CODES.word(label, name)), Line(name, "quiet")]
            else:
                lines.append(Line(self._captions.word(label, name)))
        lines = lines or [Line("value")]
        if (sort := table.view.sort) and sort.column == key:
            lines[0] = Line(_arrow(sort.descending) + lines[0].text)
        if self.units is UnitPlace.COLUMNS:
            lines.append(Line(table.unit_at(0, column), "quiet"))
        return lines

    def _value(self, row: int, column: int) -> float:
        assert self.table
        top, left = row - row % _TILE, column - column % _TILE
        if (top, left) not in self._tiles:
            if len(self._tiles) == _TILES_KEPT:
                self._tiles.clear()
            block = self.table.block(slice(top, top + _TILE), slice(left, left + _TILE))
            self._tiles[top, left] = block.tolist()
        return self._tiles[top, left][row - top][column - left]

    def _special(self, row: int, column: int) -> str:
        assert self.table
        value = self._value(row, column)
        return self.table.special(row, column) if value == 0 or math.isnan(value) else ""

    def _described(self, axis: Axis, index: int) -> list[str]:
        assert self.table
        return [
            f"{dimension}: {Captions.BOTH.word(label, self.table.names.long(label, dimension))}"
            for label, dimension in zip(axis.key(index), axis.dimensions, strict=True)
        ]

    def _tip(self, row: int, column: int) -> str:
        assert self.table
        value = self._value(row, column)
        if special := self._special(row, column):
            content = f"{special}: {_MEANINGS.get(special, 'An acronym')}"
        else:
            content = "No record" if math.isnan(value) else f"{value!r} {self.table.unit_at(row, column)}"
        labels = self._described(self.table.rows, row) + self._described(self.table.columns, column)
        return plain_tip(*labels, content)


def _arrow(is_descending: bool) -> str:
    return "▼ " if is_descending else "▲ "
