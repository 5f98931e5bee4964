"""The editor of a multiple choice."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLineEdit, QListView, QListWidget, QListWidgetItem, QWidget

from capri_workbench.definition.controls import MultiChoice
from capri_workbench.gui.panel.editors import Editor, option_label
from capri_workbench.gui.widgets import button, column, label, row

_MAX_VISIBLE_ROWS = 6
_CODE = Qt.ItemDataRole.UserRole


class _CheckList(QListWidget):
    """As many columns as fit, and no taller than its items need."""

    def __init__(self) -> None:
        super().__init__()
        self.setFlow(QListView.Flow.LeftToRight)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setWrapping(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._cell = QSize(100, self.fontMetrics().height() + 6)

    def fill(self, entries: list[tuple[str, str]]) -> None:
        self.clear()
        widest = max((self.fontMetrics().horizontalAdvance(text) for _, text in entries), default=0)
        self._cell.setWidth(min(widest + 40, 400))
        for code, text in entries:
            item = QListWidgetItem(text, self)
            item.setData(_CODE, code)
            item.setSizeHint(self._cell)
            item.setCheckState(Qt.CheckState.Unchecked)
        self._fit()

    def _fit(self) -> None:
        columns = max(1, (self.width() - 24) // self._cell.width())
        rows = min(max(1, -(-self.count() // columns)), _MAX_VISIBLE_ROWS)
        self.setFixedHeight(rows * self._cell.height() + 6)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()


class MultiChoiceEditor(Editor[MultiChoice]):
    def build(self) -> QWidget:
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter {self.control.title}")
        self.filter.textChanged.connect(self._apply_filter)
        self.all = button("All", lambda: self._check_shown(Qt.CheckState.Checked))
        self.none = button("None", lambda: self._check_shown(Qt.CheckState.Unchecked))
        self._count = label(tone="quiet", wrap=False)
        self.list = _CheckList()
        self.list.itemChanged.connect(self._report)
        self._entries: list[tuple[str, str]] | None = None
        self.setLayout(column(row(self.filter, self.all, self.none, self._count), self.list))
        return self.list

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(index) for index in range(self.list.count())]

    def show_value(self, text: str) -> None:
        options = self.values.options(self.control.options)
        codes = self.control.codes(text, self.values)
        entries = [(option.code, option_label(option.code, option.text)) for option in options]
        entries += [(code, f"{code} (not found)") for code in codes if not options.find(code)]
        with QSignalBlocker(self.list):
            if entries != self._entries:
                self._entries = entries
                self.list.fill(entries)
                self._apply_filter()
            for item in self._items():
                item.setCheckState(
                    Qt.CheckState.Checked if item.data(_CODE) in codes else Qt.CheckState.Unchecked
                )
        self._count.setText(f"{len(codes)} of {len(entries)}")

    def _apply_filter(self) -> None:
        wanted = self.filter.text().strip().lower()
        for item in self._items():
            item.setHidden(wanted not in item.text().lower())

    def _check_shown(self, state: Qt.CheckState) -> None:
        with QSignalBlocker(self.list):
            for item in self._items():
                if not item.isHidden():
                    item.setCheckState(state)
        self._report()

    def _report(self) -> None:
        codes = [item.data(_CODE) for item in self._items() if item.checkState() == Qt.CheckState.Checked]
        self.edited.emit(",".join(codes))
