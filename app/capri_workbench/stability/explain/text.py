"""An explanation as plain text."""

import textwrap
from collections.abc import Sequence

from capri_workbench.stability.explain import wording
from capri_workbench.stability.explain.model import Explanation, Finding, TaskExplanation
from capri_workbench.stability.tables import SYNTHETIC_WARNING

_WIDTH = 110


def plain_text(explanation: Explanation) -> str:
    lines = [SYNTHETIC_WARNING] * explanation.synthetic + _wrapped(wording.rule_text(explanation))
    lines += [f"Warning: {warning}" for warning in explanation.warnings]
    for chain in explanation.chains:
        lines += ["", *_wrapped(chain.sentence)]
    for task in explanation.tasks:
        lines += ["", *_task_lines(task)]
    return "\n".join(lines)


def _task_lines(task: TaskExplanation) -> list[str]:
    lines = [f"{task.task}: {task.title}"]
    for sentence in task.sentences:
        lines += _wrapped(sentence, 2)
    if len(task.evidence) > 1:
        rows = [wording.evidence_cells(evidence) for evidence in task.evidence]
        lines += ["", *_table(wording.EVIDENCE_HEADINGS, rows, 2)]
    for finding in task.findings:
        lines += ["", *_finding_lines(finding)]
    return lines


def _finding_lines(finding: Finding) -> list[str]:
    lines = [f"  {wording.finding_title(finding)}"]
    for sentence in (finding.concentration.sentence, *wording.concentration_lines(finding.concentration)):
        lines += _wrapped(sentence, 4)
    rows = [wording.record_cells(record) for record in finding.largest]
    return lines + _table([*finding.dimensions, *wording.VALUE_HEADINGS], rows, len(finding.dimensions))


def _wrapped(text: str, indent: int = 0) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        text, _WIDTH, initial_indent=margin, subsequent_indent=margin + "  ", break_long_words=False
    )


def _table(headings: Sequence[str], rows: list[list[str]], label_columns: int) -> list[str]:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    formats = [f"{'<' if place < label_columns else '>'}{width}" for place, width in enumerate(widths)]
    return ["    " + "  ".join(map(format, row, formats)) for row in (headings, *rows)]
