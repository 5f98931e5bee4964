"""Edits the small text file that a choice names, such as a scenario."""

import re
from pathlib import Path

from PySide6.QtGui import QSyntaxHighlighter
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from capri_workbench.errors import explain_os_error
from capri_workbench.files import match_case
from capri_workbench.gui.highlighting import CodeView, ink
from capri_workbench.gui.widgets import ask, column, fit_to_screen, label, row
from capri_workbench.reading.yaml_parser import yaml_fault
from capri_workbench.text_document import TextDocument

_NAME = re.compile(r"\w[\w .+-]{0,80}(?<![ .])")


class _KeyHighlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        for key in re.finditer(r"\w+(?=:(\s|$))", text):
            self.setFormat(key.start(), len(key[0]), ink("link"))
        if comment := re.search(r"(^|\s)#.*", text):
            self.setFormat(comment.start(), len(comment[0]), ink("quiet"))


class FileDialog(QDialog):
    """Saving under another name makes a copy. `saved` is then that file."""

    def __init__(self, path: Path, parent: QWidget) -> None:
        document = TextDocument(path)
        super().__init__(parent)
        self._document, self.saved = document, path
        self.setWindowTitle(f"Edit {path.name}")
        fit_to_screen(self, 820, 520)
        self.text = CodeView(_KeyHighlighter, "Text of the file")
        self.text.setPlainText(document.text)
        self.name = QLineEdit(path.stem)
        self.name.setAccessibleName("Name")
        self.fault = label(tone="error")
        self.fault.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("&Save", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        hint = label("Another name saves a copy, and selects it.", "quiet", wrap=False)
        layout = column(self.text, self.fault, row(label("Name", wrap=False), self.name, hint), buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)

    def _save(self) -> None:
        path, text, name = self._document.path, self.text.toPlainText(), self.name.text().strip()
        if name != path.stem and not _NAME.fullmatch(name):
            return self._refuse("Give a name of letters, digits, spaces and _ . + -")
        if path.suffix.lower() in (".yaml", ".yml") and (fault := yaml_fault(text)):
            return self._refuse(fault)
        target = match_case(path.with_name(name + path.suffix))
        is_contested = self._document.changed_on_disk if target == path else target.exists()
        if is_contested and not ask(self, f"{target.name} has other content on disk.", "", "Overwrite"):
            return None
        try:
            self._document.save(text, target)
        except OSError as error:
            return self._refuse(explain_os_error(error))
        self.saved = target
        return self.accept()

    def _refuse(self, fault: str) -> None:
        self.fault.setText(fault)
        self.fault.show()

    def reject(self) -> None:
        if self.text.toPlainText() == self._document.text or ask(
            self, "The text has unsaved changes.", "", "Discard"
        ):
            super().reject()
