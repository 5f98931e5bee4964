"""The histogram as tables: each comparison (Table 1), and totals per task (Table 2) or experiment."""

import csv
import io
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from capri_workbench.stability.histogram import CLASSES, COLUMNS, Comparison
from capri_workbench.stability.result_files import without_gdx

SYNTHETIC_WARNING = (
    "SYNTHETIC DATA: these counts come from made-up input, and say nothing about real results."
)
KEY = (
    "A deviation is |b − a| / |a|, with a from file 1. Each class includes those to its right. A record that"
    " only one file has is infinite. The stronger a cell's colour, the larger its share of the N records."
)
SHADE_RGB = (232, 98, 30)
_PALEST_SHARE = 1e-6


class Row(NamedTuple):
    labels: tuple[str, ...]
    counts: Mapping[str, int]
    synthetic: bool = False
    comparisons: tuple[Comparison, ...] = ()

    def share(self, column: str) -> float:
        return self.counts[column] / self.counts["N"] if self.counts["N"] else 0.0


class Table(NamedTuple):
    headings: tuple[str, ...]
    rows: Sequence[Row]

    @property
    def total(self) -> Row:
        return summed(("Total", *[""] * (len(self.headings) - 1)), self.rows)

    def with_total(self) -> "Table":
        return Table(self.headings, [*self.rows, self.total])


def summed(labels: tuple[str, ...], parts: Sequence[Row] | Sequence[Comparison]) -> Row:
    counts = {column: sum(part.counts[column] for part in parts) for column in COLUMNS}
    behind = tuple(c for part in parts for c in (part.comparisons if isinstance(part, Row) else (part,)))
    return Row(labels, counts, any(part.synthetic for part in parts), behind)


def each_comparison(comparisons: Sequence[Comparison]) -> Table:
    rows = [Row((c.task, c.symbol, c.file1, c.file2), c.counts, c.synthetic, (c,)) for c in comparisons]
    return Table(("Task", "Symbol", "File 1", "File 2"), rows)


def totals_per_task(comparisons: Sequence[Comparison]) -> Table:
    return _totals("Task", comparisons, lambda comparison: comparison.task)


def totals_per_experiment(comparisons: Sequence[Comparison]) -> Table:
    """Has no rows unless some file's name ends in an experiment."""
    named = comparisons if any(map(experiment_of, comparisons)) else []
    return _totals("Experiment", named, lambda comparison: experiment_of(comparison) or "(other)")


def experiment_of(comparison: Comparison) -> str:
    """The ending that sets the second file's name apart: `rnd1` for `res_restart1` and `res_rnd1`."""
    return experiments_of(comparison)[1]


def experiments_of(comparison: Comparison) -> tuple[str, str]:
    """The endings of both files' names. They are empty if the names do not start alike."""
    first, second = (_name_parts(file) for file in (comparison.file1, comparison.file2))
    shared = next((place for place, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), 0)
    return ("_".join(first[shared:]), "_".join(second[shared:])) if shared else ("", "")


def _name_parts(file: str) -> list[str]:
    return without_gdx(re.split(r"[\\/]", file)[-1]).split("_")


def _totals(heading: str, comparisons: Sequence[Comparison], name_of: Callable[[Comparison], str]) -> Table:
    groups: dict[str, list[Comparison]] = {}
    for comparison in comparisons:
        groups.setdefault(name_of(comparison).lower(), []).append(comparison)
    return Table((heading,), [summed((name_of(group[0]),), group) for group in groups.values()])


def matching(comparisons: Sequence[Comparison], words: str) -> list[Comparison]:
    """The comparisons whose names hold every one of the words, in any letter case."""
    wanted = words.casefold().split()
    texts = (f"{c.task} {c.symbol} {c.file1} {c.file2}".casefold() for c in comparisons)
    return [c for c, text in zip(comparisons, texts, strict=True) if all(word in text for word in wanted)]


def summary(total: Row) -> str:
    """The table in one sentence."""
    compared, different, large = (total.counts[column] for column in ("N", ">zero", ">0.001"))
    if not compared:
        return "There are no numbers to compare."
    start = f"Numbers compared: {compared:,}."
    if not different:
        return f"{start} None differs."
    return (
        f"{start} Different: {different:,} ({share_text(total.share('>zero'))})."
        f" By more than 0.001: {large:,} ({share_text(total.share('>0.001'))})."
    )


def share_text(share: float) -> str:
    """Three digits, and never 0% or 100% for a share that is neither."""
    if 0 < share < 1e-6:
        return "<0.0001%"
    if 0.9995 <= share < 1:
        return ">99.9%"
    return f"{100 * share:.4f}%" if 0 < share < 1e-4 else f"{100 * share:.3g}%"


def shade(share: float) -> float:
    """The opacity of a cell's colour. The scale is logarithmic, as one number in a million still matters."""
    if share <= 0:
        return 0.0
    return 0.08 + 0.52 * max(0.0, 1 - math.log(share) / math.log(_PALEST_SHARE)) ** 2


def decades(rows: Sequence[Row]) -> int:
    """The powers of ten below 100% that a chart spans, so that the smallest share still has a bar."""
    smallest = min((share for row in rows for column in CLASSES if (share := row.share(column))), default=1.0)
    return 2 * math.ceil((0.3 - math.log10(smallest)) / 2)


def bar_length(share: float, decades: int) -> float:
    return decades + math.log10(share) if share else 0.0


def tick_text(length: int, decades: int) -> str:
    return f"{10.0 ** (length - decades + 2):g}%".replace("e-0", "e-")


def csv_bytes(table: Table, shares: bool = False) -> bytes:
    """Starts with the mark by which Excel recognises UTF-8. Shares are fractions of N."""
    text = io.StringIO()
    writer = csv.writer(text)
    has_note = any(row.synthetic for row in table.rows)
    writer.writerow([*table.headings, *COLUMNS, *["Note"] * has_note])
    for row in table.rows:
        cells = [row.share(column) if shares else row.counts[column] for column in CLASSES]
        note = [SYNTHETIC_WARNING if row.synthetic else ""] * has_note
        writer.writerow([*map(_never_a_formula, row.labels), *cells, row.counts["N"], *note])
    return text.getvalue().encode("utf-8-sig", "replace")


def _never_a_formula(label: str) -> str:
    return f"'{label}" if label.lstrip().startswith(("=", "+", "-", "@")) else label
