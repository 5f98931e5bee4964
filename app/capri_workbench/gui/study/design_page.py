"""How the draws are made, and what they look like before anything runs."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFileDialog, QWidget

from capri_workbench.errors import InputError
from capri_workbench.gui.explorer.work import Ticket, Work
from capri_workbench.gui.study import form
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.picture import Picture
from capri_workbench.gui.widgets import button, column, holding, label, row
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.running.places import study_folder
from capri_workbench.sensitivity.running.planning import planned_design
from capri_workbench.sensitivity.study import Sampling, Study
from capri_workbench.settings.workspace import Workspace

if TYPE_CHECKING:
    from capri_workbench.sensitivity.charts.sheet import Picture as Figure

_METHODS = {"lhs": "Latin hypercube", "sobol": "Sobol", "morris": "Morris"}
_COUNT_TITLES = {"sobol": "Base sample", "morris": "Trajectories"}


def design_of(study: Study, workspace: Workspace, ticket: Ticket) -> Design:
    def check() -> None:
        if ticket.stop.is_set():
            raise InputError("Cancelled.")

    return planned_design(study, study_folder(workspace, study), check=check)


def _figure(design: Design, factors: list[str]) -> "Figure":
    from capri_workbench.sensitivity.charts.scatter import design_figure

    return design_figure(design, factors)


def _write_pdf(design: Design, title: str, path: Path) -> None:
    from capri_workbench.sensitivity.charts.scatter import write_design_pdf

    write_design_pdf(design, title, path)


class DesignPage(QWidget):
    """It follows the study for as long as it is in view."""

    said = Signal(str)

    def __init__(self, document: StudyDocument, errands: Work) -> None:
        super().__init__()
        self._document, self._errands = document, errands
        self.form = form.Form(
            form.Pick("method", "Method", lambda: _METHODS),
            form.Line("draws", "Draws"),
            form.Line("seed", "Seed"),
            form.Line("seconds", "Time limit, s"),
            form.Line("target", "Good enough, %"),
        )
        for key, field in self.form.fields.items():
            if isinstance(field, form.Line):
                field.line.setPlaceholderText(f"{getattr(Sampling(), key):g}")
        self.form.fields["seconds"].setToolTip("How long to search for better correlations")
        self.form.fields["target"].setToolTip("The search ends at this mean deviation from the targets")
        self.factors = form.TickList()
        self.factors.setAccessibleName("Factors in the picture")
        self.again = button("Draw again", self._draw)
        self.export = button("Export PDF…", self._export)
        self.work, self.picture = Work(), Picture("Scatter matrix")
        self.design: Design | None = None
        self._wanted: Study | None = None
        side = holding(
            column(self.form, label("In the picture", "heading"), self.factors, row(self.export, self.again))
        )
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 42))
        layout = row(side)
        layout.addLayout(column(self.work, self.picture), 1)
        self.setLayout(layout)
        self.form.edited.connect(document.touch)
        self.factors.itemChanged.connect(self._show_picture)
        self.work.failed.connect(self._fail)
        document.replaced.connect(self._start_afresh)
        document.edited.connect(self._show_form)
        document.checked.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _show_form(self) -> None:
        sampling = self._document.draft.sampling
        self.form.show_entry(sampling)
        self.form.retitle("draws", _COUNT_TITLES.get(sampling.get("method"), "Draws"))

    def _start_afresh(self) -> None:
        self._show_form()
        self._wanted = None
        self._show_words("")

    def _follow(self) -> None:
        if not (self.isVisible() and self._document.is_checked):
            return
        if (study := self._document.verdict.study) is None:
            self._wanted = None
            self._show_words("The design shows here once the faults below are mended.")
        elif study != self._wanted:
            self._draw()

    def _draw(self) -> None:
        if study := self._document.verdict.study:
            self._wanted = study
            self.again.hide()
            self.export.setEnabled(False)
            self.work.start(
                "Making the design…", partial(design_of, study, self._document.session.workspace), self._take
            )

    def _take(self, design: Design) -> None:
        hidden = set(self.design.drawn if self.design else ()) - set(self.factors.ticked())
        self.design = design
        self.factors.offer(design.drawn, [name for name in design.drawn if name not in hidden])
        self.export.setEnabled(True)
        self._show_picture()

    def _show_picture(self) -> None:
        if self.design:
            self.picture.show_figure(partial(_figure, self.design, self.factors.ticked()), 420, 340)

    def _show_words(self, text: str) -> None:
        self.work.stop()
        self.design = None
        self.factors.clear()
        self.export.setEnabled(False)
        self.again.hide()
        self.picture.show_words(text)

    def _fail(self, fault: str) -> None:
        self._show_words(fault)
        self.again.show()

    def _export(self) -> None:
        design, study = self.design, self._document.path
        start = self._document.session.workspace.folder / f"{study.stem}_design.pdf"
        picked, _ = QFileDialog.getSaveFileName(self, "Export the design", str(start), "PDF (*.pdf)")
        if design and picked:
            path, title = Path(picked), self._document.draft.description or study.stem
            self._errands.start(
                "Writing the PDF…",
                lambda _: _write_pdf(design, title, path),
                lambda _: self.said.emit(f"{path.name} is written."),
            )
