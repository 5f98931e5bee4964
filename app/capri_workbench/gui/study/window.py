"""The study window. It assembles the pages and their actions."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QColor, QIcon, QKeySequence
from PySide6.QtWidgets import QMainWindow, QTabWidget, QWidget

from capri_workbench.gui.banner import Banner
from capri_workbench.gui.explorer.work import Work
from capri_workbench.gui.models import Index, ListModel
from capri_workbench.gui.session import Session
from capri_workbench.gui.study.design_page import DesignPage
from capri_workbench.gui.study.document import Fault, StudyDocument
from capri_workbench.gui.study.draft import Part
from capri_workbench.gui.study.entries_page import EntriesPage
from capri_workbench.gui.study.factors_page import FactorsPage
from capri_workbench.gui.study.files import StudyFiles
from capri_workbench.gui.study.indicators_page import IndicatorsPage
from capri_workbench.gui.study.relations_page import RelationsPage
from capri_workbench.gui.study.results_page import ResultsPage
from capri_workbench.gui.study.runner import Runner
from capri_workbench.gui.study.task_page import TaskPage, new_draft
from capri_workbench.gui.theme import colour, icon
from capri_workbench.gui.widgets import column, fit_to_screen, holding, list_table
from capri_workbench.jobs.records import Run
from capri_workbench.sensitivity.running.planning import Mode

_FAULTS_IN_VIEW = 3


class FaultModel(ListModel[Fault]):
    HEADINGS = ("Fault",)

    def cell(self, item: Fault, heading: str) -> str:
        return item.message[:1].upper() + item.message[1:]

    def tone(self, item: Fault, heading: str) -> str:
        return "error"


class StudyWindow(QMainWindow):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self._ini = session.workspace.ini
        self.document = document = StudyDocument(session, self)
        self.files, self.runner, self.errands = StudyFiles(document, self), Runner(session), Work()
        self.trouble = Banner("", {"Dismiss": lambda: None})
        self.task, self.factors = TaskPage(document), FactorsPage(document, self.errands)
        self.relations, self.indicators = RelationsPage(document), IndicatorsPage(document)
        self.design, self.results = DesignPage(document, self.errands), ResultsPage(document)
        self._pages: dict[Part, QWidget] = {
            "task": self.task,
            "factors": self.factors,
            "correlations": self.relations,
            "exclude": self.relations,
            "indicators": self.indicators,
            "design": self.design,
        }
        self._lay_out()
        self._make_actions()
        self._connect()
        document.begin(new_draft(session))

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self._titles = {
            self.task: "&Task",
            self.factors: "&Factors",
            self.relations: "&Correlations and rules",
            self.indicators: "&Indicators",
            self.design: "&Design",
            self.results: "&Results",
        }
        for page, title in self._titles.items():
            self.tabs.addTab(holding(column(page), 8), title)
        self.faults, self.fault_table = FaultModel(), list_table("Faults")
        self.fault_table.setModel(self.faults)
        self.fault_table.horizontalHeader().hide()
        self.fault_table.setWordWrap(True)
        self.fault_table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = column(self.trouble, self.tabs, self.fault_table, self.errands, self.runner)
        layout.setStretch(1, 1)
        self.setCentralWidget(holding(layout, 8))
        self.statusBar()
        fit_to_screen(self, 1200, 760)

    def _make_actions(self) -> None:
        bar = self.addToolBar("Actions")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.toggleViewAction().setVisible(False)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

        def add(
            text: str, act: Callable[[], object], keys: str, tip: str, picture: QIcon | None = None
        ) -> QAction:
            action = bar.addAction(picture or QIcon(), text)
            action.setShortcut(QKeySequence(keys))
            action.setToolTip(f"{tip} ({keys})")
            action.triggered.connect(self._finish_typing)
            action.triggered.connect(lambda: act())
            return action

        self.new = add("New", self.begin, "Ctrl+N", "A study of the task that the main window shows")
        self.open = add("Open…", self.files.choose, "Ctrl+O", "Open a study")
        self.save = add("Save", self.files.save, "Ctrl+S", "Save the study")
        self.save_as = add("Save as…", self.files.save_as, "Ctrl+Shift+S", "Save it under another name")
        bar.addSeparator()
        start = self._start
        self.run = add("Run", partial(start, "run", False), "F5", "Run every draw", icon("start", "good"))
        self.resume = add(
            "Resume", partial(start, "run", True), "Ctrl+F5", "Run the draws that are missing or changed"
        )
        self.collect = add(
            "Only collect",
            partial(start, "collect", False),
            "F6",
            "Collect and model the draws that are there",
        )
        self.stop = add("Stop", self.runner.stop, "Shift+F5", "End this study's jobs", icon("stop", "error"))

    def _connect(self) -> None:
        document = self.document
        document.replaced.connect(self._replaced)
        for signal in (document.replaced, document.edited):
            signal.connect(self._show_title)
        for signal in (document.replaced, document.checked):
            signal.connect(self._show_faults)
        self.fault_table.clicked.connect(self._go_to_fault)
        self.fault_table.activated.connect(self._go_to_fault)
        self.errands.failed.connect(self.trouble.say)
        self.design.said.connect(lambda text: self.statusBar().showMessage(text, 5000))
        self.runner.changed.connect(self._update_actions)
        self.runner.ended.connect(self._run_ended)
        self._session.manager.run_ended.connect(self.results.refresh)
        self._session.workspace_changed.connect(self._workspace_changed)

    def _replaced(self) -> None:
        self.trouble.hide()
        self.errands.stop()
        if self.runner.path != self.document.path:
            self.runner.forget()

    def show_page(self, page: QWidget) -> None:
        self.tabs.setCurrentIndex(list(self._titles).index(page))

    def begin(self) -> None:
        if self.files.begin(new_draft(self._session)):
            self.show_page(self.task)

    def show_study(self, path: Path) -> None:
        if path != self.document.path or not self.document.has_file:
            self.files.open(path)

    def _finish_typing(self) -> None:
        """A name or a cell takes its value when the focus leaves it."""
        if (focused := self.focusWidget()) and focused is not self.tabs.tabBar():
            self.tabs.tabBar().setFocus()
        self.factors.take_name()
        self.indicators.take_name()

    def _start(self, mode: Mode, resume: bool) -> None:
        """What runs is the file, so that the history and `capri study` can run it again."""
        if self.files.save():
            self.runner.start(self.document.path, mode, resume)

    def _run_ended(self, run: Run) -> None:
        if any("study_findings" in record.published for record in run.records):
            self.show_page(self.results)

    def _update_actions(self) -> None:
        for action in (self.run, self.resume, self.collect):
            action.setEnabled(not self.runner.is_busy)
        self.stop.setEnabled(self.runner.is_busy)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.path.name}[*] – Sensitivity study")
        self.setWindowModified(self.document.is_modified)

    def _show_faults(self) -> None:
        faults = self.document.verdict.faults
        self.faults.set_items(faults)
        table = self.fault_table
        table.setVisible(bool(faults))
        table.setColumnWidth(0, self.width() - 40)
        table.resizeRowsToContents()
        height = sum(map(table.rowHeight, range(min(len(faults), _FAULTS_IN_VIEW))))
        table.setFixedHeight(height + 2 * table.frameWidth())
        faulty = {self._pages[fault.place.part] for fault in faults if fault.place}
        for index, (page, title) in enumerate(self._titles.items()):
            self.tabs.setTabText(index, f"{title} !" if page in faulty else title)
            self.tabs.tabBar().setTabTextColor(index, colour("error") if page in faulty else QColor())

    def _go_to_fault(self, index: Index) -> None:
        if place := self.faults.items[index.row()].place:
            page = self._pages[place.part]
            self.show_page(page)
            if isinstance(page, EntriesPage):
                page.show_list(place.entry)

    def _workspace_changed(self) -> None:
        """Unsaved work stays in view, with whatever faults it has in the other workspace."""
        is_other, self._ini = self._ini != self._session.workspace.ini, self._session.workspace.ini
        if is_other and not self.document.is_modified:
            self.begin()
        else:
            self.task.show_task()
            self.document.check()
        if self.runner.work.is_busy:
            self.runner.stop()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.document.reread()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._finish_typing()
        if not self.files.may_discard():
            return event.ignore()
        if self.document.is_modified:
            self.document.begin(new_draft(self._session))
        return event.accept()
