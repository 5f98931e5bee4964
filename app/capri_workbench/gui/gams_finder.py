"""The table of installed GAMS versions in the settings dialog."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.models import ListModel
from capri_workbench.gui.widgets import column, label, list_table, set_widths
from capri_workbench.jobs.programs.installations import GamsInstallation, find_gams_programs, probe


class _InstallationModel(ListModel[GamsInstallation]):
    HEADINGS = ("Version", "Licence", "Program")

    def cell(self, item: GamsInstallation, heading: str) -> str:
        return (item.version or "unknown", item.licence, str(item.program))[self.HEADINGS.index(heading)]

    def tone(self, item: GamsInstallation, heading: str) -> str:
        return "" if heading != "Licence" else "good" if item.works else "error"


class GamsFinder(QWidget):
    """Looks when it first shows, in the background."""

    chosen = Signal(str)

    def __init__(self, configured: Path | None) -> None:
        super().__init__()
        self._configured = configured
        self._has_looked = False
        self.model = _InstallationModel()
        self.table = list_table("Installed GAMS versions")
        self.table.setModel(self.model)
        self.table.setFixedHeight(5 * self.table.verticalHeader().defaultSectionSize())
        set_widths(self.table, (8, 38))
        self.table.clicked.connect(self._choose)
        self.table.activated.connect(self._choose)
        self._state = label("Looking for installed GAMS versions…")
        self._search = LatestResult(self)
        self._search.ready.connect(self._show)
        self.setLayout(column(self._state, self.table))

    def showEvent(self, event: QShowEvent) -> None:
        if not self._has_looked:
            self._has_looked, configured = True, self._configured
            self._search.request(lambda: [probe(program) for program in find_gams_programs(configured)])

    def _show(self, found: list[GamsInstallation] | Exception) -> None:
        if isinstance(found, Exception):
            return self._state.setText(f"The search for GAMS failed. {fault_text(found)}")
        self.model.set_items(found)
        return self._state.setText(
            "Installed GAMS versions. Click one to use it." if found else "No GAMS was found."
        )

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(str(self.model.items[index.row()].program))
