"""`capri compare A B [--symbol S] [--json]`"""

import argparse
import json
from collections.abc import Sequence

from capri_workbench.stability import Comparison, compare, tables
from capri_workbench.stability.histogram import COLUMNS


def run(arguments: argparse.Namespace) -> int:
    comparisons = compare(arguments.first, arguments.second, arguments.symbol)
    if arguments.json:
        print(json.dumps({"comparisons": [comparison.to_json() for comparison in comparisons]}))
    else:
        print(f"Deviations of {arguments.second} from {arguments.first}\n")
        print(_table_text(comparisons))
    return 0


def _table_text(comparisons: Sequence[Comparison]) -> str:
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
