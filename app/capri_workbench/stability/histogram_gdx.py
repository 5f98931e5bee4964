"""The histogram as GAMS parameters."""

import re
import zlib
from collections.abc import Sequence

from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_writer import label_fault
from capri_workbench.results.labels import MAX_LABEL_BYTES
from capri_workbench.stability.histogram import COLUMNS, Comparison
from capri_workbench.stability.tables import Table, each_comparison, totals_per_task


def histogram_cubes(comparisons: Sequence[Comparison]) -> list[Cube]:
    return [
        _cube("p_histogram", each_comparison(comparisons), "Deviations by class, for each comparison"),
        _cube("p_taskTotals", totals_per_task(comparisons), "Deviations by class, summed for each task"),
    ]


def _cube(name: str, table: Table, description: str) -> Cube:
    domains = [heading.lower().replace(" ", "") for heading in table.headings]
    records = {
        (*map(_label, row.labels), column): float(row.counts[column])
        for row in table.rows
        for column in COLUMNS
        if row.counts[column]
    }
    mark = "SYNTHETIC: " if table.total.synthetic else ""
    return Cube.from_records(name, [*domains, "class"], records, mark + description)


def _label(text: str) -> str:
    """A name that GAMS refuses keeps its end, where the experiment is, behind a checksum of the whole."""
    if not label_fault(text) and text == text.rstrip():
        return text
    checksum = f"{zlib.crc32(text.encode('utf-8', 'replace')):08x}~"
    return checksum + re.sub(r"[^\w./-]", "_", text, flags=re.ASCII)[len(checksum) - MAX_LABEL_BYTES :]
