"""Follows docs/tutorial.md in the real window, as a new user, and takes every picture in docs/images.

It fails where a step does not work, or needs a word that the tutorial does not give.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel, QObject, QSettings, QStandardPaths, Qt, QUrl, Slot
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QProgressBar, QWidget

from capri_workbench.gui.application import open_window
from capri_workbench.gui.background import LatestResult
from capri_workbench.gui.explorer.window import Explorer
from capri_workbench.gui.main_window import MainWindow
from capri_workbench.jobs.records import Run
from screen_user import StuckError, User, pause

DOCS = Path(__file__).resolve().parents[1] / "docs"
SCENARIO_TASK = "Run scenario with market model"
_SECONDS_FOR_A_RUN = 1800
_SCREEN = {"name": "desk", "width": 1440, "height": 900, "logicalDpi": 96, "logicalBaseDpi": 96, "dpr": 1}
_ADD_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


class Browser(QObject):
    """Takes the page that the window would hand to the system's browser."""

    page: Path | None = None

    @Slot(QUrl)
    def open(self, url: QUrl) -> None:
        self.page = Path(url.toLocalFile())


class Tutorial:
    def __init__(self, user: User, window: MainWindow, data: Path | None) -> None:
        self.user, self.window, self.data = user, window, data
        self._ended: list[Run] = []
        window.session.manager.run_ended.connect(self._ended.append)

    def first_start(self) -> None:
        self.user.photograph(self.window, "first_start")
        self.user.press(self.window, "Open the tutorial")
        self.user.wait("the tutorial", lambda: self.window.companions.manual).close()

    def baseline(self) -> None:
        self._build("batch_dialog")

    def scenarios(self) -> None:
        self._run_both_scenarios()
        self.user.photograph(self.window, "main_window")

    def results(self) -> None:
        explorer = self._open_both_scenarios()
        self._view(explorer, "Emissions")
        self.user.photograph(explorer, "tutorial_table")
        self._map(explorer)
        self.user.photograph(explorer, "tutorial_map")
        saved = self.window.session.workspace.folder / "emissions.png"
        saved.unlink(missing_ok=True)
        self.user.will_pick(saved)
        self.user.menu(explorer, "Chart or map as PNG…")
        self.user.wait("the saved map", saved.is_file)
        explorer.close()

    def own_scenario(self) -> None:
        user = self.user
        user.click_item(self.window, "Worksteps and tasks", SCENARIO_TASK)
        user.choose(self.window, "Scenario description", "carbon_price")
        user.press(self.window, "Edit…")
        dialog = self._dialog()
        editor = user.part(dialog, QPlainTextEdit, "Text of the file")
        editor.setPlainText(editor.toPlainText().replace("50", "100"))
        user.enter(dialog, "Name", "carbon_100")
        user.press(dialog, "Save")
        self._run(lambda: user.press(self.window, "Start"))

    def stability(self) -> None:
        user, companions = self.user, self.window.companions
        batch = self._choose_batch("stability_test.txt")
        self._run(lambda: user.press(batch, "Start batch execution"))
        viewer = user.wait("the stability viewer", lambda: companions.viewer)
        self._until_idle(viewer)
        user.photograph(viewer, "stability_viewer")
        user.tab(viewer, "Totals per experiment")
        viewer.close()
        browser = Browser()
        QDesktopServices.setUrlHandler("file", browser, "open")  # type: ignore[arg-type]
        user.press(batch, "Open HTML report")
        report = user.wait("the report", lambda: browser.page)
        QDesktopServices.unsetUrlHandler("file")
        batch.close()
        _photograph_page(report, user.pictures / "stability_report.png")

    def history(self) -> None:
        self.user.press(self.window, "History")
        history = self.user.wait("the history", lambda: self.window.companions.history)
        self.user.wait("the past runs", lambda: history.runs.items)
        history.table.clearSelection()
        for row in (2, 3):
            history.table.selectionModel().select(history.runs.index(row, 0), _ADD_ROW)
        self._until_idle(history)
        self.user.photograph(history, "history")
        history.close()

    def study(self) -> None:
        """It is no part of the tutorial, so its words need not be there."""
        window = self.window
        study = window.companions.show_study(window.session.workspace.folder / "studies/crop_prices.yaml")
        self._run(study.run.trigger)
        self.user.wait("the charts", lambda: study.results.ranking.is_drawn and study.results.fit.is_drawn)
        self.user.photograph(study, "study_window")
        study.close()

    def real_data(self) -> None:
        if self.data is None:
            print("Without --data, the pictures of real results stay as they are.")
            return
        user, window = self.user, self.window
        folder = window.session.workspace.folder.with_name("CAPRI 2017")
        folder.mkdir(exist_ok=True)
        user.will_pick(folder)
        user.menu(window, "New workspace…")
        user.menu(window, "Edit settings…")
        dialog = self._dialog()
        user.tab(dialog, "Folders")
        user.enter(dialog, "Data folder", str(self.data))
        user.press(dialog, "Save in caprinew.ini")
        self._build()
        self._run_both_scenarios()

    def real_results(self) -> None:
        if self.data is None:
            return
        user, explorer = self.user, self._open_both_scenarios()
        self._view(explorer, "Emissions")
        self._map(explorer)
        user.photograph(explorer, "explorer_map")
        self._view(explorer, "Income")
        self._map(explorer)
        user.photograph(explorer.tabs.currentWidget(), "map")
        user.tab(explorer, "Table")
        self._view(explorer, "Farm supply", "Values and differences")
        user.photograph(explorer, "explorer_table")
        self._view(explorer, "Prices")
        user.tab(explorer, "Chart")
        self._until_idle(explorer)
        user.photograph(explorer, "explorer_chart")
        explorer.close()

    def _run(self, start: Callable[[], None]) -> None:
        self._ended.clear()
        start()
        run = self.user.wait("the end of the run", lambda: self._ended, _SECONDS_FOR_A_RUN)[0]
        print(f"  {run.plan.title}: {run.tally()}, {run.seconds:.0f} s", flush=True)
        if not run.went_well:
            raise StuckError(f"The run failed. Its report is {run.report}")

    def _dialog(self) -> QWidget:
        return self.user.wait(
            "a dialog", lambda: [d for d in self.window.findChildren(QDialog) if d.isVisible()]
        )[0]

    def _until_idle(self, window: QWidget) -> None:
        workers = window.findChildren(LatestResult)
        self.user.wait("the end of the window's work", lambda: not any(w.is_busy for w in workers))
        bars = window.findChildren(QProgressBar)
        self.user.wait("the end of the progress bar", lambda: not any(b.isVisible() for b in bars))

    def _choose_batch(self, name: str) -> QWidget:
        self.user.press(self.window, "Batch execution")
        batch = self.user.wait("the batch dialog", lambda: self.window.companions.batch)
        self.user.choose(batch, "Batch file", f"batchfiles/{name}")
        self._until_checked(batch)
        return batch

    def _until_checked(self, batch: QWidget) -> None:
        workers = batch.findChildren(LatestResult)
        pause(600)
        self.user.wait("the check of the batch file", lambda: not any(w.is_busy for w in workers))

    def _build(self, picture: str = "") -> None:
        batch = self._choose_batch("build_database_and_baseline.txt")
        if picture:
            self.user.photograph(batch, picture)
        self._run(lambda: self.user.press(batch, "Start batch execution"))
        batch.close()

    def _run_both_scenarios(self) -> None:
        user, window = self.user, self.window
        user.press(window, "Clear")
        user.click_item(window, "Worksteps and tasks", SCENARIO_TASK)
        for year in ("2030", "2017"):
            user.click_item(window, "Simulation years", year, tick=True)
        for scenario in ("reference", "carbon_price"):
            user.choose(window, "Scenario description", scenario)
            self._run(lambda: user.press(window, "Start"))

    def _open_both_scenarios(self) -> Explorer:
        user = self.user
        user.press(self.window, "Explore results")
        explorer = user.wait("the explorer", lambda: self.window.companions.explorer)
        user.unfold(explorer, "Result files", "capmod")
        for scenario, button in (("reference", "Open"), ("carbon_price", "Add as scenario")):
            user.click_item(explorer, "Result files", f"res_2_1730{scenario}.gdx")
            user.press(explorer, button)
            user.wait("the table", lambda: not explorer.exploration.work.is_busy)
        return explorer

    def _view(self, explorer: Explorer, title: str, show: str = "Difference in %") -> None:
        work = explorer.exploration.work
        self.user.click_item(explorer, "Views", title)
        self.user.wait("the view", lambda: not work.is_busy)
        self.user.choose(explorer, "Show", show)
        self.user.wait("the differences", lambda: not work.is_busy)

    def _map(self, explorer: Explorer) -> None:
        self.user.tab(explorer, "Map")
        panel = self.user.wait("the map's tab", lambda: explorer.companions.map.panel)
        self.user.wait("the map", lambda: not panel.is_busy and panel.canvas.drawing)


