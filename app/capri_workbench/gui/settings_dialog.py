"""Settings > Edit settings."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from capri_workbench.definition.builder import DEFAULT_LEVEL
from capri_workbench.errors import InputError, explain
from capri_workbench.gui.gams_finder import GamsFinder
from capri_workbench.gui.session import Session
from capri_workbench.gui.theme import THEMES
from capri_workbench.gui.widgets import PathField, button, column, fit_to_screen, holding, label, row, tell
from capri_workbench.names import shortened
from capri_workbench.settings.cluster import EXECUTORS, KINDS, NAMES, cluster_faults, ini_key, names_in_use
from capri_workbench.settings.general import TABS, GeneralSetting, general_fault
from capri_workbench.settings.setup import processor_count

_PATTERNS = {
    "folder": None,
    "existing folder": None,
    "program": "Programs (*)",
    "definition": "Definitions (*.yaml *.yml *.xml)",
    "certificate": "Certificates and keys (*.pem *.crt *.key);;All files (*)",
}


class SettingsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        fit_to_screen(self, 820, 600)
        self._session, self._workspace = session, session.workspace
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        self.faults: dict[str, QLabel] = {}
        self.count_processors = button("&Get the number of processors", self._count_processors)
        self.gams_finder = GamsFinder(self._workspace.setup().gams)
        self.gams_finder.chosen.connect(lambda program: self._fill_in("gamsexe", program))
        self.tabs = QTabWidget()
        self._rows: dict[str, tuple[QFormLayout, int]] = {}
        for title, settings in TABS.items():
            form = QFormLayout(verticalSpacing=10, horizontalSpacing=16)
            form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            for setting in settings:
                self._rows[setting.key] = form, form.rowCount()
                form.addRow(setting.title, self._row(setting))
            below = [self.gams_finder] if any(setting.key == "gamsexe" for setting in settings) else []
            page = QScrollArea(widgetResizable=True)
            page.setFrameShape(QScrollArea.Shape.NoFrame)
            page.setBackgroundRole(QPalette.ColorRole.Base)
            page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            page.setWidget(holding(column(form, *below, None), 14))
            self.tabs.addTab(page, title)
        for name in ("executor", "cluster"):
            choice = self.fields[ini_key(name)]
            assert isinstance(choice, QComboBox)
            choice.currentIndexChanged.connect(self._show_cluster_rows)
        self._show_cluster_rows()
        self._opened_with = {key: self._text(key) for key in self.fields}
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton(
            f"&Save in {self._workspace.ini.name}", QDialogButtonBox.ButtonRole.AcceptRole
        )
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        layout = column(
            self.tabs, label(f"Relative paths start at {self._workspace.folder}", "quiet"), buttons
        )
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)

    def _row(self, setting: GeneralSetting) -> QWidget:
        text = self._workspace.get(setting.key)
        if setting.kind == "cluster" and not text and self._workspace.get(ini_key("scheduler")):
            text = "scheduler"
        field: QLineEdit | QComboBox
        if choices := self._choices(setting):
            field = QComboBox()
            for value, name in choices.items():
                field.addItem(name, value)
            field.setCurrentIndex(max(0, field.findData(text.lower())))
            field.setEnabled(len(choices) > 1)
            line = row(field, None)
        elif setting.kind in _PATTERNS:
            picker = PathField(setting.title, lambda: self._workspace.folder, _PATTERNS[setting.kind])
            picker.line.setText(text)
            field, line = picker.line, row(picker)
        else:
            field = QLineEdit(text)
            line = row(field, self.count_processors) if setting.kind == "processors" else row(field)
        field.setAccessibleName(setting.title)
        self.fields[setting.key], self.faults[setting.key] = field, label(tone="error")
        self.faults[setting.key].hide()
        body = column(
            line, self.faults[setting.key], *([label(setting.help, "quiet")] if setting.help else [])
        )
        body.setSpacing(3)
        return holding(body)

    def _choices(self, setting: GeneralSetting) -> dict[str, str]:
        if setting.kind == "level":
            levels = (
                self._workspace.get(setting.key).lower() or DEFAULT_LEVEL,
                *self._workspace.definition.levels,
            )
            return {level: level.capitalize() for level in levels}
        flag = {"false": "No", "true": "Yes"}
        return {"theme": THEMES, "flag": flag, "executor": EXECUTORS, "cluster": KINDS}.get(setting.kind, {})

    def _cluster_texts(self) -> dict[str, str]:
        return {name: self._text(ini_key(name)) for name in NAMES}

    def _show_cluster_rows(self) -> None:
        used = names_in_use(self._cluster_texts())
        for name in NAMES:
            form, index = self._rows[ini_key(name)]
            form.setRowVisible(index, name in used)

    def _text(self, key: str) -> str:
        field = self.fields[key]
        return str(field.currentData()) if isinstance(field, QComboBox) else field.text().strip()

    def _count_processors(self) -> None:
        self._fill_in("numberofprocessors", str(processor_count()))

    def _fill_in(self, key: str, text: str) -> None:
        field = self.fields[key]
        assert isinstance(field, QLineEdit)
        field.setText(text)

    def _save(self) -> None:
        changes = {key: self._text(key) for key in self.fields if self._text(key) != self._opened_with[key]}
        in_cluster = {}
        if any(ini_key(name) in changes for name in NAMES):
            changes |= {key: self._text(key) for key in (ini_key("executor"), ini_key("cluster"))}
            found = cluster_faults(self._cluster_texts(), self._workspace.folder)
            in_cluster = {ini_key(name): fault for name, fault in found.items()}
        faulty_tabs = []
        for index, settings in enumerate(TABS.values()):
            for setting in settings:
                fault = general_fault(self._workspace, setting, changes.get(setting.key, ""))
                fault = fault or in_cluster.get(setting.key, "")
                self.faults[setting.key].setText(shortened(fault, 500))
                self.faults[setting.key].setVisible(bool(fault))
                faulty_tabs += [index] if fault else []
        if faulty_tabs:
            return self.tabs.setCurrentIndex(faulty_tabs[0])
        try:
            self._session.save()
            self._workspace.save(changes)
            self._session.switch_to(self._workspace.reopened("definition" not in changes))
        except (OSError, InputError) as error:
            return tell(self, "The settings could not be saved.", explain(error))
        return self.accept()
