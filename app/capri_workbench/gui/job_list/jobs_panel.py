"""The job list, beside the log of the selected job."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from capri_workbench.gui.job_list.findings_view import FindingModel
from capri_workbench.gui.job_list.job_model import JobModel, ProgressDelegate
from capri_workbench.gui.job_list.log_view import LogView
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import button, column, holding, label, list_table, row, set_widths
from capri_workbench.jobs.records import Finding, JobRecord, Run, State

_REFRESH_MILLISECONDS = 150


class JobsPanel(QSplitter):
    """Follows the newest running job, or the first failure, until the user picks a job."""

    refreshed = Signal()

    def __init__(self, session: Session, orientation: Qt.Orientation, *more_buttons: QWidget) -> None:
        super().__init__(orientation, childrenCollapsible=False)
        self._session = session
        self.model = JobModel()
        self.table = list_table("Jobs")
        self.table.setModel(self.model)
        self.table.setItemDelegateForColumn(JobModel.HEADINGS.index("Progress"), ProgressDelegate(self))
        set_widths(self.table, (4, 44, 7, 7, 8, 3))
        self.table.selectionModel().currentRowChanged.connect(self._picked)
        self.log = LogView()
        self.open_log = button("Open &log file", self._open_log)
        self.findings = FindingModel()
        self.finding_table = list_table("Errors and non-optimal solves of the selected job")
        self.finding_table.setModel(self.findings)
        set_widths(self.finding_table, (20,))
        self.finding_table.clicked.connect(self._open_finding)
        QShortcut(
            Qt.Key.Key_Return,
            self.finding_table,
            self._open_finding,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        self._details = QTabWidget(
            tabPosition=QTabWidget.TabPosition.South, documentMode=True, tabBarAutoHide=True
        )
        self._details.addTab(self.log, "Log")
        self._details.currentChanged.connect(
            lambda tab: self.open_log.setText("Open &listing" if tab == 1 else "Open &log file")
        )
        self.summary = label("No jobs yet", wrap=False)
        self.kill = button("&Kill job", self._kill)
        self._log_title = label("Log", wrap=False)
        self._log_title.setMinimumWidth(60)
        self.addWidget(holding(column(row(self.summary, None, self.kill, *more_buttons), self.table)))
        self.addWidget(holding(column(row(self._log_title, None, self.open_log), self._details)))
        self.setHandleWidth(8)
        self.setSizes([660, 340] if orientation == Qt.Orientation.Horizontal else [500, 500])
        self._followed: JobRecord | None = None
        self._follows = True
        self._is_moving = False
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._refresh)
        session.manager.job_changed.connect(self._job_changed)
        session.manager.run_ended.connect(self._refresh)
        self._refresh()

    def add_run(self, run: Run) -> None:
        self.model.add_run(run)
        self._follows, self._followed = True, run.records[0]
        self._timer.start()
        self._refresh()

    def clear_ended(self) -> None:
        self.model.keep_runs([run for run in self.model.runs if not run.has_ended])
        self._follows, self._followed = True, None
        self.log.show_job(None)
        self._refresh()

    def _job_changed(self, record: JobRecord) -> None:
        shows_failure = self._followed and self._followed.state is State.FAILED
        if (
            record.state in (State.RUNNING, State.FAILED)
            and not shows_failure
            and record.run in self.model.runs
        ):
            self._followed = record

    def _picked(self) -> None:
        index = self.table.currentIndex()
        self._follows = self._follows and self._is_moving
        self.log.show_job(self.model.items[index.row()] if index.isValid() else None)
        self._update_buttons()

    def _refresh(self) -> None:
        if self._follows and self._followed and (place := self.model.row_of(self._followed)) is not None:
            self._is_moving = True
            self.table.selectRow(place)
            self._is_moving = False
        self.table.viewport().update()
        if self.isVisible() or all(run.has_ended for run in self.model.runs):
            self.log.refresh()
        runs = self.model.runs
        self.summary.setText(f"{runs[-1].plan.title}: {runs[-1].tally()}" if runs else "No jobs yet")
        if all(run.has_ended for run in runs):
            self._timer.stop()
        self._update_buttons()
        self.refreshed.emit()

    def _update_buttons(self) -> None:
        record = self.log.record
        self._show_findings(record.findings if record else [])
        self.kill.setEnabled(record is not None and not record.state.has_ended)
        self.open_log.setEnabled(record is not None and record.log.exists())
        self._log_title.setText(f"Log of job {record.job.number}" if record else "Log")

    def _show_findings(self, findings: list[Finding]) -> None:
        if findings == self.findings.items:
            return
        self.findings.set_items(findings)
        self._details.removeTab(1)
        if findings:
            self._details.addTab(self.finding_table, f"Findings ({len(findings)})")
            self._details.setCurrentIndex(1)

    def _open_finding(self) -> None:
        if (index := self.finding_table.currentIndex()).isValid():
            finding = self.findings.items[index.row()]
            self._session.edit_file(Path(finding.file), finding.line)

    def _kill(self) -> None:
        if self.log.record:
            self._session.manager.kill(self.log.record)

    def _open_log(self) -> None:
        if self.log.record:
            shows_findings = self._details.currentIndex() == 1
            self._session.edit_file(self.log.record.log.with_suffix(".lst" if shows_findings else ".log"))
