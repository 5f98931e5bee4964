"""Chooses, loads and saves the file that the batch editor shows."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QFileDialog, QLabel, QSizePolicy, QWidget

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.files import find_path, write_text
from capri_workbench.gui.batch_dialog.editor import BatchEditor
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import ask, button, row, tell
from capri_workbench.text_document import TextDocument

_FILTER = "Batch files (*.txt);;All files (*)"


class FileBar(QWidget):
    opened = Signal()

    def __init__(self, session: Session, editor: BatchEditor) -> None:
        super().__init__()
        self._session, self._editor = session, editor
        self.document: TextDocument | None = None
        self.files = QComboBox(placeholderText="Choose a batch file, or make a new one")
        self.files.setAccessibleName("Batch file")
        self.files.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.files.activated.connect(lambda: self.open(Path(self.files.currentData())))
        title = QLabel("Batch &file")
        title.setBuddy(self.files)
        self.save_button = button("Save", self.save)
        self.save_button.setShortcut(QKeySequence.StandardKey.Save)
        self._save_as_button = button("Save as…", self._save_as)
        layout = row(title, self.files, button("&Browse…", self._browse), button("&New…", self._new))
        layout.setStretch(1, 1)
        layout.addLayout(row(self.save_button, self._save_as_button))
        self.setLayout(layout)
        editor.modificationChanged.connect(self.save_button.setEnabled)
        self._show()

    def _folder(self) -> Path:
        return find_path(self._session.workspace.folder, "batchfiles")

    def _show(self) -> None:
        base = self._session.workspace.folder
        paths = {*self._folder().glob("*.[tT][xX][tT]"), *([self.document.path] if self.document else [])}
        self.files.clear()
        for path in sorted(paths):
            self.files.addItem(str(path.relative_to(base) if path.is_relative_to(base) else path), str(path))
        self.files.setCurrentIndex(self.files.findData(str(self.document.path)) if self.document else -1)
        self._editor.setEnabled(self.document is not None)
        self._save_as_button.setEnabled(self.document is not None)
        self.save_button.setEnabled(self._editor.document().isModified())

    def open(self, path: Path) -> bool:
        document = None
        if self.may_leave():
            try:
                document = TextDocument(path)
            except InputError as error:
                tell(self, "The batch file cannot be opened.", str(error))
        if document:
            self.document = document
            self._editor.setPlainText(document.text)
            self._editor.document().setModified(False)
            self.opened.emit()
        self._show()
        return document is not None

    def follow_disk(self) -> None:
        """Take over what another editor saved, unless there are edits here."""
        if self.document and not self._editor.document().isModified() and self.document.changed_on_disk:
            line = self._editor.textCursor().blockNumber() + 1
            if self.open(self.document.path):
                self._editor.go_to(line)

    def may_leave(self) -> bool:
        if not (self.document and self._editor.document().isModified()):
            return True
        answer = ask(self, f"{self.document.path.name} has unsaved changes.", "", "Save", "Discard")
        if answer == "Discard":
            self._editor.setPlainText(self.document.text)
            self._editor.document().setModified(False)
        return self.save() if answer == "Save" else bool(answer)

    def save(self, path: Path | None = None) -> bool:
        assert self.document
        is_contested = path is None and self.document.changed_on_disk
        if is_contested and not ask(
            self, "Another program has changed this file meanwhile.", "", "Overwrite"
        ):
            return False
        try:
            self.document.save(self._editor.text(), path)
        except OSError as error:
            tell(self, "The batch file could not be saved. Your text is still here.", explain_os_error(error))
            return False
        self._editor.document().setModified(False)
        return True

    def _browse(self) -> None:
        if picked := QFileDialog.getOpenFileName(self, "Choose a batch file", str(self._folder()), _FILTER)[
            0
        ]:
            self.open(Path(picked))

    def _ask_name(self, title: str) -> str:
        return QFileDialog.getSaveFileName(self, title, str(self._folder() / "my_batch.txt"), _FILTER)[0]

    def _save_as(self) -> None:
        if (picked := self._ask_name("Save the batch file as")) and self.save(Path(picked)):
            self._show()
            self.opened.emit()

    def _new(self) -> None:
        if self.may_leave() and (picked := self._ask_name("New batch file")):
            try:
                write_text(Path(picked), "* Ctrl+Space offers tasks, titles and values.\n\n")
            except OSError as error:
                return tell(self, "The batch file could not be made.", explain_os_error(error))
            self.open(Path(picked))
        return None
