"""The history window: past runs, their jobs, and how two of them differ."""

from functools import partial

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QSplitter, QWidget

from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.history.details import RunDetails
from capri_workbench.gui.history.restarter import Restarter
from capri_workbench.gui.history.tables import RunModel
from capri_workbench.gui.session import Session
from capri_workbench.gui.theme import icon
from capri_workbench.gui.widgets import (
    button,
    column,
    fit_to_screen,
    label,
    list_table,
    row,
    set_tone,
    set_widths,
    tell,
)
from capri_workbench.jobs.journal.reading import PastRun, past_runs

# Another workbench may be writing to the same journal.
_REFRESH_MILLISECONDS = 3000


class HistoryWindow(QWidget):
    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("History")
        fit_to_screen(self, 1120, 660)
        self._session = session
        self.runs = RunModel()
        self.table = list_table("Past runs")
        self.table.setModel(self.runs)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        set_widths(self.table, (4, 20, 32, 11, 9, 36))
        self.table.selectionModel().selectionChanged.connect(self._update)
        self.details = RunDetails(session)
        self.status = label("Reading the journal…", "quiet")
        self.resume = button("Res&ume", lambda: self._restart(resume=True))
        self.again = button("&Start again", lambda: self._restart(resume=False))
        self.again.setIcon(icon("start", "good"))
        self.again.setToolTip("Run every job anew, with this run's batch text or settings")
        self.report = button("Open HTML &report", self._open_report)
        self.report.setIcon(icon("report"))
        self.table.doubleClicked.connect(self.report.click)
        self._lay_out()
        self._restarter = Restarter(session, self)
        self._restarter.finished.connect(self._restarted)
        self._reader = LatestResult(self)
        self._reader.ready.connect(self._show_runs)
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._read_if_idle)
        session.workspace_changed.connect(self._workspace_changed)
        session.manager.run_ended.connect(self._read)
        self._update()

    def _lay_out(self) -> None:
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.table)
        splitter.addWidget(self.details)
        splitter.setSizes([400, 600])
        head = row(self.status, self.resume, self.again, self.report)
        head.setStretch(0, 1)
        layout = column(head, splitter)
        layout.setStretch(1, 1)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)

    def _selected(self) -> list[PastRun]:
        """The earliest first."""
        rows = {index.row() for index in self.table.selectionModel().selectedRows()}
        return [self.runs.items[place] for place in sorted(rows, reverse=True)]

    def _workspace_changed(self) -> None:
        self.runs.set_items([])
        self._update()
        self._read()

    def _read(self) -> None:
        if self.isVisible():
            self._reader.request(partial(past_runs, self._session.workspace.folder))

    def _read_if_idle(self) -> None:
        if not self._reader.is_busy:
            self._read()

    def _show_runs(self, runs: list[PastRun] | Exception) -> None:
        set_tone(self.status, "error" if isinstance(runs, Exception) else "quiet")
        if isinstance(runs, Exception):
            self.status.setText(fault_text(runs))
            return
        hint = "Select two runs, with Ctrl, to see how their settings differ."
        self.status.setText(hint if runs else "Nothing has run in this workspace yet.")
        if runs != self.runs.items:
            chosen = {run.id for run in self._selected()} or {run.id for run in runs[:1]}
            self.runs.update_items(runs)
            selection, flags = self.table.selectionModel(), QItemSelectionModel.SelectionFlag
            with QSignalBlocker(selection):
                for place in [place for place, run in enumerate(runs) if run.id in chosen]:
                    selection.select(self.runs.index(place, 0), flags.Select | flags.Rows)
            self._update()

    def _update(self) -> None:
        selected = self._selected()
        run = selected[0] if len(selected) == 1 else None
        may_start = run is not None and run.state != "running" and not self._restarter.is_busy
        self.report.setEnabled(run is not None)
        self.again.setEnabled(may_start)
        self.resume.setEnabled(may_start and run is not None and run.is_latest)
        self.resume.setToolTip(
            "Only the latest run of a batch file or task can be resumed"
            if run and not run.is_latest
            else "Reuse each finished job that is unchanged, and run the others"
        )
        self.details.show_runs(selected)

    def _restart(self, resume: bool) -> None:
        self._restarter.start(self._selected()[0], resume)
        if self._restarter.is_busy:
            self.status.setText("Checking the jobs…")
        self._update()

    def _restarted(self, has_started: bool) -> None:
        if has_started:
            self.table.clearSelection()
            self.runs.set_items([])
        self._update()
        self._read()

    def _open_report(self) -> None:
        report = self._selected()[0].report
        if report.is_file():
            self._session.show_file(report)
        else:
            tell(self, "This run's report is no longer there.", str(report))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._timer.start()
        self._read()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._timer.stop()
