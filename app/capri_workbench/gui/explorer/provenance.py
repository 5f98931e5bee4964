"""Shows how each open result was made."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTreeWidget, QTreeWidgetItem, QWidget

from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import button, column, label, row
from capri_workbench.jobs.provenance import Provenance, read_provenance


class ProvenancePanel(QWidget):
    load_wanted = Signal(Path)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.choice = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setAccessibleName("Result")
        self.load = button("Load meta information from older task", self._load)
        self.load.setToolTip("Put these settings back in the task's panel")
        self.message = label(tone="quiet")
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAlternatingRowColors(True)
        self.tree.setAccessibleName("How the result was made")
        self.setLayout(column(row(self.choice, None, self.load), self.message, self.tree))
        self._reader = LatestResult(self)
        self._reader.ready.connect(self._show)
        self.choice.currentIndexChanged.connect(self._read)
        self._read()

    def show_files(self, files: Mapping[str, Path]) -> None:
        self.choice.clear()
        for name, path in files.items():
            self.choice.addItem(name, str(path))

    def _load(self) -> None:
        self.load_wanted.emit(Path(self.choice.currentData()))

    def _read(self) -> None:
        self.tree.clear()
        self.load.setEnabled(False)
        path = self.choice.currentData()
        self._say("Reading…" if path else "No result is open.")
        if path:
            self._reader.request(lambda: read_provenance(Path(path)))

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _show(self, made: Provenance | Exception) -> None:
        if not self.choice.count():
            return
        if isinstance(made, Exception):
            self._say(fault_text(made))
            return
        is_known = self._session.workspace.definition.task(made.task) is not None
        self.load.setEnabled(is_known)
        self._say("" if is_known else f'This workspace has no task "{made.task}".')
        settings = made.settings.items()
        self._add("Run", {"Task": made.task, **made.facts}.items())
        self._add("Changed settings", [entry for entry in settings if entry[0] in made.changed])
        self._add("Settings at their defaults", [e for e in settings if e[0] not in made.changed], False)
        self._add("Versions", made.versions.items())
        self._add(f"Inputs ({len(made.inputs)})", [(Path(path).name, path) for path in made.inputs], False)
        self.tree.setColumnWidth(0, self.fontMetrics().horizontalAdvance("x" * 44))

    def _add(self, title: str, entries: Iterable[tuple[str, str]], is_open: bool = True) -> None:
        if children := [QTreeWidgetItem(list(entry)) for entry in entries]:
            group = QTreeWidgetItem(self.tree, [title])
            font = group.font(0)
            font.setBold(True)
            group.setFont(0, font)
            group.addChildren(children)
            group.setExpanded(is_open)
