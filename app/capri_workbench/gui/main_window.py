"""The main window. It assembles the panels and their actions."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QIcon, QKeySequence
from PySide6.QtWidgets import QFileDialog, QLabel, QMainWindow, QMenu, QMessageBox, QSpinBox, QSplitter

from capri_workbench import __version__
from capri_workbench.errors import InputError
from capri_workbench.gui import workspaces
from capri_workbench.gui.banner import Banner
from capri_workbench.gui.companions import Companions
from capri_workbench.gui.help_menu import UnsupportedDialog, open_link
from capri_workbench.gui.history.offer import ResumeOffer
from capri_workbench.gui.job_list.jobs_panel import JobsPanel
from capri_workbench.gui.model_menu import ModelMenu
from capri_workbench.gui.session import Session
from capri_workbench.gui.task_area import TaskArea
from capri_workbench.gui.theme import apply_theme, icon
from capri_workbench.gui.widgets import ask, button, column, fit_to_screen, holding, label, tell
from capri_workbench.names import counted
from capri_workbench.settings.general import THEME_KEY
from capri_workbench.settings.new_workspace import STABILITY_TEST
from capri_workbench.settings.setup import MAX_PROCESSORS
from capri_workbench.settings.workspace import Workspace

_WELCOMED_KEY = "workbench.welcomed"
_REMARKS_KEY = "workbench.remarksseen"
_LAYOUT_KEY = "workbench.layout"
_WELCOME = "New here? The tutorial leads to a scenario map. The demo runs the stability test at once."


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        apply_theme(workspace.get(THEME_KEY))
        self.session = Session(workspace)
        self.companions = Companions(self.session, self)
        self.tasks = TaskArea(self.session)
        self.report = button("Open HTML report", self._open_report)
        self.clear = button("Clear", lambda: self.jobs.clear_ended())
        self.clear.setToolTip("Take the runs that have ended off this list")
        self.jobs = JobsPanel(self.session, Qt.Orientation.Horizontal, self.clear, self.report)
        self.welcome = Banner(
            _WELCOME,
            {
                "Open the tutorial": self._open_tutorial,
                "Run the demo": self._run_demo,
                "Not now": self._welcomed,
            },
        )
        self.unsupported = Banner("", {"Show them": self._show_remarks, "Dismiss": self._remarks_seen})
        self.trouble = Banner("", {"Dismiss": lambda: None})
        self.offer = ResumeOffer(self.session, self.companions.show_history)
        self.processors = QSpinBox(minimum=1, maximum=MAX_PROCESSORS)
        self.processors.setKeyboardTracking(False)
        self._where = label(wrap=False, tone="quiet")
        self._lay_out()
        self._make_menus()
        self._connect()
        self._show_workspace()
        self._restore_layout()

    def _lay_out(self) -> None:
        self._across = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=10)
        self._across.addWidget(self.tasks.tree)
        self._across.addWidget(self.tasks)
        self._across.setStretchFactor(1, 1)
        self._across.setSizes([310, 950])
        self._down = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        self._down.addWidget(self._across)
        self._down.addWidget(self.jobs)
        self._down.setSizes([700, 300])
        layout = column(self.welcome, self.unsupported, self.trouble, self.offer, self._down)
        layout.setStretch(4, 1)
        self.setCentralWidget(holding(layout, 8))
        self._where.setMinimumWidth(100)
        self.statusBar().addPermanentWidget(self._where)
        fit_to_screen(self, 1280, 800)

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], keys: str = "", picture: QIcon | None = None
    ) -> QAction:
        action = menu.addAction(picture or QIcon(), text)
        action.setShortcut(QKeySequence(keys))
        action.setToolTip(f"{action.iconText()} ({keys})" if keys else "")
        action.triggered.connect(lambda: act())
        return action

    def _make_menus(self) -> None:
        file, task, gui, settings, about = map(
            self.menuBar().addMenu, ("&File", "&Task", "&GUI", "&Settings", "&Help")
        )
        add, session, companions = self._add, self.session, self.companions
        add(file, "&New workspace…", self._make_workspace, "Ctrl+N")
        add(file, "&Open workspace…", lambda: self._switch_to(workspaces.choose_workspace(self)), "Ctrl+O")
        self.model_menu = ModelMenu(session, self)
        self.model_menu.chosen.connect(self._switch_to)
        file.addMenu(self.model_menu)
        ggig = file.addMenu("Open a &GGIG installation")
        self.open_ggig = add(
            ggig, "By its &folder…", lambda: self._switch_to(workspaces.choose_installation(self, True))
        )
        add(ggig, "By its &XML file…", lambda: self._switch_to(workspaces.choose_installation(self, False)))
        add(file, "&Reload the definition", self._reload, "Ctrl+R")
        add(file, "Show the workspace &folder", lambda: session.show_file(session.workspace.folder))
        file.addSeparator()
        add(file, "E&xit", self.close, "Ctrl+Q")
        self.compile = add(
            task, "&Compile", lambda: self.tasks.start(compile_only=True), "F7", icon("compile")
        )
        self.start = add(
            task, "&Start", lambda: self.tasks.start(compile_only=False), "F5", icon("start", "good")
        )
        self.stop = add(task, "S&top", self._stop, "Shift+F5", icon("stop", "error"))
        task.addSeparator()
        self.copy = add(
            task, "Copy as &batch text", self.tasks.copy_as_batch_text, "Ctrl+Shift+C", icon("copy")
        )
        self.older = add(task, "&Load meta information from older task…", self._load_older_task)
        add(task, "&Find a task or setting", self._find, "Ctrl+F")
        self.batch = add(gui, "&Batch execution", companions.show_batch, "Ctrl+B", icon("batch"))
        self.viewer = add(gui, "&Stability viewer", companions.show_viewer, "Ctrl+H", icon("histogram"))
        self.explorer = add(gui, "&Explore results", companions.show_explorer, "Ctrl+E", icon("table"))
        self.study = add(gui, "Sensitivity stud&y", companions.show_study, "Ctrl+U")
        self.history = add(gui, "&History", companions.show_history, "Ctrl+Shift+H", icon("history"))
        self.settings = add(settings, "&Edit settings…", companions.show_settings, "Ctrl+,")
        self.manual = add(about, "Ma&nual", companions.show_manual, "F1")
        self.tutorial = add(about, "&Tutorial", self._open_tutorial)
        self.demo = add(about, "Run the &demo", self._run_demo)
        self.remarks = add(about, "&Remarks on the definition", self._show_remarks)
        self._links = about.addMenu("The &model's documents")
        self.diagnose = add(about, "Dia&gnose…", companions.diagnose)
        add(about, "&About", lambda: QMessageBox.about(self, "About", f"CAPRI Workbench {__version__}"))
        bar = self.addToolBar("Actions")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.toggleViewAction().setVisible(False)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addActions([self.compile, self.start, self.stop])
        bar.addSeparator()
        title = QLabel(" &Processors ")
        title.setBuddy(self.processors)
        self.processors.setToolTip("At most this many threads run at once. You can change it during a run.")
        bar.addWidget(title)
        bar.addWidget(self.processors)
        bar.addSeparator()
        bar.addActions([self.copy, self.batch, self.viewer, self.explorer, self.history])

    def _connect(self) -> None:
        manager = self.session.manager
        manager.run_started.connect(self.jobs.add_run)
        manager.processors_changed.connect(self._show_processors)
        self.processors.valueChanged.connect(self._choose_processors)
        self.jobs.refreshed.connect(self._update_actions)
        self.jobs.results_wanted.connect(lambda path: self.companions.show_explorer([path]))
        self.companions.load_wanted.connect(self.tasks.load_older_task)
        self.tasks.study_wanted.connect(self.companions.show_study)
        self.tasks.said.connect(lambda text: self.statusBar().showMessage(text, 5000))
        self.session.trouble.connect(self.trouble.say)
        self.session.workspace_changed.connect(self._workspace_changed)

    def _workspace_changed(self) -> None:
        self.follow_theme()
        self._show_workspace()

    def follow_theme(self) -> None:
        apply_theme(self.session.workspace.get(THEME_KEY))

    def _show_workspace(self) -> None:
        workspace = self.session.workspace
        self.setWindowTitle(f"{workspace.definition.name} – CAPRI Workbench")
        # A task's own settings may name real data, so only the folder is known here.
        data = workspace.get("datdir") or "none" + " (synthetic by default)" * workspace.has_bundled_model
        self._where.setText(f"Workspace: {workspace.folder}    Data folder: {data}")
        has_demo = workspace.has_bundled_model and (workspace.folder / STABILITY_TEST).is_file()
        self.demo.setEnabled(has_demo)
        has_tutorial = has_demo and workspace.bundled_model == "capri"
        self.welcome.setVisible(has_tutorial and not workspace.get(_WELCOMED_KEY))
        self._show_definition()
        self._show_processors(self.session.manager.processors)
        self._update_actions()

    def _show_definition(self) -> None:
        definition = self.session.workspace.definition
        count = len(definition.warnings)
        self.remarks.setEnabled(count > 0)
        self.unsupported.say(
            f"{counted(count, 'remark')} on {definition.path.name}: what is faulty or not supported."
        )
        self.unsupported.setVisible(count > 0 and self.session.workspace.get(_REMARKS_KEY) != str(count))
        self._links.clear()
        self._links.setEnabled(bool(definition.links))
        for link in definition.links:
            self._add(self._links, link.title, partial(open_link, self.session, link))

    def _remarks_seen(self) -> None:
        self.session.save({_REMARKS_KEY: str(len(self.session.workspace.definition.warnings))})

    def _show_remarks(self) -> None:
        self._remarks_seen()
        UnsupportedDialog(self.session.workspace.definition, self).open()

    def _make_workspace(self) -> None:
        self._switch_to(workspaces.make_workspace(self, self.session.workspace.bundled_model or "capri"))

    def _switch_to(self, workspace: Workspace | None) -> None:
        if workspace:
            self._save()
            self.session.switch_to(
                workspace.reopened() if workspace.ini == self.session.workspace.ini else workspace
            )
            workspaces.remember(workspace)

    def _reload(self) -> None:
        self._save()
        try:
            self.session.switch_to(self.session.workspace.reopened())
        except InputError as error:
            tell(self, "The definition cannot be loaded, so the earlier one stays.", str(error))

    def _show_processors(self, count: int) -> None:
        with QSignalBlocker(self.processors):
            self.processors.setValue(count)

    def _choose_processors(self, count: int) -> None:
        self.session.manager.set_processors(count)
        self.session.save({"numberofprocessors": str(count)})

    def _update_actions(self) -> None:
        self.stop.setEnabled(bool(self.session.manager.active_runs))
        self.report.setEnabled(bool(self.jobs.model.runs))
        self.clear.setEnabled(any(run.has_ended for run in self.jobs.model.runs))

    def _stop(self) -> None:
        for run in self.session.manager.active_runs:
            self.session.manager.stop(run)

    def _find(self) -> None:
        self.tasks.tree.search.setFocus()
        self.tasks.tree.search.selectAll()

    def _load_older_task(self) -> None:
        start = str(self.session.workspace.setup().results)
        picked, _ = QFileDialog.getOpenFileName(self, "Choose a result of the older task", start, "*.gdx")
        if picked:
            self.tasks.load_older_task(Path(picked))

    def _open_report(self) -> None:
        record = self.jobs.log.record
        self.session.show_file((record.run if record else self.jobs.model.runs[-1]).report)

    def _welcomed(self) -> None:
        self.welcome.hide()
        self.session.save({_WELCOMED_KEY: "true"})

    def _open_tutorial(self) -> None:
        self.companions.show_manual("docs/tutorial.md")

    def _run_demo(self) -> None:
        self._welcomed()
        self.companions.run_demo()

    def _restore_layout(self) -> None:
        restorers = (
            self.restoreGeometry,
            self._across.restoreState,
            self._down.restoreState,
            self.jobs.restoreState,
        )
        for restore, text in zip(restorers, self.session.workspace.get(_LAYOUT_KEY).split(), strict=False):
            restore(QByteArray.fromHex(text.encode()))

    def _save(self) -> None:
        states = (
            self.saveGeometry(),
            self._across.saveState(),
            self._down.saveState(),
            self.jobs.saveState(),
        )
        task = self.tasks.panel.values.task
        layout = " ".join(bytes(state.data()).hex() for state in states)
        self.session.save({_LAYOUT_KEY: layout, "curtask": task.name, "curworkstep": task.workstep})

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.tasks.reread()

    def closeEvent(self, event: QCloseEvent) -> None:
        is_busy = bool(self.session.manager.active_runs)
        stays = is_busy and not ask(
            self,
            "Jobs are still running.",
            "Closing stops them. History can resume the run later, and reuses the jobs that have finished.",
            "Stop them and close",
        )
        if stays or not self.companions.may_close():
            return event.ignore()
        self._save()
        self.session.close()
        self.companions.close()
        return event.accept()
