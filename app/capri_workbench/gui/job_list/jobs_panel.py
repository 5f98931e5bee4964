"""The job list, beside the log of the selected job."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QMenu, QSplitter, QWidget

from capri_workbench.gui.job_list.job_details import JobDetails
from capri_workbench.gui.job_list.job_model import JobModel, ProgressDelegate
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import button, column, holding, label, list_table, row, set_widths
from capri_workbench.jobs.records import JobRecord, Run, State
from capri_workbench.report.wording import rough_time

_REFRESH_MILLISECONDS = 150
# An estimate goes through every job.
_SECONDS_BETWEEN_ESTIMATES = 2


class JobsPanel(QSplitter):
    """Follows the newest running job, or the first failure, until the user picks a job."""

    refreshed = Signal()
    results_wanted = Signal(Path)

    def __init__(self, session: Session, orientation: Qt.Orientation, *more_buttons: QWidget) -> None:
        super().__init__(orientation, childrenCollapsible=False)
        self._session = session
        self.model = JobModel()
        self.table = list_table("Jobs")
        self.table.setModel(self.model)
        self.table.setItemDelegateForColumn(JobModel.HEADINGS.index("Progress"), ProgressDelegate(self))
        set_widths(self.table, (4, 44, 7, 7, 8, 3))
        self.table.selectionModel().currentRowChanged.connect(self._picked)
        self.details = JobDetails(session)
        self.log = self.details.log
        self.summary = label("No jobs yet", wrap=False)
        self.summary.setMinimumWidth(100)
        self.fault = label(tone="warning")
        self.time_left = ""
        self._next_estimate = 0.0
        self.kill = button("&Kill job", self._kill)
        self.explore = button("E&xplore", self._explore)
        self.explore.setToolTip("Open the selected job's result in the explorer")
        self.table.doubleClicked.connect(self.explore.click)
        head = row(self.summary, None, self.explore, self.kill, *more_buttons)
        self.addWidget(holding(column(head, self.fault, self.table)))
        self.addWidget(self.details)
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
        self._next_estimate = 0.0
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
        self._summarise(runs[-1] if runs else None)
        if all(run.has_ended for run in runs):
            self._timer.stop()
        self._update_buttons()
        self.refreshed.emit()

    def _summarise(self, run: Run | None) -> None:
        if run is None or run.has_ended:
            self.time_left = ""
        elif time.monotonic() >= self._next_estimate:
            seconds = run.seconds_left(self._processors_of(run))
            self.time_left = "" if seconds is None else f" · about {rough_time(seconds)} left"
            self._next_estimate = time.monotonic() + _SECONDS_BETWEEN_ESTIMATES
        self.summary.setText(f"{run.plan.title}: {run.tally()}{self.time_left}" if run else "No jobs yet")
        self.fault.setText(" ".join(filter(None, (r.fault or r.obstacle for r in self.model.runs))))
        self.fault.setVisible(bool(self.fault.text()))

    def _processors_of(self, run: Run) -> int:
        """A cluster's size shows in what runs on it."""
        if run.cluster is None:
            return self._session.manager.processors
        return max(1, sum(record.threads for record in run.records if record.state is State.RUNNING))

    def _update_buttons(self) -> None:
        record = self.log.record
        self.kill.setEnabled(record is not None and not record.state.has_ended)
        self.explore.setEnabled(bool(self._results()))
        self.details.refresh()

    def _results(self) -> list[Path]:
        record = self.log.record
        if record is None or not record.state.went_well or record.job.step.compile_only:
            return []
        files = (*record.job.writes, *record.job.updates)
        return [Path(file.path) for file in files if file.key.endswith(".gdx") and not file.is_pattern]

    def _explore(self) -> None:
        results = [path for path in self._results() if path.is_file()] or self._results()[:1]
        if len(results) == 1:
            self.results_wanted.emit(results[0])
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for path in results:
            menu.addAction(path.name.replace("&", "&&"), partial(self.results_wanted.emit, path))
        menu.popup(self.explore.mapToGlobal(self.explore.rect().bottomLeft()))

    def _kill(self) -> None:
        if self.log.record:
            self._session.manager.kill(self.log.record)
