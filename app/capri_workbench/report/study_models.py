"""A study's meta-models as HTML."""

import math
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from capri_workbench.names import counted
from capri_workbench.sensitivity.charts.wording import MODEL_TITLES
from capri_workbench.sensitivity.findings import MetaModel

_OPEN_UP_TO_MODELS = 3
_OPEN_UP_TO_TERMS = 12
_LEADERS = 3
_LEAST_SHARE = 0.01


def models_html(models: Sequence[MetaModel], pictures: Mapping[str, Mapping[str, str]]) -> str:
    """Of many, only the first is unfolded."""
    parts = (
        _model(model, pictures.get(model.indicator), is_open=at == 0 or len(models) <= _OPEN_UP_TO_MODELS)
        for at, model in enumerate(models)
    )
    return f"<h3>Indicators</h3>{''.join(parts)}" if models else ""


def picture_html(svg: str, title: str) -> str:
    """As an image, an SVG runs no script and keeps its styles to itself."""
    return f'<img alt="{escape(title)}" src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}">'


def notes_html(notes: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(note)}" for note in notes)
    return items and f"<ul>{items}</ul>"


def table_html(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        starts = [f"<{tag}>" if at < text_columns else f'<{tag} class="number">' for at in range(len(cells))]
        return "<tr>" + "".join(start + escape(cell) for start, cell in zip(starts, cells, strict=True))

    return f"<table>{row('th', headings)}{''.join(row('td', cells) for cells in rows)}</table>"


def _model(model: MetaModel, pictures: Mapping[str, str] | None, is_open: bool) -> str:
    gist = [MODEL_TITLES[model.model]]
    ranking = model.ranking[:_LEADERS]
    if leaders := [entry.factor for entry in ranking if entry.total > _LEAST_SHARE * ranking[0].total]:
        gist.append(f"most important: {', '.join(leaders)}")
    drawn = "".join(
        picture_html(svg, f"{title}: {model.indicator}") for title, svg in (pictures or {}).items()
    )
    if pictures is None and model.ranking:
        drawn = "<p>The report has no room for more pictures. The study's window shows them.</p>"
    measures = "".join(
        f'<span><span class="quiet">{escape(name)}</span> {_number(value)}</span>'
        for name, value in model.measures.items()
    )
    return "".join(
        (
            f'<details class="indicator"{" open" * is_open}><summary><b>{escape(model.indicator)}</b>',
            f'<span class="quiet">{escape(" · ".join(gist))}</span>',
            '<span class="end state failed">no meta-model</span>' * bool(model.fault),
            "</summary>",
            model.fault and f'<p class="failed">{escape(model.fault)}</p>',
            measures and f'<p class="legend">{measures}</p>',
            notes_html(model.notes),
            drawn and f'<div class="pictures">{drawn}</div>',
            _ranking(model),
            _coefficients(model),
            "</details>",
        )
    )


def _ranking(model: MetaModel) -> str:
    if not model.ranking:
        return ""
    first, total = model.ranking_titles
    rows = (
        (e.factor, _number(e.total) + (f" ± {_number(e.margin)}" if e.margin > 0 else ""), _number(e.first))
        for e in model.ranking
    )
    table = table_html(("Factor", total, first), rows)
    return f"<details><summary>The ranking as a table</summary>{table}</details>"


def _coefficients(model: MetaModel) -> str:
    if not (terms := model.coefficients):
        return ""
    steps = int(any(term.step for term in terms))
    headings = ["Step"] * steps + ["Term", "Estimate", "Standard error", "p"]
    rows = (
        [term.step] * steps + [term.term, _number(term.estimate), _number(term.error), _p_text(term.p_value)]
        for term in terms
    )
    return (
        f"<details{' open' * (len(terms) <= _OPEN_UP_TO_TERMS)}>"
        f"<summary>{counted(len(terms), 'coefficient')}, in the factors' own units</summary>"
        f"{table_html(headings, rows, 1 + steps)}</details>"
    )


def _number(value: float) -> str:
    if not math.isfinite(value):
        return ""
    if 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    # A fit of 0.99997 must not read as a perfect one.
    return f"{value:z.6g}" if 0.9995 <= value < 1 else f"{value:z.4g}"


def _p_text(value: float) -> str:
    return "" if math.isnan(value) else "< 0.001" if value < 0.001 else f"{value:.3f}"
