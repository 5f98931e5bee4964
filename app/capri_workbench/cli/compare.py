"""`capri compare A B [--symbol S] [--jobs N] [--fail-above CLASS:SHARE] [--json]`"""

import argparse
import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from capri_workbench.errors import InputError
from capri_workbench.stability.comparing import compare_with_progress
from capri_workbench.stability.histogram import COLUMNS, Comparison

_SECONDS_BETWEEN_UPDATES = 0.25


def run(arguments: argparse.Namespace) -> int:
    find_breaches = _gate(arguments.fail_above)
    notes: list[str] = []
    try:
        with _progress_line() as progress:
            pair = arguments.first, arguments.second
            comparisons = compare_with_progress(
                *pair, arguments.symbol, progress, threads=arguments.jobs, note=notes.append
            )
    except MemoryError:
        advice = "Compare one symbol with --symbol, or fewer files at once with --jobs."
        raise InputError(f"There is not enough memory. {advice}") from None
    finally:
        for note in notes:
            print(note, file=sys.stderr)
    breaches = find_breaches(comparisons)
    if arguments.json:
        extras = {name: texts for name, texts in (("notes", notes), ("breaches", breaches)) if texts}
        print(json.dumps({"comparisons": [comparison.to_json() for comparison in comparisons], **extras}))
    else:
        print(f"Deviations of {arguments.second} from {arguments.first}\n")
        print(_table_text(comparisons), flush=True)
    for breach in breaches:
        print(breach, file=sys.stderr)
    return 1 if breaches else 0


def _gate(texts: Sequence[str]) -> Callable[[Sequence[Comparison]], list[str]]:
    """Reads the limits at once, so that a slip does not waste a long comparison."""
    if not texts:
        return lambda comparisons: []
    from capri_workbench.stability.gate import Limit

    limits = [Limit.parse(text) for text in texts]
    return lambda comparisons: [breach for limit in limits for breach in limit.breaches(comparisons)]


@contextmanager
def _progress_line() -> Iterator[Callable[[float], None]]:
    """Shows only on a terminal, and only if the comparison takes a while."""
    is_terminal, shown, updated = sys.stderr.isatty(), "", time.monotonic()

    def show(share: float) -> None:
        nonlocal shown, updated
        if is_terminal and time.monotonic() - updated > _SECONDS_BETWEEN_UPDATES:
            shown, updated = f"Comparing: {share:4.0%}", time.monotonic()
            print(shown, end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(" " * len(shown), end="\r", file=sys.stderr, flush=True)


def _table_text(comparisons: Sequence[Comparison]) -> str:
    from capri_workbench.stability import tables

    rows = [tables.Row((c.task, c.symbol), c.counts, c.synthetic) for c in comparisons]
    table = tables.Table(("File", "Symbol"), rows)
    if len({comparison.task for comparison in comparisons}) <= 1:
        table = tables.Table(("Symbol",), [row._replace(labels=row.labels[1:]) for row in rows])
    cells = [[*table.headings, *COLUMNS]]
    for row in table.with_total().rows if len(rows) > 1 else table.rows:
        cells.append([*row.labels, *(f"{row.counts[column]:,}" for column in COLUMNS)])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = "<" * len(table.headings) + ">" * len(COLUMNS)
    lines = [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(line, sides, widths, strict=True))
        for line in cells
    ]
    warning = [tables.SYNTHETIC_WARNING] * table.total.synthetic
    return "\n".join([*lines, "", tables.summary(table.total), *warning])
