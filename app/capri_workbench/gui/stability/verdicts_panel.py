"""Each task's verdict, with its evidence."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QSplitter, QTextBrowser, QWidget

from capri_workbench.gui import widgets
from capri_workbench.gui.models import ListModel
from capri_workbench.gui.stability.banner import WARNING, Banner
from capri_workbench.gui.stability.waiting import Waiting
from capri_workbench.names import shortened
from capri_workbench.report.explanation import task_body_html
from capri_workbench.stability.explain.model import Explanation, Options, TaskExplanation
from capri_workbench.stability.explain.storage import restored
from capri_workbench.stability.histogram import CLASSES, Comparison

_STYLE = """
p { margin: 3px 0 } h4 { margin: 10px 0 2px } .why-quiet { font-size: small }
td, th { padding: 1px 8px; white-space: nowrap }
"""


class _VerdictModel(ListModel[TaskExplanation]):
    HEADINGS = ("Task", "Verdict")

    def cell(self, item: TaskExplanation, heading: str) -> str:
        return item.task if heading == "Task" else item.title

    def tone(self, item: TaskExplanation, heading: str) -> str:
        return "" if heading == "Task" else "good" if item.verdict.is_good else "error"


class VerdictsPanel(QWidget):
    reproduction_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._comparisons: Sequence[Comparison] = ()
        self._floor = 0.0
        self.explanation: Explanation | None = None
        self.lowest_class = QComboBox()
        self.lowest_class.addItems(CLASSES)
        self.lowest_class.setCurrentText(Options.lowest_class)
        self.lowest_class.setToolTip("The records in this class count as moved.")
        self.lowest_class.currentTextChanged.connect(self._start)
        self.reproduce = widgets.button("Reproduce in a &batch file", self._ask_for_reproduction)
        self.reproduce.setToolTip(
            "The smallest batch file that shows this difference: one job, two variants."
        )
        self.warning = Banner(WARNING)
        self.waiting = Waiting("Explaining", "Cancelled. Choose a class, or open the list again.")
        self.waiting.succeeded.connect(self._show_explanation)
        self.waiting.failed.connect(self.warning.say)
        self.model = _VerdictModel()
        self.table = widgets.list_table("Verdicts")
        self.table.setModel(self.model)
        self.table.selectionModel().currentRowChanged.connect(self._show_task)
        self.details = QTextBrowser(openLinks=False)
        self.details.setAccessibleName("Evidence")
        self.details.document().setDefaultStyleSheet(_STYLE)
        self._lay_out()

    def explain(self, comparisons: Sequence[Comparison], floor: float) -> None:
        self._comparisons, self._floor = comparisons, floor
        self._start()

    def _lay_out(self) -> None:
        label = QLabel("Counts as &moved:")
        label.setBuddy(self.lowest_class)
        controls = widgets.row(label, self.lowest_class, None, self.reproduce)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.addWidget(widgets.holding(widgets.column(self.table, controls)))
        splitter.addWidget(self.details)
        splitter.setSizes([360, 640])
        layout = widgets.column(self.waiting, self.warning, splitter)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def _start(self) -> None:
        self.waiting.stop()
        self.explanation = None
        self.warning.say("")
        self.model.set_items([])
        self._show_task()
        if self._comparisons:
            self.waiting.start(self._comparisons, self.lowest_class.currentText(), self._floor)

    def _show_explanation(self, content: object) -> None:
        self.explanation = restored(Explanation, content)
        tasks, warnings = self.explanation.tasks, self.explanation.warnings
        more = " There are more warnings: point here to see them." * (len(warnings) > 1)
        self.warning.say(shortened(warnings[0], 300) + more if warnings else "")
        self.warning.setToolTip("<br>".join(f"<nobr>{escape(warning)}</nobr>" for warning in warnings))
        self.model.set_items(tasks)
        widgets.set_widths(self.table, [min(24, max(len(task.task) for task in tasks) + 2)])
        self.table.selectRow(next((row for row, task in enumerate(tasks) if not task.verdict.is_good), 0))

    def _task(self) -> TaskExplanation | None:
        index = self.table.currentIndex()
        return self.model.items[index.row()] if index.isValid() else None

    def _show_task(self) -> None:
        task = self._task()
        self.reproduce.setEnabled(bool(task and task.source))
        if not (task and self.explanation):
            self.details.clear()
            return
        chains = [
            c for c in self.explanation.chains if task.task in (*c.starts_in, *c.carries_to, *c.fades_in)
        ]
        self.details.setHtml(
            f"<p><b>{escape(task.task)}: {task.title}</b></p>"
            + task_body_html(task, [chain.sentence for chain in chains])
        )

    def _ask_for_reproduction(self) -> None:
        if task := self._task():
            self.reproduction_wanted.emit(task.source)
