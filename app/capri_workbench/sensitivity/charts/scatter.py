"""The scatter matrix of a design."""

import math
import re
from collections.abc import Sequence
from itertools import combinations, product
from pathlib import Path

import numpy as np

from capri_workbench.files import write_bytes
from capri_workbench.sensitivity.charts.correlations import Pairs, paint_map
from capri_workbench.sensitivity.charts.pictures import pdf
from capri_workbench.sensitivity.charts.scales import Numbers, Panel, Scale, side_width, spread
from capri_workbench.sensitivity.charts.sheet import BLUE, BOLD_WIDTH, ORANGE, Box, Picture, Sheet, text_width
from capri_workbench.sensitivity.charts.wording import design_summary
from capri_workbench.sensitivity.design import Design

# With more factors than these, a map of the correlations takes the place of the scatter plots.
MOST_SCATTERED = 12
_A4 = (595.28, 841.89)
_PAGE_MARGIN = 36
_LARGEST_CELL = 240
_MOST_DOTS = 25_000
_MOST_DOTS_OF_A_PAIR = 2_000
_BINS = 10
_SMALLEST_TEXT = 5.5
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z\d])|(?<=[_ -])(?=\w)")


def design_figure(design: Design, factors: Sequence[str] | None = None, *, has_notes: bool = True) -> Picture:
    """Of all drawn factors, or of those among `factors`."""
    names = [name for name in design.drawn if factors is None or name in factors]
    side = min(760, 330 + 50 * len(names))
    notes = design.notes if has_notes else ()
    height = min(side, 700) + 12 * min(16, sum(1 + len(note) * 5 // side for note in notes))
    return Picture(lambda sheet: _paint(sheet, design, names, notes), side, height)


def write_design_pdf(design: Design, title: str, path: Path) -> None:
    """Many factors get a map of all correlations, and then a page for each group of them."""
    count = len(design.drawn)
    pages = [_page(design, title, design.drawn, design.notes)]
    if count > MOST_SCATTERED:
        for group in np.array_split(np.arange(count), math.ceil(count / 10)):
            heading = f"{title}: factors {group[0] + 1} to {group[-1] + 1} of {count}"
            note = "Pairs with the factors of other pages are in the map on page 1."
            pages.append(_page(design, heading, [design.drawn[at] for at in group], [note]))
    write_bytes(path, pdf(pages, title))


def _page(design: Design, title: str, names: Sequence[str], notes: Sequence[str]) -> Picture:
    def paint(sheet: Sheet) -> None:
        sheet.heading(title, 14)
        _paint(sheet, design, names, notes, tallest=1.0)

    page = Picture(paint, *_A4)
    page.margin = _PAGE_MARGIN
    return page


def _paint(
    sheet: Sheet, design: Design, names: Sequence[str], notes: Sequence[str], tallest: float = 1.2
) -> None:
    """`tallest` is the matrix's greatest height, against its width."""
    pairs = Pairs.of(design, names)
    sheet.paragraphs([design_summary(design)], "text")
    sheet.paragraphs((f"• {note}" for note in notes), "text")
    if not names:
        sheet.paragraphs(["There is no drawn factor to show."])
    elif len(names) > MOST_SCATTERED:
        paint_map(sheet, pairs)
    else:
        shown = _shown_draws(len(design), len(names))
        sheet.paragraphs([_reading_aid(pairs, len(shown), len(design))])
        free, largest = sheet.free.inset(top=6), _LARGEST_CELL * len(names) + 100
        height = min(free.height, free.width * tallest, largest)
        room = Box(free.left, free.top, free.left + min(free.width, 1.8 * height), free.top + height)
        _paint_matrix(sheet, room, design, pairs, shown)


def _shown_draws(draws: int, factors: int) -> list[int]:
    """At random, because every n-th draw of a Sobol or Morris design is of one kind."""
    most = min(_MOST_DOTS_OF_A_PAIR, _MOST_DOTS // max(1, math.comb(factors, 2)) // 50 * 50)
    return sorted(np.random.default_rng(0).permutation(draws)[:most].tolist())


def _reading_aid(pairs: Pairs, shown: int, draws: int) -> str:
    if len(pairs.names) == 1:
        return "The bars count the draws."
    aid = "Above the diagonal: the achieved correlation, and its target in brackets."
    if pairs.is_repaired.any():
        aid += " Shaded, with *: the repair changed this target."
    if shown < draws:
        aid += f" The dots are {shown:,} of the {draws:,} draws; histograms and correlations are of all."
    return aid


def _paint_matrix(sheet: Sheet, room: Box, design: Design, pairs: Pairs, shown: list[int]) -> None:
    names, count = pairs.names, len(pairs.names)
    columns = [design.column(name) for name in names]
    scales = [Scale.around(design.column(name), design.choices.get(name, ())) for name in names]
    size = min(8.5, max(_SMALLEST_TEXT, min(room.width, room.height) / count / 8))
    side = max((side_width(scale, room.height / count, size) for scale in scales[1:]), default=30)
    grid = room.inset(left=side, bottom=size + 5)
    cells = {
        (row, column): grid.cell(row, column, count, count).inset(1.5, 1.5, 1.5, 1.5)
        for row, column in product(range(count), repeat=2)
    }
    # Two choices need different offsets, or their dots would lie on a line.
    dotted = [
        values[shown] + (spread(len(shown), 0.6, math.sqrt(2.1 + at)) if name in design.choices else 0)
        for at, (name, values) in enumerate(zip(names, columns, strict=True))
    ]
    clouds = []
    for first, second in combinations(range(count), 2):
        panel = Panel(sheet, cells[second, first], scales[first], scales[second])
        clouds.append(panel.points(dotted[first], dotted[second]))
        if first == 0:
            panel.label_side(size)
        _paint_correlation(sheet, cells[first, second], pairs, first, second)
    for at, name in enumerate(names):
        _paint_histogram(sheet, cells[at, at], name, columns[at], scales[at], size, has_counts=count == 1)
        Panel(sheet, cells[count - 1, at], scales[at], scales[at]).label_foot(size)
    sheet.lines(cell.outline for cell in cells.values())
    if clouds:
        dot = 0.3 * math.sqrt(cells[0, 0].width * cells[0, 0].height / len(shown))
        sheet.dots(np.concatenate(clouds), min(4.0, max(1.2, dot)), alpha=0.8)


def _paint_correlation(sheet: Sheet, cell: Box, pairs: Pairs, first: int, second: int) -> None:
    achieved, target, asked = pairs.texts(first, second)
    is_repaired = pairs.is_repaired[first, second]
    target = f"({target})" + "*" * int(is_repaired)
    size = min(11.0, cell.width / text_width("-0.00 (-0.00)* ", 1))
    lines = [f"{achieved} {target}"]
    if size < 7.5:
        size, lines = min(8.5, cell.width / text_width("(-0.00)* ", 1), cell.height / 2.6), [achieved, target]
    if is_repaired:
        sheet.areas([cell.outline], ORANGE, 0.22)
    has_asked = is_repaired and cell.height > (len(lines) + 1) * 1.25 * size
    x, y = cell.middle
    y -= (len(lines) + int(has_asked) - 1) * 0.6 * size
    is_faint = (
        not is_repaired and not pairs.target[first, second] and abs(pairs.achieved[first, second]) < 0.1
    )
    for line in lines:
        sheet.text(x, y, line, size, ink="quiet" if is_faint else "text")
        y += 1.2 * size
    if has_asked:
        sheet.text(x, y, f"asked {asked}", min(0.85 * size, cell.width / 6.5), ink="quiet")


def _paint_histogram(
    sheet: Sheet, cell: Box, name: str, values: Numbers, scale: Scale, size: float, has_counts: bool
) -> None:
    counts, edges = np.histogram(values, _bin_edges(values, scale))
    room = cell.width - 2
    lines = [name] if text_width(name, BOLD_WIDTH * size) <= room else _in_two_lines(name)
    fitting = room / max(text_width(line, BOLD_WIDTH) for line in lines)
    name_size = max(_SMALLEST_TEXT, min(size, fitting))
    for at, line in enumerate(lines):
        y = cell.top + (0.9 + 1.15 * at) * name_size
        sheet.text(cell.middle[0], y, line, name_size, room=room, is_bold=True)
    below_name = cell.inset(top=(0.6 + 1.15 * len(lines)) * name_size)
    panel = Panel(sheet, below_name, scale, Scale(0, 1.05 * counts.max()))
    gap = 0.06 * (edges[1] - edges[0])
    bars = (panel.bar((edges[at] + gap, edges[at + 1] - gap), (0, n)) for at, n in enumerate(counts) if n)
    sheet.areas(bars, BLUE, 0.55)
    if has_counts:
        panel.label_side(size)


def _in_two_lines(name: str) -> list[str]:
    """Broken between the words of a name such as WinterCerePrice, or else in its middle."""
    places = [found.start() for found in _WORD_BREAK.finditer(name)] or [len(name) // 2]
    place = min(places, key=lambda at: abs(2 * at - len(name)))
    return [name[:place].strip(), name[place:].strip()]


def _bin_edges(values: Numbers, scale: Scale) -> Numbers:
    """Whole numbers get bins of equally many, since others would show gaps that the design has not."""
    low, high = values.min(), values.max()
    if scale.labels:
        return np.arange(len(scale.labels) + 1.0) - 0.5
    if low == high:
        return np.array([scale.low, scale.high])
    if high - low < 10 * _BINS and np.array_equal(values, values.round()):
        levels = int(high - low) + 1
        width = next((w for w in range(1, levels // 5 + 1) if levels % w == 0 and levels <= 20 * w), 1)
        return np.clip(np.arange(low - 0.5, high + 1, width), scale.low, scale.high)
    return np.linspace(low, high, _BINS + 1)
