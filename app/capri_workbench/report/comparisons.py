"""The comparisons that a run's jobs published."""

from collections.abc import Iterable

from capri_workbench.jobs.records import JobRecord, State
from capri_workbench.stability.histogram import Comparison


def comparisons_of(records: Iterable[JobRecord]) -> list[Comparison]:
    """A comparison that was made, and then merged into a histogram, counts once."""
    found: dict[tuple[str, ...], Comparison] = {}
    for record in records:
        if record.state is State.OK and record.published:
            for entry in (*record.published.get("comparisons", ()), *record.published.get("histogram", ())):
                comparison = Comparison.from_json(entry)
                found[comparison.task, comparison.symbol, comparison.file1, comparison.file2] = comparison
    return list(found.values())
