"""A form over one entry of a draft. It keeps texts as they are typed, and checks nothing."""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLabel, QLineEdit, QListWidget, QListWidgetItem, QWidget

from capri_workbench.definition.document import is_true
from capri_workbench.gui.panel.editors import ChoiceBox, show_text
from capri_workbench.gui.study.draft import Entry
from capri_workbench.gui.widgets import PathField, column, label, row

TABLE_FILES = "Tables (*.csv *.txt *.xlsx *.parquet)"


class Field(QWidget):
    edited = Signal()

    def __init__(self, key: str, title: str, part: QWidget, hint: str = "", is_wide: bool = False) -> None:
        super().__init__()
        self.key, self.title = key, title
        part.setAccessibleName(title)
        self.setFocusProxy(part)
        hints = [label(hint, "quiet")] if hint else []
        if is_wide:
            self.setLayout(column(part, *hints))
        else:
            layout = row(part)
            layout.addWidget(hints[0] if hints else QWidget(), 1)
            self.setLayout(layout)

    def show_entry(self, entry: Entry) -> None:
        raise NotImplementedError

    def store(self, entry: Entry) -> None:
        raise NotImplementedError


class Line(Field):
    def __init__(self, key: str, title: str, hint: str = "", is_wide: bool = False) -> None:
        self.line = QLineEdit()
        super().__init__(key, title, self.line, hint, is_wide)
        if not is_wide:
            self.line.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        self.line.textEdited.connect(self.edited)

    def show_entry(self, entry: Entry) -> None:
        show_text(self.line, entry.get(self.key))

    def store(self, entry: Entry) -> None:
        entry.texts[self.key] = self.line.text().strip()


class Items(Line):
    """A list with commas between its items. An item that holds a comma stands in quotes."""

    def _typed(self) -> list[str]:
        text = self.line.text().strip()
        return [item.strip() for item in next(csv.reader([text], skipinitialspace=True), [])]

    def show_entry(self, entry: Entry) -> None:
        if self._typed() != (items := entry.lists.get(self.key, [])):
            written = io.StringIO()
            csv.writer(written, lineterminator="").writerow(items)
            self.line.setText(written.getvalue())

    def store(self, entry: Entry) -> None:
        entry.lists[self.key] = self._typed()


class Table(Field):
    def __init__(self, key: str, title: str, base: Callable[[], Path]) -> None:
        self.path = PathField(title, base, TABLE_FILES)
        super().__init__(key, title, self.path, is_wide=True)
        self.path.edited.connect(self.edited)

    def show_entry(self, entry: Entry) -> None:
        show_text(self.path.line, entry.get(self.key))

    def store(self, entry: Entry) -> None:
        entry.texts[self.key] = self.path.line.text().strip()


class Switch(Field):
    def __init__(self, key: str, title: str) -> None:
        self.box = QCheckBox()
        super().__init__(key, title, self.box)
        self.box.clicked.connect(self.edited)

    def show_entry(self, entry: Entry) -> None:
        self.box.setChecked(is_true(entry.get(self.key)))

    def store(self, entry: Entry) -> None:
        entry.texts[self.key] = "true" if self.box.isChecked() else ""


class Pick(Field):
    """`options` gives each code's wording. An entry without the key shows the first."""

    def __init__(self, key: str, title: str, options: Callable[[], Mapping[str, str]]) -> None:
        self.box, self._options = ChoiceBox(), options
        super().__init__(key, title, self.box)
        self.box.currentIndexChanged.connect(self.edited)

    def show_entry(self, entry: Entry) -> None:
        options = dict(self._options())
        code = entry.get(self.key) or next(iter(options), "")
        options.setdefault(code, code)
        with QSignalBlocker(self.box):
            if [self.box.itemData(at) for at in range(self.box.count())] != list(options):
                self.box.clear()
                for each, text in options.items():
                    self.box.addItem(text, each)
            self.box.setCurrentIndex(self.box.findData(code))

    def store(self, entry: Entry) -> None:
        entry.texts[self.key] = self.box.currentData()


class Suggested(Field):
    """Free text, with a list of likely values."""

    def __init__(self, key: str, title: str, options: Callable[[], Sequence[str]], hint: str) -> None:
        self.box, self._options = ChoiceBox(), options
        self.box.setEditable(True)
        self.box.setInsertPolicy(ChoiceBox.InsertPolicy.NoInsert)
        super().__init__(key, title, self.box, hint, is_wide=True)
        self.box.currentTextChanged.connect(self.edited)

    def show_entry(self, entry: Entry) -> None:
        options = list(self._options())
        with QSignalBlocker(self.box):
            if [self.box.itemText(at) for at in range(self.box.count())] != options:
                self.box.clear()
                self.box.addItems(options)
            if self.box.currentText().strip() != entry.get(self.key):
                self.box.setEditText(entry.get(self.key))

    def store(self, entry: Entry) -> None:
        entry.texts[self.key] = self.box.currentText().strip()


class TickList(QListWidget):
    def offer(self, options: Sequence[str], ticked: Sequence[str]) -> None:
        with QSignalBlocker(self):
            if [self.item(at).text() for at in range(self.count())] != list(options):
                self.clear()
                for option in options:
                    self.addItem(QListWidgetItem(option))
            for at, option in enumerate(options):
                state = Qt.CheckState.Checked if option in ticked else Qt.CheckState.Unchecked
                self.item(at).setCheckState(state)

    def ticked(self) -> list[str]:
        items = map(self.item, range(self.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]


class Ticks(Field):
    def __init__(self, key: str, title: str, options: Callable[[], Sequence[str]]) -> None:
        self.list, self._options = TickList(), options
        self.list.setFixedHeight(6 * self.list.fontMetrics().height())
        super().__init__(key, title, self.list, is_wide=True)
        self.list.itemChanged.connect(self.edited, Qt.ConnectionType.QueuedConnection)

    def show_entry(self, entry: Entry) -> None:
        ticked = entry.lists.get(self.key, [])
        self.list.offer(list(dict.fromkeys([*self._options(), *ticked])), ticked)

    def store(self, entry: Entry) -> None:
        before, now = entry.lists.get(self.key, []), self.list.ticked()
        # The order of the choices is part of the design.
        entry.lists[self.key] = list(dict.fromkeys([*(item for item in before if item in now), *now]))


class Form(QWidget):
    """Shows the fields that the entry uses now."""

    edited = Signal()

    def __init__(self, *fields: Field) -> None:
        super().__init__()
        self.fields = {field.key: field for field in fields}
        self._entry = Entry()
        self.rows = QFormLayout(self, fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.rows.setContentsMargins(0, 0, 0, 0)
        for field in fields:
            self.rows.addRow(field.title, field)
            field.edited.connect(self._store)

    def show_entry(self, entry: Entry) -> None:
        self._entry = entry
        for key, field in self.fields.items():
            self.rows.setRowVisible(field, entry.uses(key))
            field.show_entry(entry)

    def retitle(self, key: str, title: str) -> None:
        if isinstance(heading := self.rows.labelForField(self.fields[key]), QLabel):
            heading.setText(title)

    def _store(self) -> None:
        field = self.sender()
        assert isinstance(field, Field)
        field.store(self._entry)
        self.show_entry(self._entry)
        self.edited.emit()
