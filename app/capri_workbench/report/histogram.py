"""The stability histogram as a fragment of HTML that needs no script and no other file."""

import math
from collections.abc import Sequence
from html import escape

from capri_workbench.names import shortened
from capri_workbench.stability import tables
from capri_workbench.stability.histogram import CLASSES, COLUMNS, Comparison
from capri_workbench.stability.tables import Row, Table

_STYLE = """
.hist { --hist-line: #8885; --hist-bar: #2f6fb3; font-variant-numeric: tabular-nums }
@media (prefers-color-scheme: dark) { .hist { --hist-bar: #6aa9ea } }
.hist { color-scheme: light dark }
.hist h3 { font-size: 1.05em; margin: 1.5em 0 .5em }
.hist-synthetic { border-left: 4px solid #d9a300; background: #d9a30030; padding: .6em .9em;
  font-weight: 600 }
.hist-key { font-size: .9em; opacity: .8; max-width: 62em }
.hist-scroll { overflow-x: auto }
.hist .hist-table { border-collapse: collapse; font-size: .9em; width: auto }
.hist .hist-table th, .hist .hist-table td {
  padding: .3em .6em; border-bottom: 1px solid var(--hist-line); text-align: right; white-space: nowrap }
.hist .hist-table .hist-label { text-align: left }
.hist .hist-table .hist-file { white-space: normal; overflow-wrap: anywhere; min-width: 14em;
  font-size: .9em }
.hist-zero { color: #858585 }
.hist-total { font-weight: 700; border-top: 2px solid var(--hist-line) }
.hist-charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(200px, 1fr)); gap: 1em .6em }
.hist-charts svg { max-width: 300px; font-size: 12px }
.hist-charts text { fill: currentColor }
.hist-bar { fill: var(--hist-bar) }
.hist-grid { stroke: var(--hist-line) }
"""
_MAX_CHARTS = 12
_CHART_WIDTH, _BARS_LEFT, _BARS_WIDTH, _BARS_TOP, _BAR_PITCH = 240, 52, 130, 26, 19


def histogram_html(comparisons: Sequence[Comparison]) -> str:
    """Totals per task and per experiment, charts, and each comparison. Empty if there is no comparison."""
    if not comparisons:
        return ""
    per_task, per_experiment = tables.totals_per_task(comparisons), tables.totals_per_experiment(comparisons)
    total = per_task.total
    parts = [f"<style>{_STYLE}</style>"]
    if total.synthetic:
        parts.append(f'<p class="hist-synthetic">{tables.SYNTHETIC_WARNING}</p>')
    parts += [f"<p>{escape(tables.summary(total))}</p>", f'<p class="hist-key">{tables.KEY}</p>']
    parts.append(_table("Totals per task", per_task, total))
    if per_experiment.rows:
        parts.append(_table("Totals per experiment", per_experiment))
    parts.append(_charts(per_experiment.rows if 0 < len(per_experiment.rows) <= _MAX_CHARTS else [total]))
    parts.append(_table("Each comparison", tables.each_comparison(comparisons)))
    return '<div class="hist">\n' + "\n".join(parts) + "\n</div>\n"


def _table(title: str, table: Table, total: Row | None = None) -> str:
    headings = filter(None, (*table.headings[:2], "<br>".join(table.headings[2:])))
    head = "".join(f'<th scope="col" class="hist-label">{heading}</th>' for heading in headings)
    head += "".join(f'<th scope="col">{escape(column)}</th>' for column in COLUMNS)
    body = "\n".join(f"<tr>{_cells(row)}</tr>" for row in table.rows)
    foot = f'<tfoot><tr class="hist-total">{_cells(total)}</tr></tfoot>' if total else ""
    return (
        f'<h3>{title}</h3>\n<div class="hist-scroll"><table class="hist-table" aria-label="{title}">'
        f"<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody>{foot}</table></div>"
    )


def _cells(row: Row) -> str:
    cells = [f'<td class="hist-label">{escape(label)}</td>' for label in row.labels[:2]]
    if files := row.labels[2:]:  # Side by side, two long names would push the counts off the page.
        names = "<br>".join(escape(file) for file in files)
        cells.append(f'<td class="hist-label hist-file">{names}</td>')
    for column in CLASSES:
        share = row.share(column)
        colour = f"rgba({','.join(map(str, tables.SHADE_RGB))},{tables.shade(share):.2f})"
        shading = f'style="background:{colour}" title="{escape(tables.share_text(share))} of N"'
        cells.append(
            f"<td {shading}>{row.counts[column]:,}</td>" if share else '<td class="hist-zero">0</td>'
        )
    return "".join(cells) + f"<td>{row.counts['N']:,}</td>"


def _charts(rows: Sequence[Row]) -> str:
    """One small chart a row, all on one scale, so that the experiments can be compared at a glance."""
    decades = tables.decades(rows)
    charts = "\n".join(_chart(row, decades) for row in rows)
    title = "<h3>Share of the records in each class (logarithmic scale)</h3>"
    return f'{title}\n<div class="hist-charts">{charts}</div>'


def _chart(row: Row, decades: int) -> str:
    bottom = _BARS_TOP + _BAR_PITCH * len(CLASSES)
    name = row.labels[0]
    verdict = "" if row.counts[">zero"] or not row.counts["N"] else ": identical"
    shapes = [f'<text y="14" font-weight="700" font-size="13">{escape(shortened(name, 22))}{verdict}</text>']
    for decade in range(decades, -1, -math.ceil(decades / 2)):
        x = _BARS_LEFT + _BARS_WIDTH * decade / decades
        label = tables.tick_text(decade, decades)
        shapes.append(f'<path class="hist-grid" d="M{x:.1f} {_BARS_TOP}V{bottom + 3}"/>')
        shapes.append(f'<text x="{x:.1f}" y="{bottom + 15}" text-anchor="middle" opacity=".7">{label}</text>')
    for place, column in enumerate(CLASSES):
        y, share = _BARS_TOP + _BAR_PITCH * place, row.share(column)
        width = _BARS_WIDTH * tables.bar_length(share, decades) / decades
        shapes += [
            f'<text x="{_BARS_LEFT - 5}" y="{y + 13}" text-anchor="end">{escape(column)}</text>',
            f'<rect class="hist-bar" x="{_BARS_LEFT}" y="{y + 2}" width="{width:.1f}" height="14"/>',
            f'<text x="{_BARS_LEFT + width + 4:.1f}" y="{y + 13}">{escape(tables.share_text(share))}</text>',
        ]
    label = escape(f"{name}. {tables.summary(row)}")
    box = f"0 0 {_CHART_WIDTH} {bottom + 20}"
    return f'<svg viewBox="{box}" role="img" aria-label="{label}">{"".join(shapes)}</svg>'
