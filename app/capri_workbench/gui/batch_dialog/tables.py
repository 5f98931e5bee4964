"""The batch dialog's tables of faults and of planned jobs."""

from pathlib import Path

from capri_workbench.errors import Diagnostic
from capri_workbench.gui.models import ListModel
from capri_workbench.jobs.plan import Job


class FaultModel(ListModel[Diagnostic]):
    HEADINGS = ("Kind", "File", "Line", "Fault")

    def cell(self, item: Diagnostic, heading: str) -> str:
        cells = (item.severity, Path(item.file).name, str(item.line or ""), item.message)
        return cells[self.HEADINGS.index(heading)]

    def tone(self, item: Diagnostic, heading: str) -> str:
        return item.severity if heading == "Kind" else ""


class PreviewModel(ListModel[Job]):
    HEADINGS = ("No.", "Line", "Stage", "Job", "Changed settings")

    def cell(self, item: Job, heading: str) -> str:
        if heading == "Changed settings":
            return ";  ".join(f"{title} = {text}" for title, text in item.values.changed().items())
        title = item.title + (", only compiled" if item.step.compile_only else "")
        return (str(item.number), str(item.step.line), str(item.stage), title)[self.HEADINGS.index(heading)]
