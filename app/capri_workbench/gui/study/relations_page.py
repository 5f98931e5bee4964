"""How the factors go together: their target correlations, and the rules that exclude combinations."""

import re
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QSignalBlocker, Qt
from PySide6.QtWidgets import QPlainTextEdit, QRadioButton, QTableView, QWidget

from capri_workbench.definition.controls import number_text
from capri_workbench.gui.models import ROOT, Index
from capri_workbench.gui.panel.editors import show_text
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.form import TABLE_FILES
from capri_workbench.gui.theme import code_font, colour
from capri_workbench.gui.widgets import PathField, column, label, row
from capri_workbench.names import name_key
from capri_workbench.reading.typed_text import with_decimal_point

_Role = Qt.ItemDataRole
_TEXT_OR_DECIMAL = re.compile(r"""(["']).*?\1|(?<![\w.])\d+,\d+""")


class CorrelationModel(QAbstractTableModel):
    """One value serves both halves of the matrix. Those of a file can only be looked at."""

    def __init__(self, document: StudyDocument) -> None:
        super().__init__()
        self._document = document
        self.names: list[str] = []
        self._texts: dict[frozenset[str], str] = {}

    def pairs(self) -> dict[tuple[str, str], str]:
        draft, study = self._document.draft, self._document.verdict.study
        if draft.correlation_file is None:
            return draft.pairs
        pairs = study.correlations.pairs if study and study.correlations.source else {}
        return {pair: number_text(value) for pair, value in pairs.items()}

    def refresh(self) -> None:
        self._texts = {frozenset(map(name_key, pair)): text for pair, text in self.pairs().items()}
        paired = set().union(*self._texts)
        factors = self._document.draft.factors
        names = [each.name for each in factors if each.kind != "follows" or name_key(each.name) in paired]
        known = set(map(name_key, names))
        names += dict.fromkeys(name for pair in self.pairs() for name in pair if name_key(name) not in known)
        if names != self.names:
            self.beginResetModel()
            self.names = names
            self.endResetModel()

    def _pair(self, index: Index) -> frozenset[str]:
        return frozenset(name_key(self.names[at]) for at in (index.row(), index.column()))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        return self.names[section] if role == _Role.DisplayRole and section < len(self.names) else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_open = index.row() != index.column() and self._document.draft.correlation_file is None
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if is_open else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        is_diagonal = index.row() == index.column()
        if role in (_Role.DisplayRole, _Role.EditRole):
            return "1" if is_diagonal else self._texts.get(self._pair(index), "")
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        return colour("window") if role == _Role.BackgroundRole and is_diagonal else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        draft, pair = self._document.draft, self._pair(index)
        draft.pairs = {
            names: text for names, text in draft.pairs.items() if set(map(name_key, names)) != pair
        }
        if text := str(value).strip():
            first, second = sorted((index.row(), index.column()))
            draft.pairs[self.names[first], self.names[second]] = text
        self._document.touch()
        return True


class RelationsPage(QWidget):
    def __init__(self, document: StudyDocument) -> None:
        super().__init__()
        self._document = document
        self.typed, self.from_file = QRadioButton("Typed here"), QRadioButton("From a file")
        self.file = PathField("File of correlations", lambda: document.path.parent, TABLE_FILES)
        self.model = CorrelationModel(document)
        self.matrix = QTableView()
        self.matrix.setAccessibleName("Target correlations")
        self.matrix.setModel(self.model)
        self.matrix.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.rules = QPlainTextEdit(placeholderText="For example: cows > 150 and size < 50")
        self.rules.setAccessibleName("Rules")
        self.rules.setFont(code_font())
        self.rules.setTabChangesFocus(True)
        self.rules.setFixedHeight(5 * self.fontMetrics().height())
        self.setLayout(
            column(
                label("Target correlations", "heading"),
                row(self.typed, self.from_file, self.file),
                self.matrix,
                label("Rules", "heading"),
                label("One condition a line. A draw for which any of them holds is excluded.", "quiet"),
                self.rules,
            )
        )
        for source in (self.typed, self.from_file):
            source.clicked.connect(self._store_source)
        self.file.edited.connect(self._store_source)
        self.rules.textChanged.connect(self._store_rules)
        for signal in (document.replaced, document.edited, document.checked):
            signal.connect(self._show)

    def _show(self) -> None:
        draft = self._document.draft
        (self.typed if draft.correlation_file is None else self.from_file).setChecked(True)
        self.file.setEnabled(draft.correlation_file is not None)
        show_text(self.file.line, draft.correlation_file or "")
        self.model.refresh()
        self.matrix.viewport().update()
        if self._typed_rules() != draft.rules:
            with QSignalBlocker(self.rules):
                self.rules.setPlainText("\n".join(draft.rules))

    def _store_source(self) -> None:
        draft = self._document.draft
        if self.typed.isChecked():
            # A file's values stay, as a start for editing.
            draft.pairs, draft.correlation_file = self.model.pairs() or draft.pairs, None
        else:
            draft.correlation_file = self.file.line.text().strip()
        self._document.touch()

    def _typed_rules(self) -> list[str]:
        text = _TEXT_OR_DECIMAL.sub(lambda found: with_decimal_point(found[0]), self.rules.toPlainText())
        return [line.strip() for line in text.splitlines() if line.strip()]

    def _store_rules(self) -> None:
        self._document.draft.rules = self._typed_rules()
        self._document.touch()
