"""Help > Diagnose."""

from html import escape
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QApplication, QDialog, QTextBrowser, QWidget

from capri_workbench.doctor.checks import CHECKS, Check
from capri_workbench.doctor.error_report import about
from capri_workbench.doctor.examination import examine
from capri_workbench.doctor.findings import Finding, Situation, as_text, has_fault, summary
from capri_workbench.doctor.redaction import without_secrets
from capri_workbench.gui.explorer.work import Ticket, Work
from capri_workbench.gui.session import Session
from capri_workbench.gui.theme import colour
from capri_workbench.gui.widgets import button, column, fit_to_screen, label, row, set_tone

# Worst first.
_TONES = {"fault": "error", "warning": "warning", "note": "quiet", "ok": "good"}


class DiagnoseDialog(QDialog):
    _found = Signal(object, object)

    def __init__(self, session: Session, parent: QWidget, checks: tuple[Check, ...] = CHECKS) -> None:
        super().__init__(parent)
        self.setWindowTitle("Diagnose")
        fit_to_screen(self, 900, 640)
        self._session, self._checks = session, checks
        self.findings: list[Finding] = []
        self.status = label(wrap=False)
        self.table = QTextBrowser(openLinks=False)
        self.table.setAccessibleName("Findings")
        self.work = Work()
        self.work.failed.connect(self._ended)
        self.again = button("Check &again", self.start)
        self.copy = button("&Copy", self._copy)
        buttons = row(self.again, self.copy, self.status, self.work, None, button("Close", self.reject))
        layout = column(self.table, buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        self._found.connect(self._add, Qt.ConnectionType.QueuedConnection)

    def start(self) -> None:
        workspace = self._session.workspace
        definition = "" if workspace.names_its_definition else str(workspace.definition.path)
        situation, checks, round_ = Situation(str(workspace.ini), definition), self._checks, object()

        def run(ticket: Ticket) -> None:
            for done, findings in enumerate(examine(situation, ticket.stop, checks), 1):
                ticket.report(done / (len(checks) + 1))
                self._found.emit(round_, findings)

        self._round, self._ini, self.findings = round_, Path(situation.ini), []
        self.table.clear()
        self.status.clear()
        self.again.setEnabled(False)
        self.work.start("Checking…", run, lambda _: self._ended(summary(self.findings)))

    def _add(self, round_: object, findings: list[Finding]) -> None:
        if round_ is self._round:
            self.findings += findings
            worst_first = sorted(self.findings, key=lambda finding: list(_TONES).index(finding.status))
            scrolled = self.table.verticalScrollBar().value()
            self.table.setHtml(f'<table cellpadding="4">{"".join(map(_table_row, worst_first))}</table>')
            self.table.verticalScrollBar().setValue(scrolled)

    def _ended(self, outcome: str) -> None:
        self.status.setText(outcome)
        set_tone(self.status, "error" if has_fault(self.findings) else "")
        self.again.setEnabled(True)

    def _copy(self) -> None:
        lines = [about(), "", *map(as_text, self.findings), "", self.status.text() or "Not finished."]
        QApplication.clipboard().setText(without_secrets("\n".join(lines), self._ini))

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # Minimising is spontaneous.
            self.work.stop()


def _table_row(finding: Finding) -> str:
    status = "OK" if finding.status == "ok" else finding.status.capitalize()
    remedy = finding.advice and f"<br><i>{escape(finding.advice)}</i>"
    detail = escape(finding.detail).replace("\n", "<br>")
    tone = colour(_TONES[finding.status]).name()
    return (
        f'<tr><td style="color: {tone}; white-space: pre"><b>{status}</b></td>'
        f'<td style="white-space: pre">{escape(finding.check)}</td><td>{detail}{remedy}</td></tr>'
    )
