"""The result folder's tree, and the files that are open."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QDir, QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import QAbstractItemView, QFileSystemModel, QTreeView, QWidget

from capri_workbench.gui import widgets

_SELECT_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


class FilesPanel(QWidget):
    """Both signals carry a list of paths."""

    open_wanted = Signal(list)
    add_wanted = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._folder = Path()
        self._revealed: list[Path] = []
        self.files = QFileSystemModel(self, nameFilterDisables=False)
        self.files.setFilter(QDir.Filter.AllDirs | QDir.Filter.Files | QDir.Filter.NoDotAndDotDot)
        self.files.setNameFilters(["*.gdx"])
        self.files.directoryLoaded.connect(self._follow_revealed)
        self.tree = QTreeView(headerHidden=True, uniformRowHeights=True, indentation=14)
        self.tree.setAccessibleName("Result files")
        self.tree.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.tree.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.tree.setModel(self.files)
        for column in range(1, self.files.columnCount()):
            self.tree.hideColumn(column)
        self.tree.activated.connect(self._activate)
        self.tree.selectionModel().selectionChanged.connect(self._enable_buttons)
        self._place = widgets.label(tone="quiet")
        self.open_button = widgets.button("Open", lambda: self.open_wanted.emit(self._selected()))
        self.add_button = widgets.button("Add as scenario", lambda: self.add_wanted.emit(self._selected()))
        layout = widgets.column(self._place, self.tree, widgets.row(self.open_button, self.add_button))
        layout.setContentsMargins(6, 2, 0, 4)
        self.setLayout(layout)
        self._enable_buttons()

    def show_folder(self, folder: Path) -> None:
        self._folder = folder
        exists = folder.is_dir()
        self._place.setText(
            f"Folder: {folder.name}" if exists else f'The folder "{folder.name}" does not exist yet.'
        )
        # Without a root, the tree would show the whole disk.
        shown = folder if exists else next(parent for parent in (*folder.parents, Path()) if parent.is_dir())
        self.tree.setRootIndex(self.files.setRootPath(str(shown)))

    def reveal(self, files: Mapping[str, Path]) -> None:
        self.show_folder(self._folder)  # The first job may have made it meanwhile.
        self.tree.clearSelection()
        self._revealed = [path for path in files.values() if path.is_relative_to(self._folder)]
        for path in self._revealed:
            index = self.files.index(str(path))
            self.tree.selectionModel().select(index, _SELECT_ROW)
            self.tree.scrollTo(index)

    def _follow_revealed(self, folder: str) -> None:
        """A folder is listed and sorted in the background, which moves its rows."""
        if self._revealed and self._revealed[-1].parent == Path(folder):
            path = str(self._revealed.pop())
            self._revealed = []
            QTimer.singleShot(50, self, lambda: self.tree.scrollTo(self.files.index(path)))

    def _selected(self) -> list[Path]:
        rows = self.tree.selectionModel().selectedIndexes()
        paths = (self.files.filePath(row) for row in rows if not self.files.isDir(row))
        return [Path(path) for path in dict.fromkeys(paths)]

    def _activate(self, index: QModelIndex) -> None:
        if not self.files.isDir(index):
            self.open_wanted.emit(self._selected() or [Path(self.files.filePath(index))])

    def _enable_buttons(self) -> None:
        for each in (self.open_button, self.add_button):
            each.setEnabled(bool(self._selected()))
