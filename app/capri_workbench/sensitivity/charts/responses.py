"""The pictures of a meta-model: its ranking of factors, its response curves and its fit."""

import math
from collections.abc import Callable

import numpy as np

from capri_workbench.names import counted
from capri_workbench.sensitivity.charts.scales import Numbers, Panel, Scale, side_width, spread
from capri_workbench.sensitivity.charts.sheet import (
    BLUE,
    ORANGE,
    SKY,
    TEXT_SIZE,
    Box,
    Picture,
    Sheet,
    text_width,
)
from capri_workbench.sensitivity.findings import Curve, MetaModel

_TICK_SIZE = 8.0
_FOOT = 28
_LOWEST_ROW, _TALLEST_ROW = 12, 34
_SMALLEST_CURVE = (105, 85)
_USUAL_ROWS, _USUAL_CURVES = 25, 15
_MOST_GROUPS, _SMALLEST_GROUP = 10, 10


def ranking_figure(model: MetaModel) -> Picture:
    height = max(300, 110 + 16 * min(len(model.ranking), _USUAL_ROWS))
    return _picture(model, "ranking of factors", _paint_ranking, bool(model.ranking), 480, height)


def curves_figure(model: MetaModel) -> Picture:
    count = max(1, min(len(model.curves), _USUAL_CURVES))
    rows = math.ceil(count / 5)
    width = max(400, 60 + 168 * math.ceil(count / rows))
    return _picture(model, "response curves", _paint_curves, bool(model.curves), width, 80 + 140 * rows)


def fit_figure(model: MetaModel) -> Picture:
    has_draws = bool(np.isfinite(np.array(model.predicted, dtype=float)).any())
    return _picture(model, "predicted against actual", _paint_fit, has_draws, 380, 300)


def _picture(
    model: MetaModel,
    title: str,
    painter: Callable[[Sheet, MetaModel], None],
    has_content: bool,
    width: float,
    height: float,
) -> Picture:
    def paint(sheet: Sheet) -> None:
        sheet.heading(f"{model.indicator}: {title}")
        if has_content:
            painter(sheet, model)
        else:
            sheet.paragraphs([model.fault or "There is nothing to show."], share=1)

    return Picture(paint, width, height)


def _is_yes_or_no(model: MetaModel) -> bool:
    return model.model in ("logit", "probit")


def _paint_ranking(sheet: Sheet, model: MetaModel) -> None:
    has_margins = any(entry.margin > 0 for entry in model.ranking)
    source = model.ranking_source and f"{model.ranking_source.rstrip('.')}."
    sheet.paragraphs([source + " Lines span the 95% interval." * has_margins])
    sheet.legend([(model.ranking_titles[1], BLUE), (model.ranking_titles[0], SKY)])
    ranking = model.ranking
    if len(ranking) * _LOWEST_ROW > sheet.free.height - 20:
        ranking = ranking[: max(1, int((sheet.free.height - 32) / _LOWEST_ROW))]
        sheet.paragraphs([f"The first {len(ranking)} of {counted(len(model.ranking), 'factor')}."])
    first, total, margin = np.nan_to_num(np.array([entry[1:] for entry in ranking], dtype=float)).T
    texts = [f"{value:z.3f}" if abs(total).max() <= 2 else f"{value:,.4g}" for value in total]
    room = min(sheet.free.width / 3, max(text_width(entry.factor, TEXT_SIZE) for entry in ranking))
    box = sheet.free.inset(room + 6, 4, max(text_width(text, TEXT_SIZE) for text in texts) + 6, 16)
    box = box._replace(bottom=min(box.bottom, box.top + _TALLEST_ROW * len(ranking)))
    ends = np.concatenate(([0], first, total - margin, total + margin))
    scale = Scale(1.03 * ends.min(), 1.03 * ends.max() or 1)
    panel = Panel(sheet, box, scale, Scale(len(ranking) - 0.5, -0.5))
    sheet.lines([box.outline, panel.points(0, [-0.5, len(ranking) - 0.5])])
    sheet.areas((panel.bar((0, value), (at - 0.38, at + 0.06)) for at, value in enumerate(total)), BLUE)
    sheet.areas((panel.bar((0, value), (at + 0.06, at + 0.38)) for at, value in enumerate(first)), SKY)
    spans = (
        panel.points(total[at] + margin[at] * np.array([-1, 1]), at - 0.16) for at in margin.nonzero()[0]
    )
    sheet.lines(spans, "text", 1.0)
    for at, (entry, text) in enumerate(zip(ranking, texts, strict=True)):
        y = panel.points(0, at)[0, 1]
        sheet.text(box.left - 5, y, entry.factor, align="right", room=room)
        sheet.text(sheet.free.right, y, text, align="right")
    panel.label_foot(_TICK_SIZE)


