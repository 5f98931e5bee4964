"""The task tree and the selected task's panel, with what can be done to that task."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QStackedWidget

from capri_workbench.batch.planner import plan_one_task
from capri_workbench.batch.writing import batch_text
from capri_workbench.definition.controls import Control
from capri_workbench.definition.model import Task
from capri_workbench.errors import InputError, explain
from capri_workbench.gui.panel.task_panel import TaskPanel
from capri_workbench.gui.session import Session
from capri_workbench.gui.task_tree import TaskTree
from capri_workbench.gui.widgets import tell
from capri_workbench.jobs.older_settings import restore_settings
from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.provenance import read_provenance
from capri_workbench.names import shortened
from capri_workbench.settings.values import TaskValues


class TaskArea(QStackedWidget):
    said = Signal(str)
    # With the study that the panel names, or None.
    study_wanted = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._panels: dict[Task, TaskPanel] = {}
        self.tree = TaskTree()
        self.tree.chosen.connect(self._show)
        self.tree.activated.connect(lambda: self.panel.take_focus())
        session.workspace_changed.connect(self._show_workspace)
        self._show_workspace()

    @property
    def panel(self) -> TaskPanel:
        panel = self.currentWidget()
        assert isinstance(panel, TaskPanel)
        return panel

    def _show_workspace(self) -> None:
        workspace = self._session.workspace
        name = self.panel.values.task.name if self._panels else workspace.get("curtask")
        for panel in self._panels.values():
            self.removeWidget(panel)
            panel.deleteLater()
        self._panels = {}
        definition = workspace.definition
        first_with_choices = next(
            (t for t in definition.tasks if len(t.tabs) > 1 and t.access != "hide" and not t.subject),
            definition.tasks[0],
        )
        self.tree.show_definition(definition, definition.task(name) or first_with_choices)

    def _show(self, task: Task, control: Control | None) -> None:
        if task in self._panels:
            self._panels[task].values.forget_options()
        else:
            self._panels[task] = TaskPanel(self._session.values(task))
            self._panels[task].changed.connect(self._session.save_soon)
            self._panels[task].study_wanted.connect(self._want_study)
            self.addWidget(self._panels[task])
        if not task.subject:
            self._session.shown_task = task
        self.setCurrentWidget(self._panels[task])
        if control:
            self.panel.reveal(control)
        else:
            self.panel.forget_search()

    def reread(self) -> None:
        """Options that come from files may have changed on disk."""
        self.panel.values.forget_options()
        self.panel.refresh()

    def start(self, compile_only: bool) -> None:
        # A table cell that is being edited takes its value when the focus leaves it.
        if self.panel.isAncestorOf(QApplication.focusWidget() or self):
            self.panel.tabs.setFocus()
        values = self.panel.values
        if values.task.access != "show":
            tell(self, f'"{values.task.name}" is not open to your user level.', "The settings can change it.")
            return
        if values.task.subject and not values.faults():
            self._start_study(values.copy(), compile_only)
            return
        try:
            plan = plan_one_task(values, compile_only)
            self._session.start(plan)
            self.panel.tell([warning.message for warning in plan.diagnostics])
        except InputError as error:
            if faulty := next((c for c in values.task.controls.values() if values.fault(c)), None):
                self.panel.reveal(faulty)
            tell(self, f'"{values.task.name}" cannot start.', str(error))

    def _want_study(self) -> None:
        from capri_workbench.sensitivity.running.planning import study_path

        values = self.panel.values
        self.study_wanted.emit(None if values.fault(values.task.controls["study"]) else study_path(values))

    def _start_study(self, values: TaskValues, compile_only: bool) -> None:
        """Its plan holds a design and every draw, which takes too long for the window's thread."""
        from capri_workbench.gui.explorer.work import Work

        def launch(plan: Plan) -> None:
            try:
                self._session.start(plan)
            except InputError as error:
                work.failed.emit(str(error))

        panel = self.panel
        work = panel.findChild(Work) or Work()
        if work.parent() is None:
            work.failed.connect(lambda fault: panel.tell([f"Nothing was started. {shortened(fault, 1500)}"]))
            panel.add_row(work)
        panel.tell([])
        work.start("Planning the draws…", lambda _: plan_one_task(values, compile_only), launch)

    def load_older_task(self, result: Path) -> None:
        """Puts back the settings with which this result was made."""
        definition = self._session.workspace.definition
        try:
            made = read_provenance(result)
            if not (task := definition.task(made.task)):
                raise InputError(definition.unknown_task(made.task), result)
        except (InputError, OSError) as error:
            tell(self, "The settings were not loaded.", explain(error))
            return
        left_out = restore_settings(made, self._session.values(task))
        self._session.save_soon()
        self.tree.select(task)
        self.panel.refresh()
        titles = shortened(", ".join(left_out), 300)
        self.panel.tell([f"These settings of {result.name} were not loaded: {titles}."] if left_out else [])
        self.said.emit(f"The settings of {result.name} are loaded.")

    def copy_as_batch_text(self) -> None:
        QApplication.clipboard().setText(batch_text(self.panel.values))
        self.said.emit("The task is on the clipboard as batch text.")
