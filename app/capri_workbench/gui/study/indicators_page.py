"""What a study collects from each draw, and how that is modelled."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from capri_workbench.errors import InputError
from capri_workbench.files import match_case
from capri_workbench.gui.study import form
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.draft import Entry, IndicatorEntry
from capri_workbench.gui.study.entries_page import EntriesPage
from capri_workbench.gui.study.record_picker import RecordPicker
from capri_workbench.gui.widgets import button

_MODELS = {
    "": "Least squares, or logit for yes/no",
    "ols": "Least squares",
    "logit": "Logit",
    "probit": "Probit",
    "heckman": "Heckman's two steps",
    "none": "None: only collect it",
}
_TERMS = {"interactions": "With squares and interactions", "quadratic": "With squares", "linear": "Linear"}
_AGGREGATES = {"sum": "Their sum", "mean": "Their mean", "min": "The lowest", "max": "The highest"}
_ABSENT = {"zero": "Means zero, as in GAMS", "missing": "Is a missing value"}


def _record_text(entry: Entry) -> str:
    labels = entry.lists.get("labels")
    record = entry.get("symbol") + (f"({', '.join(labels)})" if labels else "") or entry.get("file")
    return f"{record} > {entry.get('above')}" if entry.get("above") else record


def _model_text(entry: Entry) -> str:
    model = entry.get("model") or ("logit" if entry.get("above") else "ols")
    return _MODELS.get(model, model)


class IndicatorsPage(EntriesPage):
    def __init__(self, document: StudyDocument) -> None:
        self.pick = button("Add from a result…", self._choose_result)
        self.pick.setToolTip("Pick the symbol and its labels in a GDX file that the task has written before")
        self.add = button("Add an empty one", self._add_empty)
        fields = form.Form(
            form.Suggested("file", "File", self._outputs, "An output, or a path in the draw's results."),
            form.Line("symbol", "Symbol", is_wide=True),
            form.Items("labels", "Labels", "With commas between them. * stands for all.", is_wide=True),
            form.Pick("aggregate", "Several records", lambda: _AGGREGATES),
            form.Pick("absent", "No record", lambda: _ABSENT),
            form.Line("above", "Yes if above", "Makes it a yes/no outcome."),
            form.Pick("model", "Model", lambda: _MODELS),
            form.Pick("terms", "Terms", lambda: _TERMS),
            form.Pick("decision", "Seen only after", self._decisions),
            form.Ticks(
                "decision only", "Only in the decision", lambda: [f.name for f in document.draft.factors]
            ),
        )
        columns = {"Number": _record_text, "Model": _model_text}
        super().__init__(document, "Indicator", columns, fields, self.pick, self.add)
        self.picker: RecordPicker | None = None

    def entries(self) -> Sequence[Entry]:
        return self.document.draft.indicators

    def _outputs(self) -> list[str]:
        task = self.document.session.workspace.definition.task(self.document.draft.task)
        return list(task.writes) if task else []

    def _decisions(self) -> dict[str, str]:
        others = (each.name for each in self.entries() if each is not self.entry)
        return {"": "Choose a yes/no indicator"} | {name: name for name in others}

    def _written_files(self) -> dict[Path, str]:
        """The GDX files that the task writes with the study's settings, each with its declared name."""
        files: dict[Path, str] = {}
        if values := self.document.task_values():
            for name, rule in values.task.writes.items():
                with suppress(InputError):
                    files |= {
                        Path(p): name for p in values.paths(rule.template) if p.lower().endswith(".gdx")
                    }
        return files

    def _choose_result(self) -> None:
        files, values = self._written_files(), self.document.task_values()
        results = (values and values.folder("results_out")) or self.document.session.workspace.setup().results
        likely = match_case(next(iter(files), results / "result.gdx"))
        start = likely if likely.exists() else likely.parent if likely.parent.is_dir() else results
        picked, _ = QFileDialog.getOpenFileName(self, "Choose a result of this task", str(start), "*.gdx")
        if picked:
            path = Path(picked)
            # The draws write the task's own output, whichever earlier run the labels come from.
            file = next((name for each, name in files.items() if _is_like(each, path)), "")
            inside = path.relative_to(results).as_posix() if path.is_relative_to(results) else path.name
            self.picker = RecordPicker(path, self)
            self.picker.accepted.connect(partial(self._take, self.picker, file or inside))
            self.picker.finished.connect(self.picker.deleteLater)
            self.picker.open()

    def _take(self, picker: RecordPicker, file: str) -> None:
        symbol, labels = picker.symbol.currentText(), picker.labels()
        words = [label.lower() for label in labels if label not in ("", "*") and not label.isdigit()]
        name = self.document.draft.unused_name(*words[-2:] or [symbol])
        self._append(IndicatorEntry(name, {"file": file, "symbol": symbol}, {"labels": labels}))

    def _add_empty(self) -> None:
        name = self.document.draft.unused_name("indicator")
        self._append(IndicatorEntry(name, {"file": next(iter(self._outputs()), "")}))

    def _append(self, entry: IndicatorEntry) -> None:
        self.document.draft.indicators.append(entry)
        self.show_list(entry)
        self.document.touch()


def _is_like(declared: Path, picked: Path) -> bool:
    """Years and the scenario's name end a result's name, and may differ."""
    first, second = (
        os.path.join(p.parent.name, p.name.partition("_")[0]).lower() for p in (declared, picked)
    )
    return first == second or declared.name.lower() == picked.name.lower()
