"""Picks the settings, table cells and scenario values that become factors."""

from collections.abc import Sequence

from PySide6.QtWidgets import QAbstractItemView, QDialog, QDialogButtonBox, QLineEdit, QWidget

from capri_workbench.gui.models import ListModel
from capri_workbench.gui.study.candidates import Candidate
from capri_workbench.gui.widgets import column, fit_to_screen, label, list_table, row, set_widths


class CandidateModel(ListModel[Candidate]):
    HEADINGS = ("What", "Value now", "Where")

    def cell(self, item: Candidate, heading: str) -> str:
        return {"What": item.title, "Value now": item.now, "Where": item.where}[heading]


class FactorPicker(QDialog):
    def __init__(self, candidates: Sequence[Candidate], faults: Sequence[str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add factors")
        fit_to_screen(self, 860, 540)
        self._candidates = candidates
        self.search = QLineEdit(placeholderText="Search by title, tab, row or help", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.model = CandidateModel()
        self.table = list_table("What can vary")
        self.table.setModel(self.model)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        set_widths(self.table, (62, 16))
        self._count = label(tone="quiet", wrap=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add = buttons.addButton("&Add", QDialogButtonBox.ButtonRole.AcceptRole)
        warnings = [label(fault, "warning") for fault in faults[:3]]
        layout = column(self.search, self.table, *warnings, row(self._count, None, buttons))
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.search.textChanged.connect(self._filter)
        self.table.doubleClicked.connect(self.accept)
        self._filter()

    def _filter(self) -> None:
        words = self.search.text().lower().split()
        found = [each for each in self._candidates if all(word in each.words for word in words)]
        self.model.set_items(found)
        self.table.selectRow(0)
        self.add.setEnabled(bool(found))
        self._count.setText(f"{len(found):,} of {len(self._candidates):,}. Ctrl or Shift selects several.")

    def picked(self) -> list[Candidate]:
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        return [self.model.items[at] for at in rows]
