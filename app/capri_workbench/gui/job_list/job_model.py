"""The table of jobs."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from capri_workbench.definition.controls import Selection
from capri_workbench.gui.models import ROOT, Index, ListModel
from capri_workbench.gui.theme import colour
from capri_workbench.jobs.records import JobRecord, Run, State, duration_text
from capri_workbench.report.wording import messages_of

STATE_TONES = {
    "queued": "quiet",
    "running": "link",
    "ok": "good",
    "reused": "good",
    "failed": "error",
    "skipped": "warning",
    "stopped": "warning",
}


def _title(record: JobRecord) -> str:
    """A task that is started twice, for two scenarios, must not give two equal rows."""
    job = record.job
    if not record.run.plan.source.task:
        return job.title
    choices = (c for c in job.task.controls.values() if isinstance(c, Selection) and c.id != job.task.fan_out)
    changed = ", ".join(job.values.text(c) for c in choices if not job.values.is_default(c))
    return f"{job.title}: {changed}" if changed else job.title


class JobModel(ListModel[JobRecord]):
    HEADINGS = ("No.", "Job", "State", "Time", "Progress", "RC", "Message")

    def __init__(self) -> None:
        super().__init__()
        self._first_rows: dict[Run, int] = {}

    @property
    def runs(self) -> list[Run]:
        return list(self._first_rows)

    def add_run(self, run: Run) -> None:
        self.beginInsertRows(ROOT, len(self.items), len(self.items) + len(run.records) - 1)
        self._first_rows[run] = len(self.items)
        self.items += run.records
        self.endInsertRows()

    def keep_runs(self, runs: list[Run]) -> None:
        self._first_rows = {}
        self.set_items([])
        for run in runs:
            self.add_run(run)

    def row_of(self, record: JobRecord) -> int | None:
        first = self._first_rows.get(record.run)
        return None if first is None else first + record.job.number - 1

    def cell(self, item: JobRecord, heading: str) -> str:
        match heading:
            case "No.":
                return str(item.job.number)
            case "Job":
                return _title(item)
            case "State":
                return item.state.value
            case "Time":
                return "" if item.started is None else duration_text(item.seconds)
            case "Progress":
                return "" if (share := progress_of(item)) is None else f"{share:.0%}"
            case "RC":
                return "" if item.return_code is None else str(item.return_code)
        return " ".join(messages_of(item))

    def tone(self, item: JobRecord, heading: str) -> str:
        is_toned = heading == "State" or (heading == "Message" and item.reason)
        return STATE_TONES[item.state.value] if is_toned else ""


def progress_of(record: JobRecord) -> float | None:
    return 1.0 if record.state.went_well else record.progress


class ProgressDelegate(QStyledItemDelegate):
    """Draws a bar under the percentage of a running job."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        model = index.model()
        if isinstance(model, JobModel) and (record := model.items[index.row()]).state is State.RUNNING:
            cell = QRectF(option.rect).adjusted(3, option.rect.height() - 4, -3, -1)
            painter.save()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.fillRect(cell, colour("line"))
            cell.setWidth(cell.width() * (record.progress or 0))
            painter.fillRect(cell, colour("good"))
            painter.restore()
