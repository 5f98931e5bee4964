"""The list in which a dimension's labels are searched and ticked."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from capri_workbench.gui import widgets
from capri_workbench.gui.explorer.captions import Captions
from capri_workbench.gui.widgets import fit_to_screen

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Labels(QAbstractTableModel):
    def __init__(self, labels: Sequence[str], ticked: set[str], long: Callable[[str], str]) -> None:
        super().__init__()
        self.found, self.ticked, self._long = labels, ticked, long

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.found)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        label = self.found[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return Captions.BOTH.word(label, self._long(label))
        if role == Qt.ItemDataRole.CheckStateRole:
            return Qt.CheckState.Checked if label in self.ticked else Qt.CheckState.Unchecked
        return None

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        tick = self.ticked.add if Qt.CheckState(value) == Qt.CheckState.Checked else self.ticked.discard
        tick(self.found[index.row()])
        self.dataChanged.emit(index, index)
        return True

    def show(self, found: Sequence[str], ticked: set[str]) -> None:
        self.beginResetModel()
        self.found, self.ticked = found, ticked
        self.endResetModel()


class LabelFilter(QDialog):
    """`chosen` carries the labels to keep, or None for all."""

    chosen = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        dimension: str,
        labels: Sequence[str],
        kept: Sequence[str] | None,
        long: Callable[[str], str],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Labels of {dimension}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._labels, self._long = labels, long
        self._search_texts: list[str] = []
        self._is_ticked_by_hand = False
        wanted = {label.lower() for label in kept or ()}
        ticked = set(labels) if kept is None else {label for label in labels if label.lower() in wanted}
        self._model = _Labels(labels, ticked, long)
        self.search = QLineEdit(placeholderText="Search codes and names", clearButtonEnabled=True)
        self.search.setAccessibleName("Search labels")
        self.search.textChanged.connect(self._find)
        self.list = widgets.list_table("Labels")
        self.list.horizontalHeader().hide()
        self.list.setModel(self._model)
        self.list.doubleClicked.connect(self._keep_only)
        self._count = widgets.label(tone="quiet", wrap=False)
        self.all_button = widgets.button("Tick all", lambda: self._tick_found(True))
        self.none_button = widgets.button("Untick all", lambda: self._tick_found(False))
        answers = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        answers.accepted.connect(self.accept)
        answers.rejected.connect(self.reject)
        self.ok_button = answers.button(QDialogButtonBox.StandardButton.Ok)
        self._model.dataChanged.connect(self._ticked_by_hand)
        layout = widgets.column(
            self.search,
            self.list,
            widgets.row(self.all_button, self.none_button, None, self._count),
            widgets.label("A double click keeps one label alone.", "quiet"),
            answers,
        )
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        fit_to_screen(self, 440, 500)
        self._show_count()

    def accept(self) -> None:
        kept = tuple(label for label in self._labels if label in self._model.ticked)
        self.chosen.emit(None if len(kept) == len(self._labels) else kept)
        super().accept()

    def _find(self, text: str) -> None:
        if not self._search_texts:
            self._search_texts = [f"{label} {self._long(label)}".casefold() for label in self._labels]
        wanted = text.strip().casefold()
        found = [
            label for label, known in zip(self._labels, self._search_texts, strict=True) if wanted in known
        ]
        # Typing and Enter keep what was found. Ticks that the user made survive further searches.
        self._model.show(found, self._model.ticked if self._is_ticked_by_hand else set(found))
        self._show_count()

    def _tick_found(self, is_ticked: bool) -> None:
        found, ticked = self._model.found, self._model.ticked
        self._model.show(found, ticked.union(found) if is_ticked else ticked.difference(found))
        self._ticked_by_hand()

    def _ticked_by_hand(self) -> None:
        self._is_ticked_by_hand = True
        self._show_count()

    def _keep_only(self, index: QModelIndex) -> None:
        self._model.ticked = {self._model.found[index.row()]}
        self.accept()

    def _show_count(self) -> None:
        self._count.setText(f"{len(self._model.ticked):,} of {len(self._labels):,} kept")
        self.ok_button.setEnabled(bool(self._model.ticked))
