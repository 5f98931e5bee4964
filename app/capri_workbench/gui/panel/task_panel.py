"""The selected task: its name, its help, and its settings on tabs."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QTabWidget, QToolButton, QWidget

from capri_workbench.definition.controls import Control
from capri_workbench.gui.panel.tab_page import SettingRow, TabPage
from capri_workbench.gui.widgets import button, column, label, row
from capri_workbench.names import shortened
from capri_workbench.settings.values import TaskValues

_TABS_THAT_FIT = 6


class TaskPanel(QWidget):
    changed = Signal()
    study_wanted = Signal()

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
        if len(task.tabs) > _TABS_THAT_FIT:
            self.tabs.setCornerWidget(self._tab_menu())
        head = row(label(task.name, "title", wrap=False), None, self.reset_all)
        self._layout = layout = column(head)
        if task.subject:
            self.opener = button("Open in the study window", self.study_wanted.emit)
            head.insertWidget(2, self.opener)
        if task.help:
            layout.addWidget(label(task.help, "quiet"))
        layout.addWidget(self.notice)
        layout.addWidget(self.tabs if task.tabs else label("This task has no settings."), 1)
        self.setLayout(layout)
        self._sought: Control | None = None
        self.refresh()
        if values.outdated:
            names = shortened(", ".join(values.outdated), 200)
            self.tell([f"These saved values no longer fit, so their defaults are used: {names}."])

    def _tab_menu(self) -> QToolButton:
        menu = QMenu(self)

        def fill() -> None:
            menu.clear()
            for index in filter(self.tabs.isTabVisible, range(self.tabs.count())):
                menu.addAction(self.tabs.tabText(index), partial(self.tabs.setCurrentIndex, index))

        menu.aboutToShow.connect(fill)
        opener = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setText("All tabs  ")
        opener.setMenu(menu)
        return opener

    def add_row(self, part: QWidget) -> None:
        self._layout.addWidget(part)

    def tell(self, warnings: list[str]) -> None:
        more = [f"The report has {len(warnings) - 2} more warnings."] if len(warnings) > 2 else []
        self.notice.setText("\n".join([*warnings[:2], *more]))
        self.notice.setVisible(bool(warnings))

    def refresh(self) -> None:
        has_changes = False
        for index, page in enumerate(self._pages):
            settings = [c for c in page.tab.controls if c.id in self.values.task.controls]
            count = sum(not self.values.is_default(control) for control in settings)
            has_changes |= count > 0
            self.tabs.setTabText(index, page.tab.title.replace("&", "&&") + (" •" if count else ""))
            self.tabs.setTabToolTip(index, f"Changed settings: {count}" if count else "")
            offered = (
                control for control in page.tab.controls if "hide" not in (control.access, page.tab.access)
            )
            self.tabs.setTabVisible(index, any(map(self.values.is_shown, offered)))
        self.reset_all.setEnabled(has_changes)
        self._refresh_page()

    def _refresh_page(self) -> None:
        if isinstance(page := self.tabs.currentWidget(), TabPage):
            page.refresh()

    def _changed(self) -> None:
        self.notice.hide()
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
            deciders = [*control.show_if.control_ids, *tab.show_if.control_ids]
            known = self.values.task.controls
            titles = dict.fromkeys(f'"{known[key].caption}"' for key in deciders if key in known)
            self.notice.setText(f'"{control.caption}" is hidden now. It depends on {", ".join(titles)}.')
            return None
        page = self._pages[self.values.task.tabs.index(tab)]
        self.tabs.setCurrentWidget(page)
        page.refresh(whole=True)
        made = page.rows.get(control.id)
        if not isinstance(made, SettingRow):  # The user's level does not see it.
            return None
        page.scroll_to(made)
        return made

    def take_focus(self) -> None:
        found = self._sought and self.reveal(self._sought)
        (found or self.tabs).setFocus()

    def forget_search(self) -> None:
        self._sought = None
