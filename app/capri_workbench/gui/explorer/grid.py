"""The pivot table's grid, whose headings have one level for each dimension."""

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from capri_workbench.gui.explorer.captions import UnitPlace
from capri_workbench.gui.explorer.table_model import Index, PivotModel
from capri_workbench.gui.theme import colour

_PADDING = 6
# Widths come from this many rows and columns, so that they cost the same for any table.
_SAMPLE = 60
_WIDEST_ROW_HEADING, _WIDEST_COLUMN = 32, 22
_HEADINGS_SHARE = 0.65
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


def _paint_heading(painter: QPainter, box: QRect, text: str, tone: str, align: Qt.AlignmentFlag) -> None:
    inner = box.adjusted(_PADDING, 0, -_PADDING, 0)
    painter.setPen(colour(tone))
    # Scenarios' names tend to differ at their ends, and long names at their beginnings.
    elide = Qt.TextElideMode.ElideRight if " " in text else Qt.TextElideMode.ElideMiddle
    shown = painter.fontMetrics().elidedText(text, elide, inner.width())
    painter.drawText(inner, align | Qt.AlignmentFlag.AlignVCenter, shown)


def _paint_box(painter: QPainter, box: QRect) -> None:
    painter.fillRect(box, colour("window"))
    painter.setPen(colour("line"))
    painter.drawLine(box.topRight(), box.bottomRight())
    painter.drawLine(box.bottomLeft(), box.bottomRight())


class _Headings(QHeaderView):
    """Painted here, because Qt's own painting asks of every row whether it is selected."""

    def __init__(self, orientation: Qt.Orientation, pivot: PivotModel) -> None:
        super().__init__(orientation)
        self._pivot = pivot
        self.extents: list[int] = []
        self.setSectionsClickable(True)

    def sizeHint(self) -> QSize:
        return QSize(sum(self.extents), sum(self.extents))

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        _paint_box(painter, rect)
        if self.orientation() == _ACROSS:
            for level, line in enumerate(self._pivot.column_lines(section)):
                box = QRect(rect.x(), rect.y() + sum(self.extents[:level]), rect.width(), self.extents[level])
                _paint_heading(painter, box, line.text, line.tone, Qt.AlignmentFlag.AlignRight)
            return
        above = self._pivot.row_captions(section - 1) if rect.y() > 0 else []
        captions = self._pivot.row_captions(section)
        for level, text in enumerate(captions):
            box = QRect(rect.x() + sum(self.extents[:level]), rect.y(), self.extents[level], rect.height())
            is_repeat = level < len(captions) - 1 and captions[: level + 1] == above[: level + 1]
            _paint_heading(painter, box, text, "quiet" if is_repeat else "text", Qt.AlignmentFlag.AlignLeft)


class _Corner(QWidget):
    """Names the dimensions of the rows."""

    clicked = Signal()

    def __init__(self, parent: QWidget, pivot: PivotModel, rows: _Headings) -> None:
        super().__init__(parent)
        self._pivot, self._rows = pivot, rows

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        height, extents = self._rows.defaultSectionSize(), self._rows.extents
        with QPainter(self) as painter:
            _paint_box(painter, self.rect())
            for level, title in enumerate(self._pivot.row_titles()[: len(extents)]):
                box = QRect(sum(extents[:level]), self.height() - height, extents[level], height)
                _paint_heading(painter, box, title, "link", Qt.AlignmentFlag.AlignLeft)


class _Cells(QStyledItemDelegate):
    """Where units differ from cell to cell, each stands beside its number."""

    def __init__(self, parent: QWidget, pivot: PivotModel) -> None:
        super().__init__(parent)
        self._pivot = pivot
        self.unit_width = 0

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        number = QStyleOptionViewItem(option)
        number.rect = option.rect.adjusted(0, 0, -self.unit_width, 0)
        super().paint(painter, number, index)
        if self.unit_width and (unit := self._pivot.cell_unit(index.row(), index.column())):
            box = option.rect.adjusted(number.rect.width() - 3, 0, 3, 0)
            _paint_heading(painter, box, unit, "quiet", Qt.AlignmentFlag.AlignLeft)


class Grid(QTableView):
    def __init__(self, pivot: PivotModel) -> None:
        super().__init__(wordWrap=False, cornerButtonEnabled=False)
        self._pivot = pivot
        self._wanted_widths: list[int] = []
        self._rows, self._columns = _Headings(_DOWN, pivot), _Headings(_ACROSS, pivot)
        self.corner = _Corner(self, pivot, self._rows)
        self.setVerticalHeader(self._rows)
        self.setHorizontalHeader(self._columns)
        self._rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._rows.setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.setAccessibleName("Pivot table")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self._cells = _Cells(self, pivot)
        self.setItemDelegate(self._cells)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setModel(pivot)
        # A click on a heading sorts. It does not also select millions of cells.
        self._columns.sectionPressed.disconnect()
        self._columns.sectionEntered.disconnect()
        pivot.modelReset.connect(self._measure)

    def selected_area(self) -> tuple[range, range] | None:
        """The rows and the columns. Qt's own lists of the selection hold an object for each cell."""
        parts = self.selectionModel().selection().toList()
        if not parts:
            return None
        rows = range(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1)
        return rows, range(min(part.left() for part in parts), max(part.right() for part in parts) + 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_headings()

    def _fit_headings(self) -> None:
        """The widest row headings give way first, so that the numbers always have room."""
        room, wanted = int(self.width() * _HEADINGS_SHARE), self._wanted_widths
        limit = max(wanted, default=0)
        while limit > 1 and sum(min(width, limit) for width in wanted) > room:
            limit -= 1
        self._rows.extents = [min(width, limit) for width in wanted]
        self.updateGeometries()
        self._rows.viewport().update()
        edge = self.frameWidth()
        self.corner.setGeometry(QRect(QPoint(edge, edge), QSize(self._rows.width(), self._columns.height())))
        self.corner.raise_()
        self.corner.update()

    def _width(self, texts: list[str], characters: int) -> int:
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, texts), default=0)
        return min(widest, characters * metrics.averageCharWidth()) + 2 * _PADDING + 4

    def _measure(self) -> None:
        pivot = self._pivot
        count = pivot.rowCount()
        sample = (*range(min(count, _SAMPLE)), *range(0, count, max(1, count // _SAMPLE)))
        rows = [pivot.row_captions(row) for row in sample]
        levels = zip(pivot.row_titles(), *rows, strict=True)
        self._wanted_widths = [self._width(list(texts), _WIDEST_ROW_HEADING) for texts in levels]
        columns = [pivot.column_lines(column) for column in range(min(pivot.columnCount(), _SAMPLE))]
        self._columns.extents = [self.fontMetrics().height() + 4] * (len(columns[0]) if columns else 0)
        headings = self._width([line.text for lines in columns for line in lines], _WIDEST_COLUMN)
        self._cells.unit_width = self._width(["1000 heads"], 12) if pivot.units is UnitPlace.CELLS else 0
        numbers = self._width([*pivot.sample(), "-000,000.00"], 30) + self._cells.unit_width
        self._columns.setDefaultSectionSize(max(headings, numbers))
        self._fit_headings()
