"""The dialog with the report of an unexpected error."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from capri_workbench.gui.theme import code_font
from capri_workbench.gui.widgets import button, column, fit_to_screen, label, row
from capri_workbench.names import shortened

_REQUEST = (
    "Please send the report to the workbench's maintainers, and say what you were doing. "
    "Passwords are taken out, and nothing is sent by itself."
)


class UnexpectedDialog(QDialog):
    def __init__(self, headline: str, cause: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        # Otherwise a dialog that is open already would block this one. Jobs and timers go on.
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        fit_to_screen(self, 780, 500)
        title = label(headline)
        title.setStyleSheet("font-weight: bold")
        self.cause, self.state, self.place = (
            label(shortened(cause, 400), "error"),
            label(),
            label(tone="quiet"),
        )
        for each in (self.cause, self.state, self.place):
            each.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            each.setMinimumWidth(300)
        self.report = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.report.setFont(code_font())
        self.report.setAccessibleName("Report")
        self.copy = button("&Copy the report", self._copy)
        self.leave = button("Go on" if parent else "Close", self.accept)
        buttons = row(self.copy, None, self.leave)
        layout = column(title, self.cause, self.state, label(_REQUEST), self.report, self.place, buttons)
        layout.setContentsMargins(12, 12, 12, 12)
        layout.setSpacing(8)
        self.setLayout(layout)
        self.cause.setVisible(bool(cause))

    def add(self, state: str, report: str, path: Path | None) -> None:
        """Errors that follow join the first one."""
        self.state.setText(state)
        self.report.appendPlainText(report)
        self.report.verticalScrollBar().setValue(0)
        self.place.setText(f"Saved as {path}" if path else "The report could not be saved, so copy it now.")
        self.copy.setText("&Copy the report")

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.report.toPlainText())
        self.copy.setText("&Copied")
