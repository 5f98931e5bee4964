"""The batch dialog: choose and edit a file, preview its jobs, run them."""

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QCheckBox, QProgressBar, QTabWidget, QWidget

from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.gui.bad_lines import accepts_bad_lines
from capri_workbench.gui.batch_dialog.estimate import EstimateLabel
from capri_workbench.gui.batch_dialog.source_page import SourcePage
from capri_workbench.gui.batch_dialog.tables import PreviewModel
from capri_workbench.gui.job_list.jobs_panel import JobsPanel
from capri_workbench.gui.session import Session
from capri_workbench.gui.theme import icon
from capri_workbench.gui.widgets import (
    PathField,
    button,
    column,
    fit_to_screen,
    holding,
    label,
    list_table,
    row,
    set_tone,
    set_widths,
    tell,
)
from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.records import Run, duration_text
from capri_workbench.names import counted
from capri_workbench.settings.new_workspace import STABILITY_TEST

LAST_FILE_KEY = "lastbatchexecutionfile"
_EXP_FOLDER_KEY = "workbench.exprefdir"
_EXP_FOLDER = "output/documentation"


class BatchDialog(QWidget):
    histogram_wanted = Signal(Run)

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Batch execution")
        fit_to_screen(self, 1080, 660)
        self._session = session
        self.run: Run | None = None
        self._plan: Plan | None = None
        self._wants_start = False
        self.source = SourcePage(session)
        self.source.checked.connect(self._checked)
        self.preview = PreviewModel()
        self.jobs = JobsPanel(session, Qt.Orientation.Vertical)
        self.jobs.refreshed.connect(self._update)
        self.tabs = QTabWidget()
        self.tabs.addTab(holding(column(self.source), 6), "&Text")
        self.tabs.addTab(self._preview_page(), "&Preview")
        self.tabs.addTab(holding(column(self.jobs), 6), "&Jobs")
        self.source.file_bar.opened.connect(self._show_other_file)
        self.status = label(wrap=False)
        self.progress = QProgressBar()
        self.progress.setAccessibleName("Progress of the batch")
        self.compile_only = QCheckBox("Only &compile the GAMS programs")
        self.compile_only.setToolTip("A Python task is imported, and its settings and inputs are checked.")
        self.compile_only.toggled.connect(self._options_changed)
        self.resume = QCheckBox("Res&ume: reuse finished jobs")
        self.resume.setToolTip("Reuse each job of this file's last run that finished and is unchanged.")
        self.estimate = EstimateLabel(session.manager)
        self.exp_and_ref = QCheckBox("&Generate EXP and REF files for HTML documentation")
        self.exp_and_ref.toggled.connect(self._options_changed)
        self.exp_folder = PathField("Folder for the EXP and REF files", lambda: session.workspace.folder)
        self.exp_folder.line.setPlaceholderText(f"Folder (default: {_EXP_FOLDER})")
        self.exp_folder.edited.connect(self._options_changed)
        self._gams_options = holding(row(self.exp_and_ref, self.exp_folder))
        self.start_button = button("&Start batch execution", self.start)
        self.start_button.setIcon(icon("start", "good"))
        self.stop_later = button("Stop &after current job", lambda: self._stop(at_once=False))
        self.stop_now = button("Stop no&w", lambda: self._stop(at_once=True))
        self.stop_now.setIcon(icon("stop", "error"))
        self.histogram = button("Show &histogram", lambda: self.histogram_wanted.emit(self.run))
        self.histogram.setIcon(icon("histogram"))
        self.report = button("Open HTML &report", self._open_report)
        self.report.setIcon(icon("report"))
        buttons = row(self.start_button, self.stop_later, self.stop_now, None, self.histogram, self.report)
        options = row(self.compile_only, self.resume, None, self.status, self.estimate)
        options.setSpacing(16)
        layout = column(self.source.file_bar, self.tabs, self._gams_options, options, self.progress, buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        session.workspace_changed.connect(self._open_last_file)
        self._open_last_file()

    def _preview_page(self) -> QWidget:
        table = list_table("Planned jobs")
        table.setModel(self.preview)
        set_widths(table, (5, 5, 6, 50))
        table.activated.connect(self._go_to_job)
        hint = "Stages run in turn, and the jobs of one stage overlap. Double-click a job to see its line."
        return holding(column(table, label(hint, "quiet")), 6)

    def _open_last_file(self) -> None:
        workspace, document = self._session.workspace, self.source.file_bar.document
        paths = (find_path(workspace.folder, name) for name in (workspace.get(LAST_FILE_KEY), STABILITY_TEST))
        path = next((path for path in paths if path.is_file()), None)
        if path and not (document and document.path.is_relative_to(workspace.folder)):
            self.source.file_bar.open(path)
        self._gams_options.setVisible(any(task.language == "gams" for task in workspace.definition.tasks))
        self.exp_folder.line.setText(workspace.get(_EXP_FOLDER_KEY))
        self._options_changed()
        self._update()

    def _show_other_file(self) -> None:
        """The jobs of the last run would pass for those of the file that was chosen since."""
        document = self.source.file_bar.document
        is_other = self.run and document and str(document.path) != self.run.plan.source.file
        if is_other and self.tabs.currentIndex() == 2:
            self.tabs.setCurrentIndex(0)

    def _go_to_job(self, index: QModelIndex) -> None:
        step = self.preview.items[index.row()].step
        self.tabs.setCurrentIndex(0)
        self.source.go_to(step.file, step.line)

    def _options_changed(self) -> None:
        folder = find_path(self._session.workspace.folder, self.exp_folder.line.text().strip() or _EXP_FOLDER)
        self.exp_folder.setEnabled(self.exp_and_ref.isChecked())
        self.source.compile_only = self.compile_only.isChecked()
        self.source.documentation = folder if self.exp_and_ref.isChecked() else None
        self.source.check()

    def start(self) -> None:
        """Check the text as it is now, and then run it."""
        self.source.file_bar.follow_disk()
        self._wants_start = True
        self.source.check()
        self._update()

    def _checked(self, plan: Plan | None) -> None:
        self._plan = plan
        self.estimate.show_plan(plan)
        self.preview.set_items(plan.jobs if plan else [])
        self.tabs.setTabText(1, f"&Preview ({counted(len(self.preview.items), 'job')})")
        if self._wants_start:
            self._wants_start = False
            self._launch(plan)
        self._update()

    def _launch(self, plan: Plan | None) -> None:
        if plan is None or plan.bad_lines:
            self.tabs.setCurrentIndex(0)
        if plan is None:
            return tell(self, "The batch cannot run.", str(self.source.faults.items[0]))
        if plan.bad_lines and not accepts_bad_lines(self, plan):
            return None
        try:
            self.run = self._session.start(plan, self.resume.isChecked())
        except InputError as error:
            return tell(self, "The batch cannot run.", str(error))
        self._session.save(
            {
                LAST_FILE_KEY: self.source.file_bar.files.currentText(),
                _EXP_FOLDER_KEY: self.exp_folder.line.text().strip() or None,
            }
        )
        self.jobs.clear_ended()
        self.jobs.add_run(self.run)
        return self.tabs.setCurrentIndex(2)

    def _open_report(self) -> None:
        if self.run:
            self._session.show_file(self.run.report)

    def _stop(self, at_once: bool) -> None:
        if self.run:
            manager = self._session.manager
            (manager.stop if at_once else manager.stop_after_current)(self.run)

    def _update(self) -> None:
        run = self.run
        is_running = run is not None and not run.has_ended
        self.start_button.setEnabled(
            bool(self.source.file_bar.document) and not (is_running or self._wants_start)
        )
        self.stop_later.setEnabled(is_running)
        self.stop_now.setEnabled(is_running)
        self.report.setEnabled(run is not None)
        self.histogram.setEnabled(run is not None and run.has_published)
        self.progress.setVisible(run is not None)
        if run:
            self.progress.setRange(0, len(run.records))
            self.progress.setValue(run.counts.total())
            self.progress.setFormat(f"{run.tally()} · {duration_text(run.seconds)}{self.jobs.time_left}")
        faults = self.source.faults.items
        errors = sum(fault.severity == "error" for fault in faults)
        found = (
            f"{counted(errors, 'error')}, {counted(len(faults) - errors, 'warning')}"
            if faults
            else "no faults"
        )
        self.status.setText(
            f"Checked: {counted(len(self.preview.items), 'job')}, {found}" if self._plan or faults else ""
        )
        set_tone(self.status, "error" if errors else "warning" if faults else "quiet")

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.source.file_bar.follow_disk()

    def closeEvent(self, event: QCloseEvent) -> None:
        """A running batch goes on, and shows in the main window."""
        event.setAccepted(self.source.file_bar.may_leave())
