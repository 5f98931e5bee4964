"""Scenarios against their reference."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from capri_workbench.explore.aggregating import codes_of
from capri_workbench.explore.grouping import ids_of, looked_up, pieces, ranked
from capri_workbench.explore.records import NOT_ADDED_CODE, Floats, Integers, Records, narrowest
from capri_workbench.explore.view import MEASURE, MEASURES, SCENARIO
from capri_workbench.results import special

_Values = tuple[Floats, Integers]


def compared(
    cells: Records, placed: Sequence[str], shown: Sequence[int], reference: int, show: str
) -> Records:
    """`cells` has one record for each cell and scenario. The result has the further dimension `measure`.

    As in GAMS, a record that one side lacks is zero. The reference is not compared with itself.
    """
    dimensions = [name for name in placed if name != SCENARIO]
    places, examples = ranked(*ids_of(cells, dimensions))

    def spread(scenario: int) -> tuple[_Values, np.ndarray]:
        own = np.flatnonzero(cells.keys[SCENARIO] == scenario)
        at = places.take(own).astype(np.intp)
        values, codes = np.zeros(len(examples)), np.zeros(len(examples), cells.codes.dtype)
        exists = np.zeros(len(examples), np.bool_)
        values[at], codes[at], exists[at] = cells.values.take(own), cells.codes.take(own), True
        return (values, codes), exists

    base, in_base = spread(reference)
    parts = [
        (scenario, measure)
        for scenario in shown
        for measure in MEASURES
        if show in ("all", measure) and (scenario != reference or measure == "value")
    ]
    # Place by place, the result is already in the table's order if the scenarios are its innermost columns.
    shape = len(examples), len(parts)
    values, codes, exists = np.empty(shape), np.empty(shape, cells.codes.dtype), np.empty(shape, np.bool_)
    for scenario, own_parts in groupby(enumerate(parts), key=lambda numbered: numbered[1][0]):
        own, in_own = (base, in_base) if scenario == reference else spread(scenario)
        for at, (_, measure) in own_parts:
            values[:, at], codes[:, at] = (
                own if measure == "value" else _change(base, own, measure == "percent")
            )
            exists[:, at] = in_own if measure == "value" else in_own | in_base

    def existing(matrix: np.ndarray) -> np.ndarray:
        whole = np.broadcast_to(matrix, shape)
        kept = [whole[piece].ravel()[exists[piece].ravel()] for piece in pieces(len(whole))]
        return np.concatenate(kept) if kept else whole.ravel()

    keys = {name: existing(looked_up(cells.keys[name], examples)[:, None]) for name in dimensions}
    kind = narrowest(len(cells.labels[SCENARIO]))
    keys[SCENARIO] = existing(np.array([scenario for scenario, _ in parts], kind))
    keys[MEASURE] = existing(np.array([MEASURES.index(measure) for _, measure in parts], np.uint8))
    return Records({**cells.labels, MEASURE: MEASURES}, keys, existing(values), existing(codes))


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
