"""The explorer's window. It assembles the panels around one exploration."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QDockWidget, QFileDialog, QMainWindow, QMenu, QTabWidget, QWidget

from capri_workbench.explore.as_python import as_python
from capri_workbench.gui import widgets
from capri_workbench.gui.explorer import exporting
from capri_workbench.gui.explorer.companions import Companions
from capri_workbench.gui.explorer.exploration import Exploration
from capri_workbench.gui.explorer.files_panel import FilesPanel
from capri_workbench.gui.explorer.symbols_panel import SymbolsPanel
from capri_workbench.gui.explorer.table_page import TablePage
from capri_workbench.gui.explorer.view_bar import ViewBar
from capri_workbench.gui.explorer.views_panel import ViewsPanel
from capri_workbench.gui.session import Session
from capri_workbench.gui.stability.banner import ERROR, WARNING, Banner
from capri_workbench.gui.widgets import fit_to_screen
from capri_workbench.names import counted

_LEFT, _BOTTOM = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea


class Explorer(QMainWindow):
    load_wanted = Signal(Path)

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._session = session
        self.exploration = exploration = Exploration(session, self)
        self.files, self.symbols, self.views = FilesPanel(), SymbolsPanel(), ViewsPanel(session)
        self.bar, self.page = ViewBar(exploration), TablePage(exploration)
        self.companions = Companions(session, exploration, self)
        self.trouble, self.warning = Banner(ERROR), Banner(WARNING)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.page, "Table")
        self.tabs.addTab(self.companions.chart, "Chart")
        self.tabs.addTab(self.companions.map, "Map")
        self.tabs.addTab(self.companions.provenance, "How it was made")
        centre = widgets.column(self.trouble, self.bar, self.warning, self.tabs)
        centre.setStretch(3, 1)
        self.setCentralWidget(widgets.holding(centre, 6))
        self.statusBar().addPermanentWidget(exploration.work)
        self._add_docks()
        self._add_menus()
        self._connect()
        self.setAcceptDrops(True)
        fit_to_screen(self, 1320, 820)
        self._show_workspace()
        self._show_files()
        self._show_table()

    def open_files(self, paths: Iterable[Path]) -> None:
        """Several files are shown side by side, as scenarios."""
        self.exploration.open_files([Path(path) for path in paths])

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_local_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)  # After a move, the sender would delete the file.
        event.accept()
        adds = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        (self.exploration.add_files if adds else self.open_files)(_local_files(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.exploration.work.stop()
        self.console_dock.hide()
        if console := self.companions.console.panel:
            console.shut_down()
        super().closeEvent(event)

    def _add_docks(self) -> None:
        self.setCorner(Qt.Corner.BottomLeftCorner, _LEFT)
        self._docks = [
            self._dock("Results", self.files, _LEFT),
            self._dock("Symbols", self.symbols, _LEFT),
            self._dock("Views", self.views, _LEFT),
        ]
        self.resizeDocks(
            self._docks[:1], [self.fontMetrics().averageCharWidth() * 54], Qt.Orientation.Horizontal
        )
        self.console_dock = self._dock("Python console", self.companions.console, _BOTTOM)
        self.console_dock.setMinimumHeight(self.fontMetrics().height() * 13)
        self.console_dock.hide()
        self.console_dock.toggleViewAction().setShortcut("Ctrl+J")

    def _dock(self, title: str, panel: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setWidget(panel)
        self.addDockWidget(area, dock)
        return dock

    def _add_menus(self) -> None:
        exploration, keys = self.exploration, QKeySequence.StandardKey
        file = self.menuBar().addMenu("&File")
        file.addAction("&Open…", keys.Open, lambda: self.open_files(self._pick_files()))
        file.addAction("&Add scenarios…", "Ctrl+Shift+O", lambda: exploration.add_files(self._pick_files()))
        self.remove_menu = file.addMenu("Re&move scenario")
        reload = file.addAction("&Reload", "F5", exploration.reload)
        file.addAction("Show another &folder…", self._pick_folder)
        file.addSeparator()
        file.addAction("&Close", keys.Close, self.close)
        view = self.menuBar().addMenu("&View")
        self._back = view.addAction("&Undo change of view", keys.Undo, exploration.undo)
        self._view_actions = [
            view.addAction("S&wap rows and columns", "Ctrl+T", self.bar.swap),
            view.addAction("&Default layout", exploration.reset),
            view.addAction("&Save view…", keys.Save, self._save_view),
            view.addAction("Copy as &Python", "Ctrl+Shift+C", self._copy_as_python),
        ]
        self._file_actions = [reload, self.remove_menu.menuAction()]
        view.addSeparator()
        view.addActions([dock.toggleViewAction() for dock in (*self._docks, self.console_dock)])
        self.export_menu: QMenu = exporting.export_menu(
            self, lambda: exploration.table, lambda: self.companions.picture(self.tabs.currentWidget())
        )
        self.menuBar().addMenu(self.export_menu)
        self.page.grid.addAction(self._view_actions[-1])
        console = widgets.button("Python console", self.console_dock.toggleViewAction().trigger)
        console.setFlat(True)
        self.tabs.setCornerWidget(console)

    def _connect(self) -> None:
        exploration = self.exploration
        self._session.workspace_changed.connect(self._show_workspace)
        self.files.open_wanted.connect(self.open_files)
        self.files.add_wanted.connect(exploration.add_files)
        self.symbols.chosen.connect(exploration.show_symbol)
        self.views.chosen.connect(exploration.show_view)
        self.views.save_wanted.connect(self._save_view)
        self.views.trouble.connect(self.trouble.say)
        self.companions.load_wanted.connect(self.load_wanted)
        exploration.trouble.connect(self.trouble.say)
        exploration.files_changed.connect(self._show_files)
        exploration.table_changed.connect(self._show_table)

    def _show_workspace(self) -> None:
        self._folder = self._session.workspace.setup().results
        self.files.show_folder(self._folder)
        self.views.reload()
        self.exploration.reload()

    def _show_files(self) -> None:
        files = self.exploration.files
        names = [path.name for path in files.values()] if len(files) == 1 else list(files)
        self.setWindowTitle(" – ".join(filter(None, [", ".join(names), "Result explorer"])))
        self.symbols.show_symbols(self.exploration.symbols)
        self.files.reveal(files)
        self.remove_menu.clear()
        for name in files:
            self.remove_menu.addAction(name.replace("&", "&&"), partial(self.exploration.remove_file, name))
        for action in self._file_actions:
            action.setEnabled(bool(files))

    def _show_table(self) -> None:
        table, source = self.exploration.table, self.exploration.source
        for each in self._view_actions:
            each.setEnabled(table is not None)
        self.views.save_button.setEnabled(table is not None)
        self.warning.say(table.warning if table else "")
        self._back.setEnabled(self.exploration.can_undo)
        self.symbols.mark(table.view.symbol if table else "")
        self.statusBar().clearMessage()
        if table and source:
            rows, columns = table.shape
            shape = f"{counted(rows, 'row')} × {counted(columns, 'column')}"
            self.statusBar().showMessage(f"{shape}, from {counted(source.size, 'record')}")

    def _pick_files(self) -> list[Path]:
        start = next((path.parent for path in self.exploration.files.values()), self._folder)
        picked, _ = QFileDialog.getOpenFileNames(
            self, "Open results", str(start), "GDX files (*.gdx);;All files (*)"
        )
        return [Path(path) for path in picked]

    def _pick_folder(self) -> None:
        if picked := QFileDialog.getExistingDirectory(self, "Show a folder of results", str(self._folder)):
            self._folder = Path(picked)
            self.files.show_folder(self._folder)

    def _save_view(self) -> None:
        if table := self.exploration.table:
            self.views.save(table.view)

    def _copy_as_python(self) -> None:
        if table := self.exploration.table:
            workspace = self._session.workspace
            definition = None if workspace.names_its_definition else workspace.definition.path
            code = as_python(self.exploration.files, table.view, workspace.ini, definition)
            QGuiApplication.clipboard().setText(code)
            self.statusBar().showMessage("The code that rebuilds this view is on the clipboard.")


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
