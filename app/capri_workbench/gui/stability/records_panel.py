"""The records behind one cell of the histogram, a page at a time."""

import threading
from collections.abc import Sequence
from tempfile import TemporaryDirectory
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSpinBox, QWidget

from capri_workbench.errors import explain_os_error
from capri_workbench.gui import widgets
from capri_workbench.gui.models import Index, ListModel, tooltip
from capri_workbench.gui.stability.banner import WARNING, Banner
from capri_workbench.gui.stability.waiting import Waiting
from capri_workbench.names import counted, shortened
from capri_workbench.stability.explain import wording
from capri_workbench.stability.explain.record_store import RecordStore
from capri_workbench.stability.explain.storage import restored
from capri_workbench.stability.tables import Row

PAGE_SIZE = 500
_HINT = "Click a count in the table above, or press Space on it, to see its records."
_MAX_COLUMN_WIDTH = 330


class _PageModel(ListModel[list[str]]):
    def show_page(self, headings: Sequence[str], rows: list[list[str]]) -> None:
        self.beginResetModel()
        self.HEADINGS, self.items = headings, rows
        self.endResetModel()

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        is_alignment = role == Qt.ItemDataRole.TextAlignmentRole
        return self._alignment(section) if is_alignment else super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(index.column())
        text = self.items[index.row()][index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(text)
        return text if role == Qt.ItemDataRole.DisplayRole else None

    def _alignment(self, section: int) -> Qt.AlignmentFlag:
        is_value = section >= len(self.HEADINGS) - len(wording.VALUE_HEADINGS)
        side = Qt.AlignmentFlag.AlignRight if is_value else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


class RecordsPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._cell: tuple[Row, str] | None = None
        self._store: RecordStore | None = None
        self._folder: TemporaryDirectory[str] | None = None
        self.title, self.sentence = widgets.label(_HINT), widgets.label()
        self.warning = Banner(WARNING)
        self.waiting = Waiting("Finding the records", "Cancelled. Click the count to try again.")
        self.waiting.succeeded.connect(self._show_store)
        self.waiting.failed.connect(self.warning.say)
        self.model = _PageModel()
        self.table = widgets.list_table("Records, the largest deviation first")
        self.table.setModel(self.model)
        self.table.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.page = QSpinBox(prefix="Page ", minimum=1)
        self.page.setKeyboardTracking(False)
        self.page.setAccessibleName("Page of records")
        self.page.valueChanged.connect(self._show_page)
        self.back = widgets.button("Previous", self.page.stepDown)
        self.forward = widgets.button("Next", self.page.stepUp)
        self._pager = widgets.holding(widgets.row(self.back, self.page, self.forward))
        top = widgets.row(self.title, self._pager)
        top.setStretch(0, 1)
        layout = widgets.column(top, self.waiting, self.warning, self.sentence, self.table)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setStretch(4, 1)
        self.setLayout(layout)
        self.clear()

    def show_cell(self, row: Row, column: str, floor: float) -> None:
        """Records that are equal are not listed, so N stands for all that differ."""
        self.clear()
        self._cell = row, column = row, ">zero" if column == "N" else column
        self._set_title(row.counts[column])
        if not row.counts[column]:
            return
        try:
            self._folder = TemporaryDirectory(prefix="capri-records-", ignore_cleanup_errors=True)
        except OSError as error:
            self.warning.say(f"The records need a temporary folder. {explain_os_error(error)}")
        else:
            self.waiting.start(row.comparisons, column, floor, folder=self._folder.name)

    def apply_floor(self, floor: float) -> None:
        if self._cell:
            self.show_cell(*self._cell, floor)

    def clear(self) -> None:
        self.waiting.stop()
        if self._folder:  # Deleting gigabytes takes a while.
            threading.Thread(target=self._folder.cleanup).start()
        self._cell = self._store = self._folder = None
        self.title.setText(_HINT)
        self.warning.say("")
        self.sentence.hide()
        self._pager.hide()
        self.model.show_page((), [])

    def _set_title(self, count: int, more: str = "") -> None:
        assert self._cell
        row, column = self._cell
        name = shortened(" · ".join(filter(None, (*row.labels[:2], *row.labels[3:]))), 100)
        self.title.setText(
            f"{name}: {counted(count, 'record')} with {wording.deviations_text(column)}.{more}"
        )

    def _show_store(self, content: object) -> None:
        self._store = store = restored(RecordStore, content)
        hidden = f" The floor leaves out {store.below_floor:,} more." if store.below_floor else ""
        self._set_title(store.count, hidden)
        self.warning.say("\n".join(store.warnings))
        if not store.parts:
            return
        main = max(store.parts, key=lambda part: part.count)
        sentence = main.concentration.sentence
        if len(store.parts) > 1:
            share = wording.percent(main.count / store.count)
            sentence = f"Within {main.symbol} of {main.file2}, which has {share} of them: {sentence}"
        self.sentence.setText(sentence)
        self.sentence.setToolTip(tooltip("\n".join(wording.concentration_lines(main.concentration))))
        self.sentence.show()
        pages = -(-store.count // PAGE_SIZE)
        self.page.blockSignals(True)
        self.page.setMaximum(pages)
        self.page.setSuffix(f" of {pages:,}")
        self.page.setValue(1)
        self.page.blockSignals(False)
        self._pager.setVisible(pages > 1)
        self._show_page()

    def _show_page(self) -> None:
        if not self._store:
            return
        parts, page = self._store.parts, self.page.value()
        try:
            found = self._store.page((page - 1) * PAGE_SIZE, PAGE_SIZE)
        except OSError as error:
            self.warning.say(f"{explain_os_error(error)}. Click the count again.")
            return
        are_alike, are_several = all(p.dimensions == parts[0].dimensions for p in parts), len(parts) > 1
        headings = ["Symbol", "Compared file"] * are_several + (
            parts[0].dimensions if are_alike else ["Labels"]
        )
        rows = []
        for part, record in found:
            labels = record.labels if are_alike else [".".join(map(wording.label_text, record.labels))]
            values = wording.record_cells(record)[len(record.labels) :]
            rows.append([part.symbol, part.file2] * are_several + labels + values)
        self.model.show_page([*headings, *wording.VALUE_HEADINGS], rows)
        for section, texts in enumerate(zip(self.model.HEADINGS, *rows, strict=True)):
            width = self.fontMetrics().horizontalAdvance(max(texts, key=len)) + 32
            self.table.setColumnWidth(section, min(width, _MAX_COLUMN_WIDTH))
        self.table.scrollToTop()
        self.back.setEnabled(page > 1)
        self.forward.setEnabled(page < self.page.maximum())
