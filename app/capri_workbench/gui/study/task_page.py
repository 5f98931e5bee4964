"""The task that a study runs, and the settings that all its draws share."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from capri_workbench.definition.controls import Number
from capri_workbench.definition.model import Task
from capri_workbench.gui.panel.editors import ChoiceBox
from capri_workbench.gui.panel.task_panel import TaskPanel
from capri_workbench.gui.session import Session
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.draft import Draft
from capri_workbench.gui.widgets import ask, button, column, label, row
from capri_workbench.names import shortened
from capri_workbench.reading.typed_text import with_decimal_point


def studied_tasks(session: Session) -> list[Task]:
    tasks = session.workspace.definition.tasks
    return [task for task in tasks if task.access == "show" and not task.subject]


def new_draft(session: Session) -> Draft:
    """Of the main window's task, with its settings."""
    tasks = studied_tasks(session)
    task = session.shown_task if session.shown_task in tasks else next(iter(tasks), None)
    return Draft(task=task.name, settings=session.values(task).changed()) if task else Draft()


class TaskPage(QWidget):
    def __init__(self, document: StudyDocument) -> None:
        super().__init__()
        self._document = document
        self.description, self.task = QLineEdit(), ChoiceBox()
        self.take = button("Take the main window's settings", self._take_settings)
        self.drop = button("Remove them", self._drop_unknown)
        self._unknown = label(tone="warning")
        self.panel: TaskPanel | None = None
        form = QFormLayout()
        form.addRow("Description", self.description)
        form.addRow("Task", row(self.task, self.take, None))
        self.description.setAccessibleName("Description")
        self.task.setAccessibleName("Task")
        unknown = row(self._unknown, self.drop)
        unknown.setStretch(0, 1)
        self._layout = column(form, unknown)
        self.setLayout(self._layout)
        self.description.textEdited.connect(self._describe)
        self.task.currentIndexChanged.connect(self._choose_task)
        document.replaced.connect(self.show_task)

    def show_task(self) -> None:
        draft, values = self._document.draft, self._document.task_values()
        self.description.setText(draft.description)
        name = values.task.name if values else draft.task
        with QSignalBlocker(self.task):
            self.task.clear()
            self.task.addItems(
                [*dict.fromkeys([*(t.name for t in studied_tasks(self._document.session)), name])]
            )
            self.task.setCurrentText(name)
        if self.panel:
            self.panel.hide()
            self.panel.deleteLater()
        self.panel = TaskPanel(values) if values else None
        if self.panel:
            self.panel.changed.connect(self._store_settings)
            self._layout.addWidget(self.panel, 1)
        self.take.setEnabled(values is not None)
        unknown = shortened(", ".join(self._unknown_settings()), 200)
        self._unknown.setText(f"The task does not have these settings: {unknown}.")
        for part in (self._unknown, self.drop):
            part.setVisible(bool(unknown))

    def _unknown_settings(self) -> dict[str, str]:
        settings = self._document.draft.settings if self.panel else {}
        return {
            t: text for t, text in settings.items() if self.panel and not self.panel.values.task.control(t)
        }

    def _describe(self, text: str) -> None:
        self._document.draft.description = text.strip()
        self._document.touch()

    def _choose_task(self) -> None:
        self._use(self.task.currentText())

    def _take_settings(self) -> None:
        self._use(self._document.draft.task)

    def _use(self, name: str) -> None:
        session, draft = self._document.session, self._document.draft
        before, task = (session.workspace.definition.task(each) for each in (draft.task, name))
        has_own = before and draft.settings and draft.settings != session.values(before).changed()
        question = "The main window's settings will replace those of this study."
        if task and (not has_own or ask(self, question, "", "Replace them")):
            draft.task = task.name
            # A task that was renamed in the definition keeps its settings.
            draft.settings = session.values(task).changed() if before else draft.settings
            self._document.touch()
        self.show_task()

    def _drop_unknown(self) -> None:
        for title in self._unknown_settings():
            del self._document.draft.settings[title]
        self.show_task()
        self._document.touch()

    def _store_settings(self) -> None:
        assert self.panel
        values = self.panel.values
        for key, text in values.typed.items():
            if isinstance(values.task.controls[key], Number) and "," in text[:-1]:
                values.typed[key] = with_decimal_point(text)
        self.panel.refresh()
        self._document.draft.settings = values.changed() | self._unknown_settings()
        self._document.touch()
