"""The explorer's Export menu. The writers load on first use."""

import re
import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QMenu, QProgressDialog, QWidget

from capri_workbench.errors import InputError, explain, explain_os_error
from capri_workbench.explore.table import Table
from capri_workbench.gui import widgets
from capri_workbench.gui.background import LatestResult, fault_text

# Copying runs on the window's thread, and must end before anybody notices.
MAX_COPIED_CELLS = 100_000
_TABLE_FORMATS = {".csv": "CSV", ".xlsx": "Excel workbook", ".parquet": "Parquet"}
_PICTURE_FORMATS = {".png": "PNG", ".svg": "SVG"}


class Picture(Protocol):
    def save_picture(self, path: Path) -> None: ...


class _CancelledError(Exception):
    pass


def copy_table(table: Table, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> bool:
    """Copies these rows and columns, or all, with their labels. If it cannot, it tells the user why."""
    from capri_workbench.explore.export.delimited import clipboard_text
    from capri_workbench.explore.export.view_sheet import view_sheet

    cells = len(table.rows if rows is None else rows) * len(table.columns if columns is None else columns)
    try:
        if cells > MAX_COPIED_CELLS:
            raise InputError(
                f"These are {cells:,} cells, and copying is limited to {MAX_COPIED_CELLS:,}. "
                "Select fewer, or export the table to a file."
            )
        # Excel reads pasted numbers with the system's decimal mark.
        text = clipboard_text(view_sheet(table, rows, columns), QLocale.system().decimalPoint())
    except InputError as error:
        widgets.tell(QApplication.activeWindow(), "Nothing was copied.", str(error))
        return False
    QGuiApplication.clipboard().setText(text)
    return True


def export_menu(
    parent: QWidget, table: Callable[[], Table | None], picture: Callable[[], Picture | None]
) -> "ExportMenu":
    return ExportMenu(parent, table, picture)


class ExportMenu(QMenu):
    """`ended` tells that a table's export is over, whichever way it went."""

    ended = Signal()
    _progressed = Signal(int)

    def __init__(
        self, window: QWidget, table: Callable[[], Table | None], picture: Callable[[], Picture | None]
    ) -> None:
        super().__init__("E&xport", window)
        self._window, self._table, self._picture = window, table, picture
        self._folder = Path.home()
        self._work = LatestResult(self)
        self._work.ready.connect(self._end_writing)
        self._writing: tuple[QProgressDialog, Path] | None = None
        self._table_actions = [self.addAction("&Copy the whole table", self._copy)]
        for ending, name in _TABLE_FORMATS.items():
            self._table_actions.append(self.addAction(f"Table as {name}…", partial(self._save_table, ending)))
        self.addSeparator()
        self._picture_actions = [
            self.addAction(f"Chart or map as {name}…", partial(self._save_picture, ending))
            for ending, name in _PICTURE_FORMATS.items()
        ]
        self.aboutToShow.connect(self._enable)

    def _enable(self) -> None:
        for action in self._table_actions:
            action.setEnabled(self._table() is not None and not self._work.is_busy)
        for action in self._picture_actions:
            action.setEnabled(self._picture() is not None)

    def _copy(self) -> None:
        if (table := self._table()) is not None and copy_table(table):
            self._say("The table is on the clipboard.")

    def _save_picture(self, ending: str) -> None:
        if (picture := self._picture()) is None or not (path := self._ask_for_path(ending, _PICTURE_FORMATS)):
            return
        try:
            picture.save_picture(path)
        except (InputError, OSError) as error:
            widgets.tell(self._window, "The picture was not saved.", explain(error))
        else:
            self._say(f"Saved {path}.")

    def _save_table(self, ending: str) -> None:
        table = self._table()
        if table is None or self._work.is_busy or not (path := self._ask_for_path(ending, _TABLE_FORMATS)):
            return
        stop = threading.Event()
        dialog = QProgressDialog("Writing the table…", "Cancel", 0, 100, self._window, minimumDuration=300)
        dialog.setWindowTitle("Export")
        dialog.canceled.connect(stop.set)
        self._progressed.connect(dialog.setValue, Qt.ConnectionType.QueuedConnection)
        dialog.setValue(0)
        self._writing = dialog, path
        self._work.request(partial(self._write, table, path, stop))

    def _write(self, table: Table, path: Path, stop: threading.Event) -> str:
        """Runs on a worker thread."""
        from capri_workbench.explore.export.saving import save_sheet
        from capri_workbench.explore.export.view_sheet import view_sheet

        def progress(share: float) -> None:
            if stop.is_set():
                raise _CancelledError
            self._progressed.emit(int(99 * share))

        return save_sheet(view_sheet(table), path, progress)

    def _end_writing(self, outcome: object) -> None:
        assert self._writing is not None
        dialog, path = self._writing
        self._progressed.disconnect(dialog.setValue)
        dialog.reset()
        dialog.deleteLater()
        if isinstance(outcome, _CancelledError):
            self._say("The export was cancelled.")
        elif isinstance(outcome, OSError):
            advice = "Close the file in other programs, or choose another place."
            widgets.tell(self._window, "The table was not saved.", f"{explain_os_error(outcome)}. {advice}")
        elif isinstance(outcome, Exception):
            widgets.tell(self._window, "The table was not saved.", fault_text(outcome))
        else:
            self._say(f"Saved {path}. {outcome}")
        self.ended.emit()

    def _ask_for_path(self, ending: str, formats: dict[str, str]) -> Path | None:
        table = self._table()
        stem = re.sub(r"[^\w-]+", "_", table.title if table else "").strip("_")[:60] or "view"
        proposal, kind = str(self._folder / f"{stem}{ending}"), f"{formats[ending]} (*{ending})"
        name, _ = QFileDialog.getSaveFileName(self._window, "Export", proposal, kind)
        if not name:
            return None
        path = Path(name)
        self._folder = path.parent
        if path.suffix.lower() in formats:
            return path
        # The dialog asked about replacing the name as typed, and no other.
        path = Path(name + ending)
        if path.exists() and not widgets.ask(self._window, "The file exists.", str(path), "Replace"):
            return None
        return path

    def _say(self, message: str) -> None:
        if isinstance(self._window, QMainWindow):
            self._window.statusBar().showMessage(message.strip())
