"""The report's section on a sensitivity study. Its pictures come ready from the study's jobs."""

from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from capri_workbench.errors import InputError
from capri_workbench.jobs.records import JobRecord
from capri_workbench.names import counted
from capri_workbench.report.jobs_table import link_html
from capri_workbench.report.study_models import models_html, notes_html, picture_html, table_html
from capri_workbench.sensitivity.findings import Findings, LostDraw
from capri_workbench.sensitivity.findings_file import findings_from_json

_FILES = ("results.csv", "results.parquet", "results.gdx", "design.csv", "design.pdf", "findings.json")
_REASONS_SHOWN = 30
_RANGES_SHOWN = 40


class StudySections:
    """One for each study of a run. What a job publishes is worded once."""

    def __init__(self) -> None:
        self._designs: dict[Path, Mapping[str, str]] = {}
        self._findings: dict[Path, tuple[str, str]] = {}
        self._sections: dict[Path, str] = {}

    def add(self, record: JobRecord) -> None:
        for name, take in (("study_design", self._take_design), ("study_findings", self._take_findings)):
            if name not in record.published or not record.state.went_well:
                continue
            try:
                folder = Path(record.published[name]["folder"])
                take(folder, record.published[name])
            except (InputError, LookupError, TypeError, AttributeError):
                # A user's task may publish something else under these names.
                record.notes.append(f"What this job published as {name} has another form, and is left out.")
            else:
                self._sections[folder] = self._section(folder, record.run.folder)

    def html(self) -> str:
        return "".join(self._sections.values())

    def _take_design(self, folder: Path, content: Mapping[str, Any]) -> None:
        self._designs[folder] = {
            "words": f"<p>{escape(content['summary'])}</p>{notes_html(content['notes'])}",
            "picture": picture_html(content["picture"], "Scatter matrix of the design"),
        }

    def _take_findings(self, folder: Path, content: Mapping[str, Any]) -> None:
        findings = findings_from_json(content["findings"])
        self._findings[folder] = _outcome(findings), models_html(findings.models, content["pictures"])

    def _section(self, folder: Path, page_folder: Path) -> str:
        outcome, models = self._findings.get(folder, ("", ""))
        design = ""
        if parts := self._designs.get(folder):
            design = (
                f"<h3>Design</h3>{parts['words']}<details{'' if outcome else ' open'}>"
                f"<summary>Scatter matrix and correlations</summary>{parts['picture']}</details>"
            )
        # Results that lie there before this run has collected any are an earlier run's.
        names = (name for name in _FILES if outcome or name.startswith("design"))
        links = " · ".join(filter(None, (link_html(folder / name, page_folder, name) for name in names)))
        return (
            f'<h2>Study {escape(folder.name)}</h2><section class="study">'
            f"{outcome}{links and f'<p>Files: {links}</p>'}{design}{models}</section>"
        )


def _outcome(findings: Findings) -> str:
    kept = findings.draws - len(findings.lost)
    words = f"{findings.task}: results from {kept:,} of {counted(findings.draws, 'draw')}."
    if findings.lost:
        words += " The others enter no meta-model."
    warnings = "".join(f'<p class="warning">{escape(note)}</p>' for note in findings.notes)
    return f"<p><b>{escape(words)}</b></p>{warnings}{_lost_html(findings.lost)}"


def _lost_html(lost: list[LostDraw]) -> str:
    if not lost:
        return ""
    groups: dict[tuple[str, str], list[int]] = {}
    for draw in sorted(lost):
        groups.setdefault((draw.state, draw.reason), []).append(draw.number)
    largest = sorted(groups.items(), key=lambda group: -len(group[1]))[:_REASONS_SHOWN]
    rows = [(state, reason, _ranges(numbers), f"{len(numbers):,}") for (state, reason), numbers in largest]
    table = table_html(("Lost as", "Reason", "Draws", "Count"), rows, text_columns=3)
    if len(groups) > _REASONS_SHOWN or any(row[2].endswith("…") for row in rows):
        table += f"<p>findings.json lists all {len(lost):,} lost draws.</p>"
    return table


def _ranges(numbers: list[int]) -> str:
    """Such as "3, 7-12"."""
    present = set(numbers)
    starts = [number for number in numbers if number - 1 not in present]
    ends = [number for number in numbers if number + 1 not in present]
    texts = [
        str(start) if start == end else f"{start}-{end}" for start, end in zip(starts, ends, strict=True)
    ]
    return ", ".join(texts[:_RANGES_SHOWN] + ["…"] * (len(texts) > _RANGES_SHOWN))
