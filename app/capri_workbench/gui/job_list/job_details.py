"""What is shown of the selected job: its log and, where it has them, its findings and its convergence."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QTabWidget, QWidget

from capri_workbench.gui.job_list.findings_view import FindingModel
from capri_workbench.gui.job_list.log_view import LogView
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import button, column, label, list_table, row, set_widths
from capri_workbench.jobs.records import Finding, JobRecord
from capri_workbench.report.wording import memory_text

if TYPE_CHECKING:
    from capri_workbench.gui.job_list.convergence_plot import ConvergencePlot


def _caption(record: JobRecord) -> str:
    attempt = f"attempt {record.attempts}" if record.attempts > 1 else ""
    facts = (f"Job {record.job.number}", attempt, memory_text(record.peak_bytes), record.machine)
    return " · ".join(filter(None, facts))


class JobDetails(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.log = LogView()
        self._findings = FindingModel()
        self.finding_table = list_table("Errors and non-optimal solves of the selected job")
        self.finding_table.setModel(self._findings)
        set_widths(self.finding_table, (20,))
        self.finding_table.clicked.connect(self._open_finding)
        QShortcut(
            Qt.Key.Key_Return,
            self.finding_table,
            self._open_finding,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        self.convergence: ConvergencePlot | None = None
        self._title = label("Log", wrap=False)
        self._title.setMinimumWidth(60)
        self._open = button("Open &log file", self._open_file)
        self._tabs = QTabWidget(
            tabPosition=QTabWidget.TabPosition.South, documentMode=True, tabBarAutoHide=True
        )
        self._tabs.addTab(self.log, "Log")
        self._tabs.currentChanged.connect(self._name_button)
        self.setLayout(column(row(self._title, None, self._open), self._tabs))

    def refresh(self) -> None:
        record = self.log.record
        self._title.setText(_caption(record) if record else "Log")
        self._open.setEnabled(record is not None and record.log.exists())
        self._show_findings(record.findings if record else [])
        if record and record.tracked and not self.convergence:
            from capri_workbench.gui.job_list.convergence_plot import ConvergencePlot

            self.convergence = ConvergencePlot()
        if self.convergence:
            self.convergence.show_lines(record.tracked if record else {})
            self._offer(self.convergence, "Gap by iteration" if record and record.tracked else "")

    def _show_findings(self, findings: list[Finding]) -> None:
        if findings != self._findings.items:
            self._findings.set_items(findings)
            self._offer(self.finding_table, f"Findings ({len(findings)})" if findings else "")

    def _offer(self, page: QWidget, title: str) -> None:
        """A page comes to the front when it appears. Without a title it goes."""
        index = self._tabs.indexOf(page)
        if not title:
            self._tabs.removeTab(index)
        elif index < 0:
            self._tabs.setCurrentIndex(self._tabs.addTab(page, title))
        else:
            self._tabs.setTabText(index, title)

    def _shows_findings(self) -> bool:
        return self._tabs.currentWidget() is self.finding_table

    def _name_button(self) -> None:
        self._open.setText("Open &listing" if self._shows_findings() else "Open &log file")

    def _open_finding(self) -> None:
        if (index := self.finding_table.currentIndex()).isValid():
            finding = self._findings.items[index.row()]
            self._session.edit_file(Path(finding.file), finding.line)

    def _open_file(self) -> None:
        if self.log.record:
            self._session.edit_file(
                self.log.record.log.with_suffix(".lst" if self._shows_findings() else ".log")
            )
