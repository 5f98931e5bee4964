"""The window that shows a stability test's histogram, or compares two files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from capri_workbench import files
from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.gui.stability.banner import ERROR, Banner
from capri_workbench.gui.stability.child_process import ChildProcess
from capri_workbench.gui.stability.export import save_png
from capri_workbench.gui.stability.results_panel import ResultsPanel
from capri_workbench.gui.widgets import fit_to_screen
from capri_workbench.names import shortened
from capri_workbench.stability.comparison_list import read_list
from capri_workbench.stability.histogram import Comparison

_NAME = "Stability viewer"
_EMPTY = (
    "<h3>No comparisons to show</h3>"
    "<p>Run the batch file <b>stability_test.txt</b>, and then choose <b>Open list</b>.<br>"
    "Its list is <b>stability/all_comparisons.txt</b> in the result folder.</p>"
    "<p>Or choose <b>Compare two GDX files</b> to see how far any two results differ.</p>"
)
_GDX_FILES = "GDX files (*.gdx *.GDX);;All files (*)"


class StabilityViewer(QWidget):
    reproduction_wanted = Signal(object)

    def __init__(self, start_folder: Path, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._folder = start_folder
        self._running: ChildProcess | None = None
        self._title = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._open_button = self._button("&Open list…", self._choose_list, "Ctrl+O")
        self._compare_button = self._button("&Compare two GDX files…", self._choose_files, "Ctrl+G")
        self._csv_button = self._button("Export CS&V…", self._export_csv, "Ctrl+S")
        self._png_button = self._button("Export &PNG…", self._export_png, "Ctrl+Shift+S")
        self._progress_row = QWidget(visible=False)
        self._progress_text = QLabel(textFormat=Qt.TextFormat.PlainText)
        self._progress = QProgressBar()
        self._cancel_button = self._button("C&ancel", self._stop, "Esc")
        self._error = Banner(ERROR)
        self._results = ResultsPanel()
        self._results.verdicts.reproduction_wanted.connect(self.reproduction_wanted)
        self._pages = QStackedWidget()
        self._lay_out()
        QShortcut(QKeySequence.StandardKey.Close, self).activated.connect(self.close)
        fit_to_screen(self, 1235, 684)
        self.show_comparisons([], "")

    def show_comparisons(self, comparisons: Sequence[Comparison], title: str) -> None:
        self._stop()
        self._error.say("")
        self._title.setText(title)
        self.setWindowTitle(f"{title} – {_NAME}" if title else _NAME)
        self._results.show_comparisons(list(comparisons))
        self._pages.setCurrentIndex(1 if comparisons else 0)
        self._csv_button.setEnabled(bool(comparisons))
        self._png_button.setEnabled(bool(comparisons))

    def open_list(self, path: Path) -> None:
        """Show a cumulative list of comparisons. A fault shows in the window, above what was there."""
        try:
            self.show_comparisons(read_list(Path(path)), Path(path).name)
        except InputError as error:
            self._error.say(str(error))

    def compare_files(self, first: Path, second: Path) -> None:
        """Start comparing all symbols of two files or folders, and return at once."""
        self._stop()
        self._error.say("")
        title = f"{Path(second).name} against {Path(first).name}"
        self._progress_text.setText(f"Comparing {shortened(title)}")
        self._progress.setRange(0, 0)
        self._progress_row.show()
        self._running = running = ChildProcess(self)
        running.progressed.connect(self._show_progress)
        running.succeeded.connect(partial(self._show_outcome, title))
        running.failed.connect(self._show_failure)
        running.start("capri_workbench.stability.child", [str(first), str(second)])

    def closeEvent(self, event: QCloseEvent) -> None:
        self._stop()
        self._results.stop()
        super().closeEvent(event)

    def _button(self, text: str, action: Callable[[], None], keys: str) -> QPushButton:
        button = QPushButton(text, autoDefault=True)
        button.setToolTip(keys)
        button.clicked.connect(action)
        # A shortcut of the button's own would replace its Alt key.
        QShortcut(QKeySequence(keys), button).activated.connect(button.click)
        return button

    def _lay_out(self) -> None:
        font = self._title.font()
        font.setBold(True)
        self._title.setFont(font)
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        top = QHBoxLayout()
        top.addWidget(self._title, 1)
        for button in (self._open_button, self._compare_button, self._csv_button, self._png_button):
            top.addWidget(button)
        progress = QHBoxLayout(self._progress_row)
        progress.setContentsMargins(0, 0, 0, 0)
        for part in (self._progress_text, self._progress, self._cancel_button):
            progress.addWidget(part)
        self._pages.addWidget(QLabel(_EMPTY, alignment=Qt.AlignmentFlag.AlignCenter))
        self._pages.addWidget(self._results)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self._progress_row)
        layout.addWidget(self._error)
        layout.addWidget(self._pages, 1)

    def _show_progress(self, share: float) -> None:
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * share))

    def _show_outcome(self, title: str, message: dict[str, Any]) -> None:
        if comparisons := [Comparison.from_json(entry) for entry in message["comparisons"]]:
            self.show_comparisons(comparisons, title)
        else:
            self._show_failure("Neither file holds a symbol, so there is nothing to compare.")

    def _show_failure(self, message: str) -> None:
        self._stop()
        self._error.say(message)

    def _stop(self) -> None:
        if self._running:
            self._running.cancel()
            self._running = None
        self._progress_row.hide()

    def _choose_list(self) -> None:
        if path := self._choose("Open a list of comparisons", "Lists of comparisons (*.txt);;All files (*)"):
            self.open_list(path)

    def _choose_files(self) -> None:
        first = self._choose("First file: the reference", _GDX_FILES)
        if first and (second := self._choose(f"Second file: to compare with {first.name}", _GDX_FILES)):
            self.compare_files(first, second)

    def _choose(self, caption: str, kinds: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self, caption, str(self._folder), kinds)
        if not name:
            return None
        self._folder = Path(name).parent
        return Path(name)

    def _export_csv(self) -> None:
        self._export("table", "csv", lambda path: files.write_bytes(path, self._results.shown_csv()))

    def _export_png(self) -> None:
        self._results.details.setCurrentWidget(self._results.chart)  # A hidden chart has no size yet.
        self._export("chart", "png", lambda path: save_png(path, self._results.chart, self._title.text()))

    def _export(self, what: str, extension: str, save: Callable[[Path], None]) -> None:
        proposal, kind = (
            self._folder / f"stability_{what}.{extension}",
            f"{extension.upper()} (*.{extension})",
        )
        name, _ = QFileDialog.getSaveFileName(self, f"Export the {what}", str(proposal), kind)
        if not name:
            return
        path, completed = Path(name), Path(f"{name}.{extension}")
        try:
            # The dialog asked about replacing the name as typed, and no other.
            save(path if path.suffix or completed.exists() else completed)
        except OSError as error:
            advice = "Close the file in other programs, or choose another place."
            self._error.say(f"The {what} was not saved. {explain_os_error(error)}. {advice}")
        else:
            self._error.say("")
