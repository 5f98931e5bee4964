"""What the history shows under its list: one run's jobs, or how two runs differ."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.history.tables import DifferenceModel, PastJobModel
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import button, column, label, list_table, row, set_widths
from capri_workbench.jobs.journal.reading import PastRun, past_jobs
from capri_workbench.names import counted
from capri_workbench.report.differences import differences


class RunDetails(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._runs: Sequence[PastRun] = []
        self.title = label()
        self.jobs, self.differences = PastJobModel(), DifferenceModel()
        self.job_table = list_table("Jobs of the selected run")
        self.job_table.setModel(self.jobs)
        set_widths(self.job_table, (5, 36, 10, 8, 13, 3, 9, 12))
        self.job_table.selectionModel().currentRowChanged.connect(self._update_button)
        self._difference_table = list_table("Differences between the selected runs")
        self._difference_table.setModel(self.differences)
        set_widths(self._difference_table, (36, 40, 36))
        self._difference_table.hide()
        self.log = button("Open &log file", self._open_log)
        self.job_table.doubleClicked.connect(self.log.click)
        head = row(self.title, self.log)
        head.setStretch(0, 1)
        self.setLayout(column(head, self.job_table, self._difference_table))
        self._reader = LatestResult(self)
        self._reader.ready.connect(self._show)
        self._update_button()

    def show_runs(self, runs: Sequence[PastRun]) -> None:
        if runs == self._runs:
            return
        if [run.id for run in runs] != [run.id for run in self._runs]:
            self.jobs.set_items([])
            self.differences.set_items([])
            self.title.setText("Reading…")
        self._runs = runs
        self._difference_table.setVisible(len(runs) == 2)
        self.job_table.setVisible(len(runs) != 2)
        self._update_button()
        folder = self._session.workspace.folder
        if len(runs) == 1:
            self._reader.request(partial(past_jobs, folder, runs[0].id))
        else:
            self._reader.request(partial(differences, folder, *runs) if len(runs) == 2 else list)

    def _show(self, found: list[Any] | Exception) -> None:
        if isinstance(found, Exception):
            self.title.setText(fault_text(found))
        elif len(self._runs) == 1:
            self.jobs.update_items(found)
            versions = ", ".join(f"{name} {version}" for name, version in self._runs[0].versions.items())
            self.title.setText(f"Run {self._runs[0].id}: {counted(len(found), 'job')}. Versions: {versions}")
        elif len(self._runs) == 2:
            self.differences.update_items(found)
            verdict = counted(len(found), "difference") if found else "the same jobs and settings"
            self.title.setText(f"Runs {self._runs[0].id} and {self._runs[1].id}: {verdict}")
        else:
            self.title.setText("Select one run, or two." if self._runs else "")
        self._update_button()

    def _update_button(self) -> None:
        index = self.job_table.currentIndex()
        self.log.setEnabled(index.isValid() and self.jobs.items[index.row()].log.is_file())

    def _open_log(self) -> None:
        self._session.edit_file(self.jobs.items[self.job_table.currentIndex().row()].log)
