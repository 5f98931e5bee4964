"""The errors and non-optimal solves of one job."""

from pathlib import PureWindowsPath

from capri_workbench.gui.models import ListModel
from capri_workbench.jobs.records import Finding


class FindingModel(ListModel[Finding]):
    HEADINGS = ("Place (click to open)", "Finding")

    def cell(self, item: Finding, heading: str) -> str:
        return item.message if heading == "Finding" else f"{PureWindowsPath(item.file).name}:{item.line}"

    def tone(self, item: Finding, heading: str) -> str:
        return "link" if heading != "Finding" else "error" if item.is_error else "warning"
