"""Chooses the boundaries: the countries that we ship, or a level of the user's file."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QMenu, QPushButton, QWidget

from capri_workbench.errors import InputError
from capri_workbench.explore.maps.boundaries import BOUNDARIES_KEY, Boundaries, read_boundaries
from capri_workbench.files import find_path
from capri_workbench.gui import widgets
from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.session import Session

_USUAL_LEVEL = "NUTS 2"


class BoundaryChoice(QWidget):
    """`trouble` carries why a file was refused, and the empty text once that is over."""

    changed = Signal()
    trouble = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._wanted: Path | None = None
        self.levels: list[Boundaries] = []
        self._reader = LatestResult(self)
        self._reader.ready.connect(self._read)
        self.box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.box.setAccessibleName("Boundaries")
        self.box.addItem("Countries")
        self.box.activated.connect(self.changed)
        self._button = QPushButton("NUTS file", autoDefault=False)
        menu = QMenu(self)
        self.choose_action = menu.addAction("Choose a GeoJSON or TopoJSON file…", self._pick)
        self.forget_action = menu.addAction("Forget the file", self._forget)
        self._button.setMenu(menu)
        self.setLayout(widgets.row(self.box, self._button))
        session.workspace_changed.connect(self.load_remembered)

    @property
    def is_busy(self) -> bool:
        return self._reader.is_busy and self._wanted is not None

    def chosen(self) -> Boundaries | None:
        """None stands for the shipped countries."""
        return self.levels[self.box.currentIndex() - 1] if self.box.currentIndex() else None

    def load_remembered(self) -> None:
        self._load(self._remembered())

    def _remembered(self) -> Path | None:
        workspace = self._session.workspace
        typed = workspace.get(BOUNDARIES_KEY)
        return find_path(workspace.folder, typed) if typed else None

    def _pick(self) -> None:
        picked, _ = QFileDialog.getOpenFileName(
            self,
            "Eurostat's NUTS boundaries",
            str(self._remembered() or self._session.workspace.folder),
            "Boundaries (*.geojson *.topojson *.json);;All files (*)",
        )
        if picked:
            self._load(Path(picked))

    def _forget(self) -> None:
        self._session.save({BOUNDARIES_KEY: None})
        self._load(None)

    def _load(self, path: Path | None) -> None:
        self._wanted = path
        self.forget_action.setEnabled(path is not None)
        self.trouble.emit("")
        if path is None:
            self._offer([])
        else:
            self._reader.request(lambda: read_boundaries(path))
            self.changed.emit()

    def _read(self, result: list[Boundaries] | Exception) -> None:
        if self._wanted is None:
            return
        if isinstance(result, Exception):
            cause = result if isinstance(result, InputError) else f"{self._wanted}: {fault_text(result)}"
            self.trouble.emit(f"The boundaries cannot be used. {cause}")
            self.forget_action.setEnabled(self._remembered() is not None)
            self.changed.emit()
            return
        path, folder = self._wanted, self._session.workspace.folder
        if path != self._remembered():
            kept = path.relative_to(folder) if path.is_relative_to(folder) else path
            self._session.save({BOUNDARIES_KEY: kept.as_posix()})
        self._offer(result)

    def _offer(self, levels: list[Boundaries]) -> None:
        self.levels = levels
        titles = ["Countries", *(level.title for level in levels)]
        self.box.clear()
        self.box.addItems(titles)
        self.box.setCurrentIndex(titles.index(_USUAL_LEVEL) if _USUAL_LEVEL in titles else len(levels))
        self.changed.emit()
