"""One tab of a task's settings."""

from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QToolButton, QVBoxLayout, QWidget

from capri_workbench.definition import controls
from capri_workbench.definition.controls import Control, Heading
from capri_workbench.definition.model import Tab
from capri_workbench.definition.table import Table
from capri_workbench.gui.models import tooltip
from capri_workbench.gui.panel import editors
from capri_workbench.gui.panel.multi_choice import MultiChoiceEditor
from capri_workbench.gui.panel.table_editor import TableEditor
from capri_workbench.gui.theme import icon
from capri_workbench.gui.widgets import column, label, row, set_tone
from capri_workbench.names import shortened
from capri_workbench.settings.values import TaskValues

EDITORS: dict[type[Control], type[editors.Editor[Any]]] = {
    controls.Flag: editors.FlagEditor,
    controls.Number: editors.NumberEditor,
    controls.Text: editors.TextEditor,
    controls.Choice: editors.ChoiceEditor,
    controls.MultiChoice: MultiChoiceEditor,
    controls.ChoicePerRow: editors.ChoicePerRowEditor,
    controls.File: editors.PathEditor,
    controls.Folder: editors.PathEditor,
    Table: TableEditor,
}
_TITLE_CHARACTERS = 34
_ROWS_AT_ONCE = 8


class SettingRow(QWidget):
    """A control's title, editor, help, fault and reset button."""

    changed = Signal()

    def __init__(self, control: Control, values: TaskValues) -> None:
        super().__init__()
        self._control, self._values = control, values
        self.title = label(control.caption)
        self.title.setToolTip(tooltip(f"In a batch file: {control.title}"))
        self.title.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * _TITLE_CHARACTERS))
        self.title.setContentsMargins(0, 3, 0, 0)
        self.editor = EDITORS[type(control)](control, values)
        self.editor.setMinimumHeight(self.fontMetrics().height() + 8)
        self.editor.edited.connect(self._edited)
        self.fault = label(tone="error")
        self.reset = QToolButton(autoRaise=True)
        self.reset.setAccessibleName(f"Reset {control.title}")
        self.reset.setIcon(icon("reset", "link"))
        self.reset.clicked.connect(self._reset)
        policy = self.reset.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.reset.setSizePolicy(policy)
        body = column(self.editor, self.fault, *([label(control.help, "quiet")] if control.help else []))
        body.setSpacing(2)
        layout = row(self.title, self.reset)
        layout.addLayout(body, 1)
        for widget in (self.title, self.reset):
            layout.setAlignment(widget, Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self.setFocusProxy(self.editor)

    def _edited(self, text: str) -> None:
        self._values.typed[self._control.id] = text.strip()
        self.changed.emit()

    def _reset(self) -> None:
        self._values.typed.pop(self._control.id, None)
        self.editor.setFocus()
        self.changed.emit()

    def refresh(self) -> None:
        control, values = self._control, self._values
        is_locked = "disable" in (control.access, values.task.tab_of[control.id].access)
        self.setEnabled(values.holds(control.enable_if) and not is_locked)
        self.editor.show_value(values.text(control))
        is_changed = not values.is_default(control)
        set_tone(self.title, "changed" if is_changed else "")
        self.reset.setVisible(is_changed)
        self.reset.setToolTip(
            tooltip(f"Reset to the default: {shortened(control.initial(values)) or '(empty)'}")
        )
        fault = values.fault(control).removeprefix(f'"{control.title}": ') if self.isEnabled() else ""
        # GGIG's defaults are used as they are, so a fault in one only warns.
        set_tone(self.fault, "warning" if control.ggig_rules and control.id not in values.typed else "error")
        if isinstance(control, Table):
            fault = fault or control.misfit(values.text(control), values)
        fault = fault or next(
            filter(None, (values.options(source).fault for source in control.sources())), ""
        )
        self.fault.setText(fault[:1].upper() + fault[1:])
        self.fault.setVisible(bool(fault))


class TabPage(QScrollArea):
    """Makes a row only when it first shows, so that a task with hundreds of controls opens at once."""

    changed = Signal()

    def __init__(self, tab: Tab, values: TaskValues) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tab, self._values = tab, values
        self.rows: dict[str, QWidget] = {}
        self._later = QTimer(self, singleShot=True, interval=40)
        self._later.timeout.connect(self.refresh)
        self._content = QWidget()
        self._layout = QVBoxLayout(self._content)
        self._layout.setSpacing(8)
        self._layout.setContentsMargins(12, 10, 12, 10)
        self._layout.addStretch(1)
        self.setWidget(self._content)
        self._content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self, whole: bool = False) -> None:
        """Unless `whole`, a screenful of new rows is made now, and the rest right after it is painted."""
        if not (whole or self.isVisible()):
            return
        allowed = len(self.tab.controls) if whole else _ROWS_AT_ONCE
        position, has_new_rows = 0, False
        shown = [c for c in self.tab.controls if c.access != "hide" and self._values.holds(c.show_if)]
        # A heading with nothing under it says nothing.
        while shown and isinstance(shown[-1], Heading):
            shown.pop()
        for control in self.tab.controls:
            is_shown = control in shown
            if is_shown and control.id not in self.rows and not allowed:
                self._later.start()
            elif is_shown and control.id not in self.rows:
                allowed -= 1
                self.rows[control.id] = self._make_row(control)
                self._layout.insertWidget(position, self.rows[control.id])
                has_new_rows = True
            if made := self.rows.get(control.id):
                position += 1
                if is_shown and isinstance(made, SettingRow):
                    made.refresh()
                made.setVisible(is_shown)
        if has_new_rows:
            self._order_focus()

    def _make_row(self, control: Control) -> QWidget:
        if isinstance(control, Heading):
            return label(control.caption, "heading")
        made = SettingRow(control, self._values)
        made.changed.connect(self.changed)
        return made

    def _order_focus(self) -> None:
        """Tab follows the order in which widgets were made, and a row can be made late."""
        previous: QWidget | None = None
        for control in self.tab.controls:
            if isinstance(made := self.rows.get(control.id), SettingRow):
                for widget in (*made.editor.findChildren(QWidget), made.reset):
                    is_stop = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
                    if is_stop and widget.window() is self.window():
                        if previous:
                            QWidget.setTabOrder(previous, widget)
                        previous = widget

    def scroll_to(self, made: QWidget) -> None:
        # New rows have their places only after the next layout pass.
        QTimer.singleShot(0, made, lambda: self.ensureWidgetVisible(made, 0, 60))
