"""The comparisons that a run's jobs published."""

from collections.abc import Iterable
from contextlib import suppress

from capri_workbench.errors import InputError
from capri_workbench.jobs.records import JobRecord
from capri_workbench.stability.explain.model import Explanation
from capri_workbench.stability.explain.storage import explanation_from_json
from capri_workbench.stability.histogram import Comparison


def comparisons_of(records: Iterable[JobRecord]) -> list[Comparison]:
    """A comparison that was made, and then merged into a histogram, counts once."""
    found: dict[tuple[str, ...], Comparison] = {}
    for record in records:
        if record.state.went_well and record.published:
            for comparison in _published(record):
                found[comparison.task, comparison.symbol, comparison.file1, comparison.file2] = comparison
    return list(found.values())


def explanations_of(records: Iterable[JobRecord]) -> list[Explanation]:
    found = []
    for record in records:
        if record.state.went_well and "explanation" in record.published:
            with suppress(InputError):  # A user's task may publish something else under this name.
                found.append(explanation_from_json(record.published["explanation"]))
    return found


def _published(record: JobRecord) -> list[Comparison]:
    try:
        entries = (*record.published.get("comparisons", ()), *record.published.get("histogram", ()))
        return [Comparison.from_json(entry) for entry in entries]
    except (TypeError, InputError):
        note = "What this job published as comparisons has another form, and is left out of the histogram."
        record.notes += [note] if note not in record.notes else []
        return []
