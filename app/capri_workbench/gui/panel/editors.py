"""The editors of single values. An editor shows a text, and reports a new one only when the user edits it."""

from decimal import Decimal
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from capri_workbench.definition.controls import (
    Choice,
    ChoicePerRow,
    Control,
    File,
    Flag,
    Number,
    PathControl,
    Text,
    number_text,
    range_text,
    read_number,
)
from capri_workbench.definition.options import FileNames
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, match_case
from capri_workbench.gui.widgets import PathField, button, column, holding, label, row, tell
from capri_workbench.settings.values import TaskValues

Kind = TypeVar("Kind", bound=Control)


class Editor(QWidget, Generic[Kind]):
    edited = Signal(str)

    def __init__(self, control: Kind, values: TaskValues) -> None:
        super().__init__()
        self.control, self.values = control, values
        focus = self.build()
        focus.setAccessibleName(control.caption)
        focus.setAccessibleDescription(control.help)
        self.setFocusProxy(focus)

    def build(self) -> QWidget:
        """Make the widgets, and return the one that takes the focus."""
        raise NotImplementedError

    def show_value(self, text: str) -> None:
        raise NotImplementedError


def show_text(line: QLineEdit, text: str) -> None:
    """Leaves the cursor alone while the user types."""
    if line.text().strip() != text:
        line.setText(text)


class FlagEditor(Editor[Flag]):
    def build(self) -> QWidget:
        self.box = QCheckBox()
        self.box.clicked.connect(lambda on: self.edited.emit("true" if on else "false"))
        self.setLayout(row(self.box, None))
        return self.box

    def show_value(self, text: str) -> None:
        self.box.setChecked(self.control.parse(text, self.values))


class TextEditor(Editor[Text]):
    def build(self) -> QWidget:
        self.line = QLineEdit()
        self.line.textEdited.connect(self.edited)
        self.setLayout(row(self.line))
        return self.line

    def show_value(self, text: str) -> None:
        show_text(self.line, text)


class PathEditor(Editor[PathControl]):
    def build(self) -> QWidget:
        pattern = self.control.filter if isinstance(self.control, File) else None
        self.field = PathField(self.control.title, lambda: self.values.base_of(self.control), pattern)
        self.field.edited.connect(self.edited)
        self.setLayout(row(self.field))
        return self.field

    def show_value(self, text: str) -> None:
        show_text(self.field.line, text)


class _NumberBox(QAbstractSpinBox):
    """Keeps the text as typed. Qt's own number boxes round it."""

    def __init__(self, control: Number) -> None:
        super().__init__()
        self._control = control
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 18))

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return QValidator.State.Acceptable, text, position

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return (
            QAbstractSpinBox.StepEnabledFlag.StepUpEnabled | QAbstractSpinBox.StepEnabledFlag.StepDownEnabled
        )

    def stepBy(self, steps: int) -> None:
        now = Decimal(number_text(read_number(self.text()) or 0.0))
        last_digit = Decimal(1).scaleb(min(0, int(now.as_tuple().exponent)))
        step = Decimal(repr(self._control.step)) or last_digit
        text = number_text(min(max(float(now + steps * step), self._control.min), self._control.max))
        self.lineEdit().setText(text)
        self.lineEdit().textEdited.emit(text)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the panel must not change a value.


class NumberEditor(Editor[Number]):
    def build(self) -> QWidget:
        self.box = _NumberBox(self.control)
        self.line = self.box.lineEdit()
        self.line.textEdited.connect(self.edited)
        self.setLayout(
            row(self.box, label(range_text(self.control.min, self.control.max), "quiet", False), None)
        )
        return self.box

    def show_value(self, text: str) -> None:
        show_text(self.line, text)


class ChoiceBox(QComboBox):
    def __init__(self) -> None:
        super().__init__(maxVisibleItems=20, minimumContentsLength=14)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMinimumWidth(100)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def option_label(code: str, text: str) -> str:
    return f"{code} – {text}" if text and text != code else code


class ChoiceEditor(Editor[Choice]):
    def build(self) -> QWidget:
        self.box = ChoiceBox()
        self.box.currentIndexChanged.connect(lambda: self.edited.emit(self.box.currentData()))
        self._entries: list[tuple[str, str]] = []
        self.edit = button("Edit…", self._edit_file) if self._text_suffix() else None
        self.setLayout(row(self.box, *([self.edit] if self.edit else []), None))
        return self.box

    def _text_suffix(self) -> str:
        """That of the files on offer, if they are short texts that the panel can edit."""
        suffix = Path(self.control.options.location).suffix.lower()
        return suffix if isinstance(self.control.options, FileNames) and suffix in (".yaml", ".yml") else ""

    def _edit_file(self) -> None:
        from capri_workbench.gui.panel.file_dialog import FileDialog

        folder = match_case(Path(self.values.paths(self.control.options.location)[0]).parent)
        try:
            dialog = FileDialog(find_path(folder, self.box.currentData() + self._text_suffix()), self)
        except InputError as error:
            return tell(self, "The file cannot be opened.", str(error))

        def select_saved() -> None:
            self.values.forget_options()
            self.edited.emit(dialog.saved.relative_to(folder).with_suffix("").as_posix())

        dialog.accepted.connect(select_saved)
        dialog.finished.connect(dialog.deleteLater)
        return dialog.open()

    def show_value(self, text: str) -> None:
        options = self.values.options(self.control.options)
        if self.edit:
            self.edit.setEnabled(bool(options.find(text)))
        code = self.control.parse(text, self.values)
        entries = [(option.code, option_label(option.code, option.text)) for option in options]
        if not options.find(text):
            entries.insert(0, (code, f"{code} (not found)" if code else "(nothing found)"))
        with QSignalBlocker(self.box):
            if entries != self._entries:
                self._entries = entries
                self.box.clear()
                for entry_code, entry_label in entries:
                    self.box.addItem(entry_label, entry_code)
            self.box.setCurrentIndex(self.box.findData(code))


class ChoicePerRowEditor(Editor[ChoicePerRow]):
    def build(self) -> QWidget:
        self.boxes: dict[str, ChoiceBox] = {}
        self._form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self._shown: object = None
        holder = holding(self._form)
        self.setLayout(column(holder))
        return holder

    def show_value(self, text: str) -> None:
        rows, options = (self.values.options(source) for source in (self.control.rows, self.control.options))
        if (rows, options) != self._shown:
            self._shown, self.boxes = (rows, options), {}
            while self._form.rowCount():
                self._form.removeRow(0)
            for each in rows:
                box = self.boxes[each.code] = ChoiceBox()
                box.setAccessibleName(f"{self.control.caption}, {each.code}")
                for option in options:
                    box.addItem(option_label(option.code, option.text), option.code)
                box.currentIndexChanged.connect(self._report)
                self._form.addRow(label(option_label(each.code, each.text), wrap=False), box)
        for code, chosen in self.control.parse(text, self.values).items():
            with QSignalBlocker(self.boxes[code]):
                self.boxes[code].setCurrentIndex(self.boxes[code].findData(chosen))

    def _report(self) -> None:
        self.edited.emit(self.control.write({code: box.currentData() for code, box in self.boxes.items()}))
