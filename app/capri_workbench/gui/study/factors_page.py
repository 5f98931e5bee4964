"""What varies in a study, and how."""

from collections.abc import Sequence
from functools import partial

from capri_workbench.definition.controls import Choice, Flag
from capri_workbench.gui.explorer.work import Work
from capri_workbench.gui.study import form
from capri_workbench.gui.study.candidates import Offer, candidates_of
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.draft import Entry, FactorEntry
from capri_workbench.gui.study.entries_page import EntriesPage
from capri_workbench.gui.study.picker import FactorPicker
from capri_workbench.gui.widgets import button
from capri_workbench.sensitivity.study_file.factors import TARGET_KEYS

_KINDS = {
    "uniform": "Uniform",
    "triangular": "Triangular",
    "normal": "Normal",
    "lognormal": "Log-normal",
    "observed": "Observed values from a file",
    "choice": "One of some choices",
    "follows": "Follows another factor",
}


def _target_text(entry: Entry) -> str:
    return ", ".join(filter(None, map(entry.get, TARGET_KEYS)))


def _values_text(entry: Entry) -> str:
    kind, low, high = entry.get("distribution"), entry.get("min"), entry.get("max")
    if kind == "choice":
        return ", ".join(entry.lists.get("choices", []))
    if kind == "follows":
        difference = entry.get("difference") or "0"
        return f"{entry.get('follows')} {'' if difference[0] in '+-' else '+'}{difference}"
    if kind in ("normal", "lognormal"):
        return f"{_KINDS[kind]}, {entry.get('mean') or '?'} ± {entry.get('deviation') or '?'}"
    if kind == "observed":
        return f"From {entry.get('from')}"
    span = f"Fixed at {low}" if low == high != "" else f"{low or '?'} to {high or '?'}"
    return f"{span}, mode {entry.get('mode')}" if kind == "triangular" else span


class FactorsPage(EntriesPage):
    def __init__(self, document: StudyDocument, work: Work) -> None:
        self.add = button("Add factors…", self._find_candidates)
        fields = form.Form(
            form.Line("setting", "Setting", is_wide=True),
            form.Line("file", "Input file", is_wide=True),
            form.Line("value", "Entry", is_wide=True),
            form.Line("row", "Row", is_wide=True),
            form.Line("column", "Column", is_wide=True),
            form.Pick("distribution", "Distribution", lambda: _KINDS),
            form.Table("from", "Table", lambda: document.path.parent),
            form.Line("from column", "Its column", is_wide=True),
            form.Line("mean", "Mean"),
            form.Line("deviation", "Standard deviation"),
            form.Line("min", "Minimum"),
            form.Line("mode", "Most likely"),
            form.Line("max", "Maximum", "Equal to the minimum fixes it."),
            form.Switch("whole", "Whole numbers"),
            form.Ticks("choices", "Choices", self._options),
            form.Pick("follows", "Follows", self._leaders),
            form.Line("difference", "Difference", "Added to the other's value."),
        )
        super().__init__(
            document, "Factor", {"Changes": _target_text, "Values": _values_text}, fields, self.add
        )
        self._work = work
        self.picker: FactorPicker | None = None

    def entries(self) -> Sequence[Entry]:
        return self.document.draft.factors

    def _options(self) -> list[str]:
        if not self.entry or not self.entry.uses("choices") or not (values := self.document.task_values()):
            return []
        control = values.task.control(self.entry.get("setting"))
        if isinstance(control, Choice):
            return list(values.options(control.options).codes)
        return ["false", "true"] if isinstance(control, Flag) else []

    def _leaders(self) -> dict[str, str]:
        others = (factor.name for factor in self.document.draft.factors if factor is not self.entry)
        return {"": "Choose a factor"} | {name: name for name in others}

    def _find_candidates(self) -> None:
        if values := self.document.task_values():
            self._work.start("Reading the task's inputs…", lambda _: candidates_of(values), self._offer)
        else:
            self._work.failed.emit("Choose the study's task first.")

    def _offer(self, offer: Offer) -> None:
        self.picker = FactorPicker(offer.candidates, offer.faults, self)
        self.picker.accepted.connect(partial(self._add, self.picker))
        self.picker.finished.connect(self.picker.deleteLater)
        self.picker.open()

    def _add(self, picker: FactorPicker) -> None:
        draft, first = self.document.draft, len(self.entries())
        for each in picker.picked():
            lists = {"choices": list(each.choices)}
            draft.factors.append(FactorEntry(draft.unused_name(each.name), dict(each.texts), lists))
        self.show_list(next(iter(draft.factors[first:]), self.entry))
        self.document.touch()
