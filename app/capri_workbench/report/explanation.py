"""An explanation as a fragment of HTML that needs no script and no other file."""

from collections.abc import Iterable, Sequence
from html import escape

from capri_workbench.stability.explain import wording
from capri_workbench.stability.explain.model import Explanation, Finding, TaskExplanation
from capri_workbench.stability.tables import SYNTHETIC_WARNING

_STYLE = """
.why { --why-good: #146c36; --why-bad: #b3261e; font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
@media (prefers-color-scheme: dark) { .why { --why-good: #6fd394; --why-bad: #ff8f87 } }
.why p { margin: .35em 0; max-width: 75em }
.why .why-warning { border-left: 4px solid #d9a300; background: #d9a30030; padding: .6em .9em;
  max-width: none }
.why-task { --why-tone: var(--why-bad); border-left: 4px solid var(--why-tone); padding: .1em .9em;
  margin: 1em 0 }
.why-task.why-good { --why-tone: var(--why-good) }
.why h3 { font-size: 1.05em; margin: .2em 0 }
.why h3 span { color: var(--why-tone) }
.why h4 { margin: 1em 0 .2em }
.why .why-quiet { font-size: .9em; opacity: .8 }
.why summary { cursor: pointer; padding: .2em 0; opacity: .8 }
.why-scroll { overflow-x: auto }
.why table { border-collapse: collapse; font-size: .9em; margin: .4em 0 }
.why :is(th, td) { padding: .2em .7em; border-bottom: 1px solid #8885; white-space: nowrap }
"""
_MAX_TASKS = 200


def explanation_html(explanation: Explanation) -> str:
    """Empty if there is no task."""
    if not explanation.tasks:
        return ""
    warnings = [SYNTHETIC_WARNING] * explanation.synthetic + explanation.warnings
    tasks = explanation.tasks
    if len(tasks) > _MAX_TASKS:
        warnings.append(f"Only {_MAX_TASKS} of {len(tasks):,} tasks are shown. capri explain lists them all.")
        tasks = sorted(tasks, key=lambda task: task.verdict.is_good)[:_MAX_TASKS]
    parts = [
        f"<style>{_STYLE}</style>",
        _paragraphs(warnings, "why-warning"),
        _paragraphs([wording.rule_text(explanation)], "why-quiet"),
        _paragraphs(chain.sentence for chain in explanation.chains),
        *map(_task, tasks),
    ]
    return '<div class="why">\n' + "\n".join(parts) + "\n</div>\n"


def _task(task: TaskExplanation) -> str:
    heading = f"<h3>{escape(task.task)}: <span>{task.title}</span></h3>"
    return f'<div class="why-task{" why-good" * task.verdict.is_good}">{heading}{task_body_html(task)}</div>'


def task_body_html(task: TaskExplanation, more: Sequence[str] = ()) -> str:
    """Keeps to the HTML that Qt can show too."""
    sentences = [*task.sentences, *more]
    evidence = _table(wording.EVIDENCE_HEADINGS, map(wording.evidence_cells, task.evidence), 2)
    main, others = ("".join(map(_finding, part)) for part in (task.findings[:1], task.findings[1:]))
    summary = "<summary><b>Evidence" + " and further symbols" * bool(others) + "</b></summary>"
    return f'{_paragraphs(sentences)}{main}<details class="more">{summary}{evidence}{others}</details>'


def _finding(finding: Finding) -> str:
    headings = [*finding.dimensions, *wording.VALUE_HEADINGS]
    return (
        f"<h4>{escape(wording.finding_title(finding))}</h4>{_paragraphs([finding.concentration.sentence])}"
        + _paragraphs(wording.concentration_lines(finding.concentration), "why-quiet")
        + _table(headings, map(wording.record_cells, finding.largest), len(finding.dimensions))
    )


def _paragraphs(texts: Iterable[str], style: str = "") -> str:
    tag = f'<p class="{style}">' if style else "<p>"
    return "".join(f"{tag}{escape(text)}</p>" for text in texts)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], label_columns: int) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        styles = [f' align="{"left" if place < label_columns else "right"}"' for place in range(len(cells))]
        return "".join(f"<{tag}{s}>{escape(cell)}</{tag}>" for s, cell in zip(styles, cells, strict=True))

    body = "".join(f"<tr>{row('td', cells)}</tr>" for cells in rows)
    return f'<div class="why-scroll"><table><tr>{row("th", headings)}</tr>{body}</table></div>'
