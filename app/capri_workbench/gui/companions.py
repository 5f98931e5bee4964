"""The windows that open beside the main one. Each loads when it is first needed, to keep the start quick."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from capri_workbench.errors import InputError, explain
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import tell
from capri_workbench.jobs.records import Run
from capri_workbench.settings.new_workspace import STABILITY_TEST
from capri_workbench.shipped import shipped

if TYPE_CHECKING:
    from capri_workbench.gui.batch_dialog.dialog import BatchDialog
    from capri_workbench.gui.diagnose import DiagnoseDialog
    from capri_workbench.gui.explorer.window import Explorer
    from capri_workbench.gui.history.window import HistoryWindow
    from capri_workbench.gui.manual.window import ManualWindow
    from capri_workbench.gui.stability.viewer import StabilityViewer
    from capri_workbench.gui.study.window import StudyWindow
    from capri_workbench.stability.explain.model import Source


class Companions(QObject):
    load_wanted = Signal(Path)

    def __init__(self, session: Session, owner: QWidget) -> None:
        super().__init__(owner)
        self._session, self._owner = session, owner
        self.batch: BatchDialog | None = None
        self.viewer: StabilityViewer | None = None
        self.explorer: Explorer | None = None
        self.history: HistoryWindow | None = None
        self.diagnosis: DiagnoseDialog | None = None
        self.manual: ManualWindow | None = None
        self.study: StudyWindow | None = None
        session.manager.run_ended.connect(self._run_ended)

    def show_batch(self) -> "BatchDialog":
        from capri_workbench.gui.batch_dialog.dialog import BatchDialog

        if self.batch is None:
            self.batch = BatchDialog(self._session, self._owner)
            self.batch.jobs.results_wanted.connect(lambda path: self.show_explorer([path]))
            self.batch.histogram_wanted.connect(self.show_histogram)
        _bring_up(self.batch)
        return self.batch

    def show_explorer(self, paths: Sequence[Path] = ()) -> "Explorer":
        from capri_workbench.gui.explorer.window import Explorer

        if self.explorer is None:
            self.explorer = Explorer(self._session, self._owner)
            self.explorer.setWindowFlag(Qt.WindowType.Window)
            self.explorer.load_wanted.connect(self._load_older_task)
        _bring_up(self.explorer)
        if paths:
            self.explorer.open_files(list(paths))
        return self.explorer

    def show_history(self) -> "HistoryWindow":
        from capri_workbench.gui.history.window import HistoryWindow

        if self.history is None:
            self.history = HistoryWindow(self._session, self._owner)
        _bring_up(self.history)
        return self.history

    def show_study(self, path: Path | None = None) -> "StudyWindow":
        from capri_workbench.gui.study.window import StudyWindow

        if self.study is None:
            self.study = StudyWindow(self._session, self._owner)
            self.study.results.results_wanted.connect(lambda table: self.show_explorer([table]))
        _bring_up(self.study)
        if path:
            self.study.show_study(path)
        return self.study

    def show_manual(self, page: str = "") -> None:
        """Without a page, it opens where the reader left it."""
        from capri_workbench.gui.manual.window import ManualWindow

        if self.manual is None:
            # Without a parent it can go behind the window that it explains.
            self.manual, page = ManualWindow(), page or "README.md"
        _bring_up(self.manual)
        if page:
            self.manual.open_page(shipped(page))

    def diagnose(self) -> None:
        from capri_workbench.gui.diagnose import DiagnoseDialog

        if self.diagnosis is None:
            self.diagnosis = DiagnoseDialog(self._session, self._owner)
        if not self.diagnosis.work.is_busy:
            self.diagnosis.start()
        _bring_up(self.diagnosis)

    def _load_older_task(self, result: Path) -> None:
        _bring_up(self._owner)
        self.load_wanted.emit(result)

    def show_settings(self) -> None:
        from capri_workbench.gui.settings_dialog import SettingsDialog

        dialog = SettingsDialog(self._session, self._owner)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _viewer(self) -> "StabilityViewer":
        from capri_workbench.gui.stability.viewer import StabilityViewer

        if self.viewer is None:
            self.viewer = StabilityViewer(self._session.workspace.setup().results, self._owner)
            self.viewer.setWindowFlag(Qt.WindowType.Window)
            self.viewer.reproduction_wanted.connect(self._reproduce)
        _bring_up(self.viewer)
        return self.viewer

    def show_viewer(self) -> None:
        from capri_workbench.stability import find_latest_list

        was_open = self.viewer is not None and self.viewer.isVisible()
        viewer = self._viewer()
        if not was_open and (latest := find_latest_list(self._session.workspace.setup().results)):
            viewer.open_list(latest)

    def show_histogram(self, run: Run) -> None:
        from capri_workbench.report.comparisons import comparisons_of

        self._viewer().show_comparisons(comparisons_of(run.records), run.plan.title)

    def _reproduce(self, source: "Source") -> None:
        """Writes the batch file under a new name, and opens it ready to start."""
        from capri_workbench.stability.explain.reproduction import unused_batch_path, write_reproduction

        path = unused_batch_path(source, self._session.workspace)
        try:
            write_reproduction(source, self._session.workspace, path)
        except (InputError, OSError) as error:
            tell(self.viewer, "The batch file was not written.", explain(error))
        else:
            self.show_batch().source.file_bar.open(path)

    def run_demo(self) -> None:
        dialog = self.show_batch()
        if dialog.source.file_bar.open(self._session.workspace.folder / STABILITY_TEST):
            dialog.compile_only.setChecked(False)
            dialog.resume.setChecked(False)
            dialog.start()

    def _run_ended(self, run: Run) -> None:
        if run.went_well and any("histogram" in record.published for record in run.records):
            self.show_histogram(run)

    def may_close(self) -> bool:
        return all(window is None or window.close() for window in (self.batch, self.study))

    def close(self) -> None:
        for window in (self.viewer, self.explorer, self.history, self.manual, self.diagnosis):
            if window:
                window.close()


def _bring_up(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()
