"""Puts the report together as one self-contained page."""

import platform
import time
from collections import Counter
from collections.abc import Callable
from html import escape
from itertools import groupby
from typing import TYPE_CHECKING

from capri_workbench import __version__
from capri_workbench.jobs.records import JobRecord, Run, State, duration_text
from capri_workbench.names import counted
from capri_workbench.report.checks import Check, checks_html, checks_of, is_check
from capri_workbench.report.comparisons import comparisons_of, explanations_of
from capri_workbench.report.jobs_table import failure_html, job_row, pairs_html, step_facts, step_html
from capri_workbench.report.timeline import Timeline
from capri_workbench.shipped import shipped

if TYPE_CHECKING:
    from capri_workbench.report.study import StudySections

_MAX_FAILURES_SHOWN = 200
_MAX_NOTES_SHOWN = 200
_OPEN_UP_TO_STEPS = 5
_SHORT_LIST = 6


class ReportPage:
    """Words each job once, when it has ended, so that a rewrite costs little more than joining text."""

    def __init__(self, run: Run, give_way: Callable[[], None] = lambda: None) -> None:
        """`give_way` is called after each piece of work."""
        self._run, self._give_way = run, give_way
        self._style = shipped("resources/report.css").read_text(encoding="utf-8")
        self._steps = [list(records) for _, records in groupby(run.records, key=lambda r: id(r.job.step))]
        self._step_texts = [""] * len(self._steps)
        self._open_steps: dict[int, list[State]] = {index: [] for index in range(len(self._steps))}
        self._facts: dict[int, str] = {}
        self._rows: dict[JobRecord, str] = {}
        self._failures: list[str] = []
        self._notes: Counter[str] = Counter()
        self._checks: list[Check] = []
        self._publishers: list[JobRecord] = []
        self._histogram = self._verdicts = ""
        self._timeline = Timeline()
        self._studies: StudySections | None = None

    def html(self) -> str:
        run = self._run
        has_ended = run.has_ended
        self._take_news()
        verdict = "running" if not has_ended else "ok" if run.went_well else "failed"
        facts = {
            "User": run.plan.jobs[0].values.setup.user,
            "Workspace": run.plan.jobs[0].values.setup.workspace,
            "Started": time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(run.began)),
            "Took" if has_ended else "Time so far": duration_text(run.seconds),
            "Machine": f"{platform.node()}, CAPRI Workbench {__version__}",
        }
        if run.executor != "local":
            facts["Executor"] = run.executor
        if run.fault:
            facts["Journal"] = run.fault
        headline = f"{counted(len(run.records), 'job')}: {run.tally()}"
        return "\n".join(
            (
                '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width">',
                f"<title>{escape(run.plan.title)}: {run.tally()}</title><style>{self._style}</style>",
                f'<h1>{escape(run.plan.title)}</h1><p class="verdict {verdict}">{headline}',
                "</p>" if has_ended else ". The run had not ended when this page was written.</p>",
                pairs_html(facts),
                self._remarks(),
                checks_html(self._checks),
                self._studies.html() if self._studies else "",
                "<h2>Failures</h2>" + "".join(self._failures) if self._failures else "",
                self._verdicts,
                self._histogram,
                self._timeline.html(),
                "<h2>Jobs</h2>",
                *self._step_texts,
            )
        )

    def _take_news(self) -> None:
        ended: list[JobRecord] = []
        for index, known_states in list(self._open_steps.items()):
            records = self._steps[index]
            states = [record.state for record in records]
            if states == known_states:
                continue
            news = [
                r for r, state in zip(records, states, strict=True) if state.has_ended and r not in self._rows
            ]
            self._rows.update((record, self._row(record)) for record in news)
            if index not in self._facts:
                self._facts[index] = step_facts(records[0])
            rows = (self._rows.get(record) or self._row(record) for record in records)
            is_open = len(self._steps) <= _OPEN_UP_TO_STEPS
            self._step_texts[index] = step_html(records, self._facts[index], rows, is_open)
            self._open_steps[index] = states
            if all(state.has_ended for state in states):
                del self._open_steps[index], self._facts[index]
            ended += news
        self._timeline.add(ended)
        for record in ended:
            if record.published.keys() & {"study_design", "study_findings"}:
                from capri_workbench.report.study import StudySections

                self._studies = self._studies or StudySections()
                self._studies.add(record)
            self._notes.update(note for note in record.notes if not is_check(note))
            self._checks += checks_of(record)
            if record.state is State.FAILED and len(self._failures) < _MAX_FAILURES_SHOWN:
                self._failures.append(failure_html(record))
        if publishers := [record for record in ended if record.published]:
            self._publishers += publishers
            self._draw_histogram()

    def _row(self, record: JobRecord) -> str:
        self._give_way()
        return job_row(record)

    def _draw_histogram(self) -> None:
        from capri_workbench.report.explanation import explanation_html
        from capri_workbench.report.histogram import histogram_html

        if comparisons := comparisons_of(self._publishers):
            self._histogram = (
                f'<h2>Histogram</h2><section id="histogram">{histogram_html(comparisons)}</section>'
            )
        if explained := "".join(map(explanation_html, explanations_of(self._publishers))):
            self._verdicts = f'<h2>Verdicts</h2><section id="verdicts">{explained}</section>'

    def _remarks(self) -> str:
        faults = [escape(str(diagnostic)) for diagnostic in self._run.plan.diagnostics]
        notes = [
            f'{escape(note)} <span class="quiet">({counted(count, "job")})</span>'
            for note, count in self._notes.most_common(_MAX_NOTES_SHOWN)
        ]
        return _list_html("Faults found before the start", faults) + _list_html("Notes from the jobs", notes)


def _list_html(heading: str, items: list[str]) -> str:
    if not items:
        return ""
    hidden = len(items) - _SHORT_LIST
    first, rest = (
        "".join(f"<li>{item}" for item in part) for part in (items[:_SHORT_LIST], items[_SHORT_LIST:])
    )
    more = rest and f'<details class="more"><summary>{hidden} more</summary><ul>{rest}</ul></details>'
    return f'<h2>{heading}</h2><ul class="remarks">{first}</ul>{more}'
