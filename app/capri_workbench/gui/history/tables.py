"""The history's tables."""

from capri_workbench.gui.job_list.job_model import STATE_TONES
from capri_workbench.gui.models import ListModel
from capri_workbench.jobs.journal.reading import PastJob, PastRun
from capri_workbench.jobs.records import duration_text
from capri_workbench.report.differences import Difference, job_title
from capri_workbench.report.wording import memory_text, moment_text, past_tally, reasons_text


def is_complete(run: PastRun) -> bool:
    return run.counts.get("ok", 0) + run.counts.get("reused", 0) == run.total


class RunModel(ListModel[PastRun]):
    HEADINGS = ("Run", "Started", "Title", "State", "Took", "Jobs", "Who and where")

    def cell(self, item: PastRun, heading: str) -> str:
        cells = (
            str(item.id),
            moment_text(item.began),
            " ".join((item.title, *item.source.arguments)) + (", only compiled" * item.source.compile_only),
            item.state,
            duration_text(item.seconds),
            past_tally(item.counts, item.total),
            ", ".join(filter(None, (item.user, item.machine, "Dask" if item.executor == "dask" else ""))),
        )
        return cells[self.HEADINGS.index(heading)]

    def tone(self, item: PastRun, heading: str) -> str:
        if heading == "Jobs":
            return "good" if is_complete(item) else "error" if item.counts.get("failed") else ""
        return {"running": "link", "interrupted": "warning"}.get(item.state, "") if heading == "State" else ""


class PastJobModel(ListModel[PastJob]):
    HEADINGS = ("No.", "Job", "State", "Time", "Peak memory", "RC", "Attempts", "Machine", "Message")

    def cell(self, item: PastJob, heading: str) -> str:
        cells = (
            str(item.number),
            job_title(item),
            item.state,
            duration_text(item.seconds) if item.seconds else "",
            memory_text(item.peak_bytes),
            "" if item.return_code is None else str(item.return_code),
            str(item.attempts or ""),
            item.machine,
            reasons_text(item.reason, item.rerun_reason),
        )
        return cells[self.HEADINGS.index(heading)]

    def tone(self, item: PastJob, heading: str) -> str:
        return STATE_TONES.get(item.state, "warning") if heading == "State" else ""


class DifferenceModel(ListModel[Difference]):
    HEADINGS = ("Where", "Setting", "Earlier run", "Later run")

    def cell(self, item: Difference, heading: str) -> str:
        return item[self.HEADINGS.index(heading)]
