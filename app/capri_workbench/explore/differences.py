"""Scenarios against their reference."""

from collections.abc import Sequence

import numpy as np

from capri_workbench.explore.aggregating import codes_of
from capri_workbench.explore.grouping import ids_of, ranked
from capri_workbench.explore.records import NOT_ADDED_CODE, Floats, Integers, Records, narrowest
from capri_workbench.explore.view import MEASURE, MEASURES, SCENARIO
from capri_workbench.results import special

_Values = tuple[Floats, Integers]


def compared(cells: Records, shown: Sequence[int], reference: int, show: str) -> Records:
    """`cells` has one record for each cell and scenario. The result has the further dimension `measure`.

    As in GAMS, a record that one side lacks is zero. The reference is not compared with itself.
    """
    dimensions = [name for name in cells.keys if name != SCENARIO]
    places, examples = ranked(*ids_of(cells, dimensions))

    def spread(scenario: int) -> tuple[_Values, np.ndarray]:
        own = np.flatnonzero(cells.keys[SCENARIO] == scenario)
        at = places.take(own).astype(np.intp)
        values, codes = np.zeros(len(examples)), np.zeros(len(examples), cells.codes.dtype)
        exists = np.zeros(len(examples), np.bool_)
        values[at], codes[at], exists[at] = cells.values.take(own), cells.codes.take(own), True
        return (values, codes), exists

    base, in_base = spread(reference)
    # The empty first part gives the arrays their types where nothing is left to show.
    parts = [(0, 0, examples[:0], cells.values[:0], cells.codes[:0])]
    for scenario in shown:
        own, exists = (base, in_base) if scenario == reference else spread(scenario)
        for number, measure in enumerate(MEASURES):
            if show not in ("all", measure) or (scenario == reference and measure != "value"):
                continue
            values, codes = own if measure == "value" else _change(base, own, measure == "percent")
            at = np.flatnonzero(exists if measure == "value" else exists | in_base)
            parts.append((scenario, number, examples.take(at), values.take(at), codes.take(at)))
    scenarios, measures, origins, all_values, all_codes = zip(*parts, strict=True)
    keys = {name: np.concatenate([cells.keys[name].take(part) for part in origins]) for name in dimensions}
    kind = narrowest(len(cells.labels[SCENARIO]))
    for name, constants in ((SCENARIO, scenarios), (MEASURE, measures)):
        filled = [np.full(len(part), key, kind) for part, key in zip(origins, constants, strict=True)]
        keys[name] = np.concatenate(filled)
    labels = {**cells.labels, MEASURE: MEASURES}
    return Records(labels, keys, np.concatenate(all_values), np.concatenate(all_codes))


def _change(base: _Values, other: _Values, in_percent: bool) -> _Values:
    """A percentage is of the reference's size, so a rise is positive. A change from zero has none: UNDF."""
    (before, base_codes), (after, other_codes) = base, other
    with np.errstate(all="ignore"):
        change = after - before
        if in_percent:
            is_same = change == 0
            change /= np.abs(before)
            change *= 100
            change[before == 0] = np.nan
            change[is_same] = 0
    codes = codes_of(change, base_codes.dtype)
    if base_codes.any() or other_codes.any():
        for code in (special.NA, special.UNDF, NOT_ADDED_CODE):
            codes[(base_codes == code) | (other_codes == code)] = code
    return change, codes
