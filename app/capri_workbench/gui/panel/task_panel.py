"""The selected task: its name, its help, and its settings on tabs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from capri_workbench.definition.controls import Control
from capri_workbench.gui.panel.tab_page import SettingRow, TabPage
from capri_workbench.gui.widgets import button, column, label, row
from capri_workbench.settings.values import TaskValues


class TaskPanel(QWidget):
    changed = Signal()

    def __init__(self, values: TaskValues) -> None:
        super().__init__()
        self.values = values
        task = values.task
        self.reset_all = button("Reset all", self._reset_all)
        self.reset_all.setToolTip("Put every setting of this task back to its default")
        self.notice = label(tone="warning")
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Settings")
        self._pages = [TabPage(tab, values) for tab in task.tabs]
        for page in self._pages:
            self.tabs.addTab(page, "")
            page.changed.connect(self._changed)
        self.tabs.currentChanged.connect(self._refresh_page)
        layout = column(row(label(task.name, "title", wrap=False), None, self.reset_all))
        if task.help:
            layout.addWidget(label(task.help, "quiet"))
        layout.addWidget(self.notice)
        layout.addWidget(self.tabs if task.tabs else label("This task has no settings."), 1)
        self.setLayout(layout)
        self._sought: Control | None = None
        self.refresh()

    def refresh(self) -> None:
        self.notice.hide()
        has_changes = False
        for index, page in enumerate(self._pages):
            settings = [c for c in page.tab.controls if c.id in self.values.task.controls]
            count = sum(not self.values.is_default(control) for control in settings)
            has_changes |= count > 0
            self.tabs.setTabText(index, page.tab.title.replace("&", "&&") + (" •" if count else ""))
            self.tabs.setTabToolTip(index, f"Changed settings: {count}" if count else "")
            self.tabs.setTabVisible(index, any(map(self.values.is_shown, page.tab.controls)))
        self.reset_all.setEnabled(has_changes)
        self._refresh_page()

    def _refresh_page(self) -> None:
        if isinstance(page := self.tabs.currentWidget(), TabPage):
            page.refresh()

    def _changed(self) -> None:
        self.refresh()
        self.changed.emit()

    def _reset_all(self) -> None:
        self.values.typed.clear()
        self._changed()

    def reveal(self, control: Control) -> SettingRow | None:
        """Bring a setting into view. If a condition hides it, say which settings decide that."""
        self._sought = control
        tab = self.values.task.tab_of[control.id]
        self.notice.setVisible(not self.values.is_shown(control))
        if not self.values.is_shown(control):
            terms = (
                term for terms in (*control.show_if.alternatives, *tab.show_if.alternatives) for term in terms
            )
            titles = dict.fromkeys(f'"{self.values.task.controls[term.control_id].title}"' for term in terms)
            self.notice.setText(f'"{control.title}" is hidden now. It depends on {", ".join(titles)}.')
            return None
        page = self._pages[self.values.task.tabs.index(tab)]
        self.tabs.setCurrentWidget(page)
        made = page.rows[control.id]
        assert isinstance(made, SettingRow)
        page.scroll_to(made)
        return made

    def take_focus(self) -> None:
        found = self._sought and self.reveal(self._sought)
        (found or self.tabs).setFocus()

    def forget_search(self) -> None:
        self._sought = None
