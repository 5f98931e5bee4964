"""What the last collection of a study found."""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from capri_workbench.gui.banner import Banner
from capri_workbench.gui.explorer.work import Work
from capri_workbench.gui.models import ListModel
from capri_workbench.gui.panel.editors import ChoiceBox
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.picture import Picture
from capri_workbench.gui.study.stored import Stored, read_stored
from capri_workbench.gui.widgets import button, column, holding, label, list_table, row, set_widths
from capri_workbench.names import counted, shortened
from capri_workbench.sensitivity.findings import Coefficient, LostDraw, MetaModel

if TYPE_CHECKING:
    from capri_workbench.sensitivity.charts.sheet import Picture as Figure

_CURVES_IN_A_ROW, _CURVE_HEIGHT, _BAR_HEIGHT = 5, 130, 20


def _number(value: float, digits: int = 6) -> str:
    return "–" if math.isnan(value) else f"{value:.{digits}g}"


class CoefficientModel(ListModel[Coefficient]):
    HEADINGS = ("Term", "Estimate", "Standard error", "p")

    def cell(self, item: Coefficient, heading: str) -> str:
        term = f"{item.step.capitalize()}: {item.term}" if item.step else item.term
        cells = (term, _number(item.estimate), _number(item.error, 3), _number(item.p_value, 3))
        return cells[self.HEADINGS.index(heading)]


class MeasureModel(ListModel[tuple[str, float]]):
    HEADINGS = ("Fit", "Value")

    def cell(self, item: tuple[str, float], heading: str) -> str:
        return item[0] if heading == "Fit" else _number(item[1])


class LostModel(ListModel[LostDraw]):
    HEADINGS = ("Draw", "State", "Reason")

    def cell(self, item: LostDraw, heading: str) -> str:
        return str(item[self.HEADINGS.index(heading)])


class NoteModel(ListModel[str]):
    HEADINGS = ("Note",)

    def cell(self, item: str, heading: str) -> str:
        return item


def _figure(kind: str, model: MetaModel) -> "Figure":
    from capri_workbench.sensitivity.charts.responses import curves_figure, fit_figure, ranking_figure

    return {"ranking": ranking_figure, "curves": curves_figure, "fit": fit_figure}[kind](model)


class ResultsPage(QWidget):
    results_wanted = Signal(Path)

    def __init__(self, document: StudyDocument) -> None:
        super().__init__()
        self._document = document
        self.stored: Stored | None = None
        self.work, self.outdated = Work(), Banner("", {})
        self.indicator = ChoiceBox()
        self.indicator.setAccessibleName("Indicator")
        self.summary, self.notes = label(wrap=False), label(tone="warning")
        self.summary.setMinimumWidth(100)
        self.report = button("Open HTML report", self._open_report)
        self.explore = button("Explore results.gdx", self._explore)
        self.ranking, self.fit = Picture("Ranking of factors"), Picture("Predicted against actual")
        self.curves = Picture("Response curves")
        self.coefficients, self.measures = CoefficientModel(), MeasureModel()
        self.lost, self.all_notes = LostModel(), NoteModel()
        numbers = row(_table(self.coefficients, "Coefficients", 38, 14, 16), _table(self.measures, "Fit", 34))
        numbers.setStretch(0, 3)
        numbers.setStretch(1, 2)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(holding(row(self.ranking, self.fit)), "Ranking and fit")
        self.tabs.addTab(self.curves, "Response curves")
        self.tabs.addTab(holding(numbers), "Coefficients")
        self._lost_tab = self.tabs.addTab(_table(self.lost, "Lost draws", 8, 12), "")
        self._notes_tab = self.tabs.addTab(_table(self.all_notes, "Notes"), "")
        head = row(label("Indicator", wrap=False), self.indicator, self.summary, self.report, self.explore)
        head.setStretch(2, 1)
        layout = column(self.outdated, head, self.notes, self.work)
        layout.addWidget(self.tabs, 1)
        self.setLayout(layout)
        self.indicator.currentIndexChanged.connect(self._show_model)
        self.work.failed.connect(partial(self._show, None))
        document.replaced.connect(self._forget)
        document.checked.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        document = self._document
        if self.isVisible() and document.is_checked:
            workspace, path, study = document.session.workspace, document.path, document.verdict.study
            self.work.start("Reading the results…", lambda _: read_stored(workspace, path, study), self._show)

    def _forget(self) -> None:
        self.work.stop()
        self._show(None)

    def _show(self, stored: Stored | None, fault: str = "") -> None:
        is_same = stored and self.stored and stored.stamp == self.stored.stamp
        self.stored = stored
        self.outdated.say(stored.outdated if stored else "")
        self.outdated.setVisible(bool(stored and stored.outdated))
        self.report.setEnabled(bool(stored and stored.report))
        self.explore.setEnabled(bool(stored and stored.table))
        if is_same:
            return
        findings, chosen = stored and stored.findings, self.indicator.currentText()
        with QSignalBlocker(self.indicator):
            self.indicator.clear()
            self.indicator.addItems([model.indicator for model in findings.models] if findings else [])
            self.indicator.setCurrentText(chosen)
        self.lost.set_items(findings.lost if findings else [])
        self.tabs.setTabText(self._lost_tab, f"Lost draws ({len(self.lost.items):,})")
        self.tabs.setEnabled(findings is not None)
        if findings:
            solved = findings.draws - len(findings.lost)
            self.summary.setText(f"{solved:,} of {counted(findings.draws, 'draw')} gave results.")
        else:
            self.summary.setText(fault or "There are no results yet. Run the study.")
        self._show_model()

    def _show_model(self) -> None:
        findings, at = self.stored and self.stored.findings, self.indicator.currentIndex()
        model = findings.models[at] if findings and at >= 0 else None
        self.coefficients.set_items(model.coefficients if model else [])
        self.measures.set_items(list(model.measures.items()) if model else [])
        # That the data is synthetic must not be among what is cut off.
        warnings = sorted(findings.notes if findings else [], key=lambda n: "synthetic" not in n.lower())
        self.notes.setText(shortened(" ".join(warnings), 300))
        self.notes.setVisible(bool(warnings))
        self.all_notes.set_items([*warnings, *(filter(None, [model.fault, *model.notes]) if model else [])])
        self.tabs.setTabText(self._notes_tab, f"Notes ({len(self.all_notes.items):,})")
        if model is None:
            for picture in (self.ranking, self.fit, self.curves):
                picture.show_words("No indicator has a model." if findings else "")
            return
        self.ranking.show_figure(
            partial(_figure, "ranking", model), 300, 140 + _BAR_HEIGHT * len(model.ranking)
        )
        self.fit.show_figure(partial(_figure, "fit", model), 300, 240)
        rows = math.ceil(len(model.curves) / _CURVES_IN_A_ROW)
        self.curves.show_figure(partial(_figure, "curves", model), 400, 80 + _CURVE_HEIGHT * rows)

    def _open_report(self) -> None:
        if self.stored and self.stored.report:
            self._document.session.show_file(self.stored.report)

    def _explore(self) -> None:
        if self.stored and self.stored.table:
            self.results_wanted.emit(self.stored.table)


def _table(
    model: CoefficientModel | MeasureModel | LostModel | NoteModel, name: str, *widths: int
) -> QWidget:
    table = list_table(name)
    table.setModel(model)
    set_widths(table, widths)
    return table
