"""What the windows share: the open workspace, each task's values, and the job manager."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, QTimer, QUrl, Signal
from PySide6.QtGui import QDesktopServices

from capri_workbench.definition.model import Task
from capri_workbench.errors import InputError, explain
from capri_workbench.jobs.manager import JobManager
from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.records import Run
from capri_workbench.report.live import LiveReport
from capri_workbench.settings.cluster import read_cluster
from capri_workbench.settings.editor import editor_arguments
from capri_workbench.settings.general import EDITOR_ARGUMENTS_KEY
from capri_workbench.settings.setup import find_program
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace

_SAVE_DELAY_MILLISECONDS = 1500
# The report of thousands of jobs takes longer, and is finished while the window goes on.
_SECONDS_FOR_A_REPORT = 0.1


class Session(QObject):
    workspace_changed = Signal()
    trouble = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.manager = JobManager(workspace.processors, parent=self)
        self.manager.run_ended.connect(self._run_ended)
        self._values: dict[Task, TaskValues] = {}
        # The model's task that the main window showed last, which a new study starts from.
        self.shown_task: Task | None = None
        self._reports: dict[Run, LiveReport] = {}
        self._saver = QTimer(self, singleShot=True, interval=_SAVE_DELAY_MILLISECONDS)
        self._saver.timeout.connect(self.save)

    def values(self, task: Task) -> TaskValues:
        if task not in self._values:
            self._values[task] = self.workspace.saved_values(task)
        return self._values[task]

    def save_soon(self) -> None:
        self._saver.start()

    def save(self, general: Mapping[str, str | None] | None = None) -> bool:
        """Store the tasks' values, and these general settings, in the ini file. False if that fails."""
        self._saver.stop()
        changes = dict(general or {})
        for values in self._values.values():
            changes |= self.workspace.value_changes(values)
        try:
            self.workspace.save(changes)
        except (OSError, InputError) as error:
            self.trouble.emit(f"The settings could not be saved: {explain(error)}")
            return False
        return True

    def switch_to(self, workspace: Workspace) -> None:
        """Running jobs go on as they were planned."""
        self.manager.set_processors(workspace.processors)
        self.workspace, self._values = workspace, {}
        self.workspace_changed.emit()

    def start(self, plan: Plan, resume: bool = False) -> Run:
        run = Run(plan, resume=resume, cluster=read_cluster(self.workspace))
        try:
            self.manager.start(run)
        except InputError:
            with suppress(OSError):
                run.folder.rmdir()
            raise
        self._reports[run] = LiveReport(run, patience=_SECONDS_FOR_A_REPORT)
        return run

    def _run_ended(self, run: Run) -> None:
        if self._reports[run].is_open:
            QTimer.singleShot(100, self, lambda: self._run_ended(run))
        elif fault := self._reports.pop(run).fault:
            self.trouble.emit(fault)

    def close(self) -> None:
        """Stop every job, and wait for the reports."""
        self.manager.close()
        for run, report in self._reports.items():
            if run.has_ended:
                report.wait()

    def show_file(self, path: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            self.trouble.emit(f"No program could open {path}.")

    def edit_file(self, path: Path, line: int = 1) -> None:
        """Open a text file in the configured editor, or else in the system's."""
        editor = self.workspace.get("editor")
        if not editor:
            return self.show_file(path)
        program = find_program(self.workspace.folder, editor)
        arguments = editor_arguments(program, self.workspace.get(EDITOR_ARGUMENTS_KEY), path, line)
        started, _ = QProcess.startDetached(str(program), arguments)
        if not started:
            self.trouble.emit(f"The editor {editor} cannot start. Correct it under Settings > Edit settings.")
        return None
