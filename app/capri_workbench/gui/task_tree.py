"""Worksteps and their tasks, with the search box."""

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from capri_workbench.definition.controls import Control
from capri_workbench.definition.model import Definition, Task
from capri_workbench.definition.search import search
from capri_workbench.gui.models import tooltip
from capri_workbench.gui.widgets import column, label

_TARGET = Qt.ItemDataRole.UserRole


class TaskTree(QWidget):
    # A task, and one of its controls or None.
    chosen = Signal(object, object)
    activated = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._definition: Definition | None = None
        self._targets: list[tuple[QTreeWidgetItem, Task, Control | None]] = []
        self._task: Task | None = None
        self.search = QLineEdit(placeholderText="Search tasks and settings (Ctrl+F)", clearButtonEnabled=True)
        self.search.setAccessibleName("Search tasks and settings")
        self.search.textChanged.connect(self._fill)
        self.search.installEventFilter(self)
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(12)
        self.tree.setRootIsDecorated(False)
        self.tree.setItemsExpandable(False)
        self.tree.setObjectName("tasks")
        self.tree.setAccessibleName("Worksteps and tasks")
        self.tree.currentItemChanged.connect(self._current_changed)
        self.tree.itemActivated.connect(lambda: self.activated.emit())
        self._nothing = label("No task or setting has these words.", "quiet")
        self.setLayout(column(self.search, self._nothing, self.tree))

    def show_definition(self, definition: Definition, task: Task) -> None:
        self._definition, self._task = definition, task
        self.search.clear()
        self._fill()
        self.chosen.emit(task, None)

    def select(self, task: Task) -> None:
        self.search.clear()
        self.tree.setCurrentItem(next(item for item, known, _ in self._targets if known is task))

    def _fill(self) -> None:
        if self._definition is None:
            return
        with QSignalBlocker(self.tree):
            self.tree.clear()
            self._targets = []
            worksteps: dict[str, QTreeWidgetItem] = {}
            for task, controls in search(self._definition, self.search.text()):
                if task.workstep not in worksteps:
                    worksteps[task.workstep] = self._workstep_item(task.workstep)
                item = self._add(worksteps[task.workstep], task.name, task, None)
                for control in controls:
                    self._add(item, control.caption, task, control)
                if task is self._task:
                    self.tree.setCurrentItem(item)
            self.tree.expandAll()
        self._nothing.setVisible(not self._targets)

    def _workstep_item(self, name: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.tree, [name])
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        font = item.font(0)
        font.setBold(True)
        item.setFont(0, font)
        return item

    def _add(
        self, parent: QTreeWidgetItem, text: str, task: Task, control: Control | None
    ) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent, [text])
        item.setToolTip(0, tooltip(f"{text}\n{(control or task).help}".strip()))
        item.setData(0, _TARGET, len(self._targets))
        if control:
            font = item.font(0)
            font.setItalic(True)
            item.setFont(0, font)
        self._targets.append((item, task, control))
        return item

    def _current_changed(self, item: QTreeWidgetItem | None) -> None:
        if item and item.data(0, _TARGET) is not None:
            _, self._task, control = self._targets[item.data(0, _TARGET)]
            self.chosen.emit(self._task, control)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter in the search box goes to the first match, and Down into the list."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._targets):
            return False
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down):
            return False
        first, task, _ = self._targets[0]
        is_named = all(word in task.name.lower() for word in self.search.text().lower().split())
        self.tree.setCurrentItem(first if is_named or not first.childCount() else self._targets[1][0])
        if event.key() == Qt.Key.Key_Down:
            self.tree.setFocus()
        else:
            self.activated.emit()
        return True
