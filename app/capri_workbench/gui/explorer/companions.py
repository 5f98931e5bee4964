"""The panels that follow the table: chart, map, provenance and console. Each loads when first seen."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from capri_workbench.gui.explorer.exploration import Exploration
from capri_workbench.gui.explorer.on_demand import OnDemand
from capri_workbench.gui.explorer.provenance import ProvenancePanel
from capri_workbench.gui.session import Session

if TYPE_CHECKING:
    from capri_workbench.gui.explorer.charts.panel import ChartPanel
    from capri_workbench.gui.explorer.console.panel import ConsolePanel
    from capri_workbench.gui.explorer.maps.panel import MapPanel


class Companions(QObject):
    load_wanted = Signal(Path)

    def __init__(self, session: Session, exploration: Exploration, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._exploration = session, exploration
        self.chart = OnDemand(self._make_chart, self._give_table)
        self.map = OnDemand(self._make_map, self._give_table)
        self.console = OnDemand(self._make_console, self._give_view)
        self.provenance = OnDemand(self._make_provenance, lambda panel: panel.show_files(exploration.files))
        exploration.files_changed.connect(self.provenance.refresh)
        for place in (self.chart, self.map, self.console):
            exploration.table_changed.connect(place.refresh)

    def picture(self, tab: QWidget) -> "ChartPanel | MapPanel | None":
        """The chart or the map, if it is this tab."""
        if self._exploration.table is None:
            return None
        return self.chart.panel if tab is self.chart else self.map.panel if tab is self.map else None

    def _give_table(self, panel: "ChartPanel | MapPanel") -> None:
        table = self._exploration.table
        panel.setVisible(table is not None)
        if table is not None:
            panel.show_table(table)

    def _give_view(self, panel: "ConsolePanel") -> None:
        if (table := self._exploration.table) is not None:
            panel.show_view(self._exploration.files, table.view)

    def _make_chart(self) -> "ChartPanel":
        from capri_workbench.gui.explorer.charts.panel import ChartPanel

        return ChartPanel()

    def _make_map(self) -> "MapPanel":
        from capri_workbench.gui.explorer.maps.panel import MapPanel

        return MapPanel(self._session)

    def _make_console(self) -> "ConsolePanel":
        from capri_workbench.gui.explorer.console.panel import ConsolePanel

        return ConsolePanel(self._session)

    def _make_provenance(self) -> ProvenancePanel:
        panel = ProvenancePanel(self._session)
        panel.load_wanted.connect(self.load_wanted)
        return panel
