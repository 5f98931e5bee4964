"""A list of a study's factors or indicators, beside the form of the selected one."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QSplitter, QWidget

from capri_workbench.gui.models import ListModel
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.draft import Entry
from capri_workbench.gui.study.form import Form
from capri_workbench.gui.widgets import button, column, holding, label, list_table, row, set_widths

Columns = Mapping[str, Callable[[Entry], str]]


class EntryModel(ListModel[Entry]):
    def __init__(self, columns: Columns) -> None:
        super().__init__()
        self._columns: Columns = {"Name": lambda entry: entry.name, **columns}
        self.HEADINGS = tuple(self._columns)
        self.faulty: set[Entry | None] = set()

    def cell(self, item: Entry, heading: str) -> str:
        return self._columns[heading](item)

    def tone(self, item: Entry, heading: str) -> str:
        return "error" if item in self.faulty else ""


class EntriesPage(QSplitter):
    def __init__(
        self, document: StudyDocument, noun: str, columns: Columns, form: Form, *adders: QWidget
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=10)
        self.document, self.form = document, form
        self.model = EntryModel(columns)
        self.table = list_table(f"{noun}s")
        self.table.setModel(self.model)
        set_widths(self.table, (26, 42))
        self.remove = button("Remove", self._remove)
        self.name = QLineEdit()
        self.name.setAccessibleName("Name")
        form.rows.insertRow(0, "Name", self.name)
        self.fault = label(tone="error")
        self._details = QScrollArea(widgetResizable=True)
        self._details.setFrameShape(QFrame.Shape.NoFrame)
        self._details.setWidget(holding(column(form, self.fault, None), 4))
        self._details.viewport().setAutoFillBackground(False)
        if content := self._details.widget():
            content.setAutoFillBackground(False)
        self.addWidget(holding(column(row(*adders, None, self.remove), self.table)))
        self.addWidget(self._details)
        self.setSizes([680, 480])
        self.entry: Entry | None = None
        self.table.selectionModel().currentRowChanged.connect(self._picked)
        self.name.editingFinished.connect(self.take_name)
        form.edited.connect(document.touch)
        document.replaced.connect(self.show_list)
        document.edited.connect(self._show_changes)
        document.checked.connect(self._show_faults)

    def entries(self) -> Sequence[Entry]:
        raise NotImplementedError

    def show_list(self, selected: Entry | None = None) -> None:
        self.model.set_items(self.entries())
        self.table.selectRow(self.model.items.index(selected) if selected in self.model.items else 0)
        self._picked()

    def _picked(self) -> None:
        index = self.table.currentIndex()
        self.entry = self.model.items[index.row()] if index.isValid() else None
        self.name.setText(self.entry.name if self.entry else "")
        self.form.setVisible(self.entry is not None)
        self.remove.setEnabled(self.entry is not None)
        self._show_changes()
        self._show_faults()

    def _show_changes(self) -> None:
        self.table.viewport().update()
        if self.entry:
            self.form.show_entry(self.entry)

    def _show_faults(self) -> None:
        faults = [(fault.place.entry, fault.message) for fault in self.document.verdict.faults if fault.place]
        self.model.faulty = {entry for entry, _ in faults}
        own = (text[:1].upper() + text[1:] for entry, text in faults if entry and entry is self.entry)
        self.fault.setText("\n".join(own))
        self.table.viewport().update()

    def take_name(self) -> None:
        name = self.name.text().strip()
        if self.entry and not name:
            self.name.setText(self.entry.name)
        elif self.entry and name != self.entry.name:
            self.document.draft.rename(self.entry, name)
            self.document.touch()

    def _remove(self) -> None:
        if self.entry:
            place = self.table.currentIndex().row()
            self.document.draft.remove(self.entry)
            self.show_list(next(reversed(self.entries()[: place + 1]), None))
            self.document.touch()