STEPS = [
    "first_start", "baseline", "scenarios", "results", "own_scenario", "stability", "history",
    "study", "real_data", "real_results",
]  # fmt: skip


def _photograph_page(page: Path, picture: Path) -> None:
    browser = shutil.which("chromium")
    if not browser:
        raise StuckError("The picture of the report needs chromium on the PATH.")
    # Chromium refuses its sandbox to root. The page is our own.
    options = ["--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1280,900"]
    command = [browser, *options, f"--screenshot={picture}", page.as_uri()]
    subprocess.run(command, check=True, capture_output=True, timeout=300)


def _open_as_new_user(home: Path) -> MainWindow:
    """The window makes its first workspace in this home's Documents, and remembers nothing else."""
    (home / "Documents").mkdir(parents=True, exist_ok=True)
    os.environ.update(HOME=str(home), XDG_CONFIG_HOME=str(home / ".config"))
    os.chdir(home)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home / ".config"))
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    if not Path(documents).is_relative_to(home):
        raise StuckError("This system's Documents folder cannot be moved aside. Run the script on Linux.")
    if not (window := open_window()):
        raise StuckError("The window did not open.")
    return window


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the 2017 data, for the pictures of real results")
    parser.add_argument("--home", type=Path, help="the new user's folder, to keep (default: a temporary one)")
    parser.add_argument("--to", type=Path, default=DOCS / "images", help="the folder for the pictures")
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=STEPS, help="to go on in a kept --home")
    arguments = parser.parse_args()
    arguments.to.mkdir(parents=True, exist_ok=True)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    with tempfile.TemporaryDirectory(prefix="tutorial") as temporary:
        # A screen of our own gives the same pictures on every desk, and needs no display.
        screen = Path(temporary, "screen.json")
        screen.write_text(json.dumps({"screens": [_SCREEN]}), encoding="utf-8")
        application = QApplication([sys.argv[0], "-platform", f"offscreen:configfile={screen}"])
        application.setQuitOnLastWindowClosed(False)
        user, data = User(arguments.to.resolve()), arguments.data and arguments.data.resolve()
        window = _open_as_new_user((arguments.home or Path(temporary)).resolve())
        tutorial = Tutorial(user, window, data)
        try:
            for step in arguments.steps:
                print(step, flush=True)
                getattr(tutorial, step)()
        finally:
            window.session.manager.close()
            window.close()
    text = " ".join((DOCS / "tutorial.md").read_text(encoding="utf-8").replace("\\", "/").split())
    if missing := sorted(name for name in user.named if name not in text):
        raise StuckError(f"The tutorial does not name: {', '.join(missing)}")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except StuckError as error:
        sys.exit(str(error))
