"""What the Help menu shows of the open definition."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from capri_workbench.definition.model import Definition, Link
from capri_workbench.files import find_path
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import column, fit_to_screen

_DOCUMENTS = (".pdf", ".htm", ".html", ".txt", ".md", ".doc", ".docx", ".chm")


def open_link(session: Session, link: Link) -> None:
    """Web pages and documents only: the system would run anything else."""
    path = find_path(session.workspace.folder, link.target)
    if link.target.lower().startswith(("http://", "https://")):
        QDesktopServices.openUrl(QUrl(link.target))
    elif path.suffix.lower() in _DOCUMENTS and path.is_file():
        session.show_file(path)
    else:
        session.trouble.emit(f"There is no document at {path}.")


class UnsupportedDialog(QDialog):
    def __init__(self, definition: Definition, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Remarks on {definition.path.name}")
        fit_to_screen(self, 820, 520)
        remarks = (warning._replace(file=Path(warning.file).name) for warning in definition.warnings)
        self.text = QPlainTextEdit(
            "\n\n".join(f"{w.file}, line {w.line}: {w.message}" for w in remarks), readOnly=True
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = column(self.text, buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