def _paint_curves(sheet: Sheet, model: MetaModel) -> None:
    places = {entry.factor: at for at, entry in enumerate(model.ranking)}
    curves = sorted(model.curves, key=lambda curve: places.get(curve.factor, len(places)))
    width, height = sheet.free.width - 40, sheet.free.height - 25
    most_columns, most_rows = (
        max(1, int(width / _SMALLEST_CURVE[0])),
        max(1, int(height / _SMALLEST_CURVE[1])),
    )
    count = min(len(curves), most_columns * most_rows)
    columns = max(
        range(math.ceil(count / most_rows), min(count, most_columns) + 1),
        key=lambda columns: min(width / columns / 1.15, height / math.ceil(count / columns)),
    )
    rows = math.ceil(count / columns)
    subject = "The probability of yes" if _is_yes_or_no(model) else "The predicted value"
    aid = f"{subject} and its 95% band, with the other factors at their means."
    if count < len(curves):
        aid += f" These are the first {count} of {len(curves)} factors in the ranking."
    elif count < len(model.ranking):
        aid += " Factors that the meta-model left out have no curve."
    sheet.paragraphs([aid])
    curves = curves[:count]
    values = [value for curve in curves for value in (*curve.y, *curve.low, *curve.high)]
    scale = Scale.around([0, 1] if _is_yes_or_no(model) else values)
    free = sheet.free.inset(top=5)
    grid = free.inset(left=side_width(scale, free.height / rows - _FOOT - 4, _TICK_SIZE))
    for at, curve in enumerate(curves):
        box = grid.cell(*divmod(at, columns), rows, columns).inset(right=8, bottom=_FOOT + 4)
        panel = Panel(sheet, box, Scale.around(curve.x, curve.labels), scale)
        panel.rule(_TICK_SIZE)
        _paint_curve(panel, curve)
        _title_foot(panel, curve.factor)
        if at % columns == 0:
            panel.label_side(_TICK_SIZE)


def _paint_curve(panel: Panel, curve: Curve) -> None:
    middle, low, high = (panel.points(curve.x, y) for y in (curve.y, curve.low, curve.high))
    has_band = np.isfinite(low + high).all(axis=1)
    low, high = low[has_band], high[has_band]
    if curve.labels:
        panel.sheet.lines(np.stack((low, high), axis=1), SKY, 3)
        panel.sheet.dots(middle, 5, "link")
    else:
        panel.sheet.areas([np.concatenate((low, high[::-1]))] if len(low) else [], SKY, 0.4)
        panel.sheet.lines([middle], "link", 1.5)


def _title_foot(panel: Panel, title: str) -> None:
    panel.label_foot(_TICK_SIZE)
    panel.sheet.text(panel.box.middle[0], panel.box.bottom + _FOOT - 8, title, room=panel.box.width)


def _paint_fit(sheet: Sheet, model: MetaModel) -> None:
    pairs = np.array([model.predicted, model.actual], dtype=float)
    predicted, actual = pairs[:, np.isfinite(pairs).all(axis=0)]
    is_yes_or_no = _is_yes_or_no(model)
    draws = counted(len(actual), "draw")
    sheet.paragraphs([f"{draws}, each predicted by a fit without it. The diagonal marks a perfect fit."])
    if is_yes_or_no:
        sheet.legend([("Share of yes among draws with similar predictions", ORANGE)])
    scale = Scale.around([0, 1] if is_yes_or_no else [predicted, actual])
    free = sheet.free.inset(top=5, right=2, bottom=_FOOT - 4)
    box = free.inset(left=side_width(scale, free.height, _TICK_SIZE) + 14)
    box = Box(*box[:2], min(box.right, box.left + 1.6 * box.height), min(box.bottom, box.top + box.width))
    panel = Panel(sheet, box, scale, scale)
    panel.rule(_TICK_SIZE)
    panel.label_side(_TICK_SIZE)
    _title_foot(panel, "Predicted probability of yes" if is_yes_or_no else "Predicted")
    sheet.text(
        free.left + 4,
        box.middle[1],
        "Actual: 1 is yes, 0 is no" if is_yes_or_no else "Actual",
        is_upright=True,
    )
    sheet.lines([[(box.left, box.bottom), (box.right, box.top)]], "quiet", 0.8)
    heights = actual + spread(len(actual), 0.06) if is_yes_or_no else actual
    sheet.dots(panel.points(predicted, heights), 3.6 if len(actual) <= 1000 else 2, alpha=0.6)
    if is_yes_or_no:
        shares = panel.points(*observed_shares(predicted, actual))
        sheet.lines([shares], ORANGE, 1.2)
        sheet.dots(shares, 6, ORANGE)


def observed_shares(predicted: Numbers, actual: Numbers) -> tuple[list[float], list[float]]:
    """For groups of draws with similar predictions: their mean prediction, and their share of yes."""
    count = min(_MOST_GROUPS, max(1, len(actual) // _SMALLEST_GROUP))
    groups = np.array_split(np.argsort(predicted, kind="stable"), count)
    return [predicted[group].mean() for group in groups], [actual[group].mean() for group in groups]
