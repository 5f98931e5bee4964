"""Whether compared scenarios cover the same ground. What one lacks counts as zero, which can mislead."""

from collections.abc import Sequence

import numpy as np

from capri_workbench.explore.grouping import occurring
from capri_workbench.explore.names import holds_places
from capri_workbench.explore.records import Records
from capri_workbench.explore.view import SCENARIO
from capri_workbench.names import shortened

_CONSEQUENCE = "The differences count what it lacks as zero."


def coverage_warning(records: Records, scenarios: Sequence[int]) -> str:
    """Empty unless, among these filtered records, a scenario has none, or none of a whole region."""
    if not len(records):
        return ""
    names, of_scenario = records.labels[SCENARIO], records.keys[SCENARIO]
    has_records = occurring(of_scenario, len(names))
    for scenario in scenarios:
        if not has_records[scenario]:
            return f"No record of {names[scenario]} passes the filters. {_CONSEQUENCE}"
    for dimension in filter(holds_places, records.labels):
        places = records.labels[dimension]
        pairs = of_scenario.astype(np.int64) * len(places) + records.keys[dimension]
        covered = occurring(pairs, len(names) * len(places)).reshape(len(names), -1)
        for scenario in scenarios:
            if lacking := np.flatnonzero(covered.any(axis=0) & ~covered[scenario]).tolist():
                listed = shortened(", ".join(places[place] for place in lacking), 60)
                return f"{names[scenario]} has no record here for {listed}. {_CONSEQUENCE}"
    return ""
