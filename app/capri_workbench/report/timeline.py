"""The report's timeline: one bar a job, one lane for each job that ran at the same time."""

from collections.abc import Iterable
from html import escape

from capri_workbench.jobs.records import JobRecord, State, duration_text

_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#7a68c4", "#8c8c3c", "#6b8e9e")
_FAILURE_COLOUR = "#d0312d"
_TICKS = 5


class Timeline:
    def __init__(self) -> None:
        self._lanes, self._seconds = 0, 0.001
        self._bars: list[str] = []
        self._colours: dict[str, str] = {}

    def add(self, records: Iterable[JobRecord]) -> None:
        """Take jobs that have ended."""
        self._bars += [self._bar(r) for r in records if r.started is not None and r.state is not State.REUSED]

    def _bar(self, record: JobRecord) -> str:
        start, lane = record.started or 0.0, record.lane
        self._lanes, self._seconds = max(self._lanes, lane + 1), max(self._seconds, start + record.seconds)
        if record.state is State.OK:
            next_colour = _COLOURS[len(self._colours) % len(_COLOURS)]
            colour = self._colours.setdefault(record.job.task.name, next_colour)
        else:
            colour = self._colours.setdefault("Failed or stopped", _FAILURE_COLOUR)
        return (
            f'<a href="#job{record.job.number}">'
            f'<rect x="{start * 1000:.1f}" width="{record.seconds * 1000:.1f}" '
            f'y="{lane + 0.08}" height=".84" fill="{colour}"><title>{escape(record.job.title)}: '
            f"{record.state.value}, {duration_text(record.seconds)}</title></rect></a>"
        )

    def html(self) -> str:
        if not self._bars:
            return ""
        lanes, seconds = self._lanes, self._seconds
        ticks = "".join(
            f"<span>{duration_text(seconds * tick / _TICKS)}</span>" for tick in range(_TICKS + 1)
        )
        legend = "".join(
            f'<span><i style="background:{colour}"></i>{escape(name)}</span>'
            for name, colour in self._colours.items()
        )
        return (
            f'<h2>Timeline</h2><svg class="timeline" role="img" aria-label="When each job ran" '
            f'viewBox="0 0 {seconds * 1000:.1f} {lanes}" preserveAspectRatio="none" '
            f'height="{min(26 * lanes, max(260, 6 * lanes))}">{"".join(self._bars)}</svg>'
            f'<div class="ticks">{ticks}</div><div class="legend">{legend}</div>'
        )
