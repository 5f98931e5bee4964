"""One value for each cell, out of the records that fall in it."""

from collections.abc import Callable

import numpy as np

from capri_workbench.explore.grouping import Groups
from capri_workbench.explore.records import NOT_ADDED_CODE, Flags, Floats, Integers, Records
from capri_workbench.results import special

_OPERATIONS: dict[str, np.ufunc] = {"sum": np.add, "mean": np.add, "min": np.minimum, "max": np.maximum}


def aggregated(
    records: Records, cells: Groups, aggregate: str | None, addable: Callable[[], Flags]
) -> tuple[Floats, Integers]:
    """Values and codes. A mean is over the records that exist. Special values carry through as in GAMS."""
    has_specials = bool(records.codes.any())
    codes = cells.arranged(records.codes) if has_specials else records.codes
    values = cells.arranged(records.values)
    if cells.are_single:
        return values, codes
    sizes = cells.sizes()
    with np.errstate(all="ignore"):
        results = _OPERATIONS[aggregate or "sum"].reduceat(values, cells.starts)
    if aggregate == "mean":
        results /= sizes
    result_codes = codes_of(results, codes.dtype)
    if has_specials:

        def holds(code: int) -> Flags:
            return np.asarray(np.logical_or.reduceat(codes == code, cells.starts))

        result_codes[(results == 0) & holds(special.EPS)] = special.EPS
        result_codes[holds(special.NA) & ~holds(special.UNDF)] = special.NA
        result_codes = np.where(sizes == 1, codes.take(cells.starts), result_codes)
    if aggregate is None:
        refused = (sizes > 1) & ~addable()
        results[refused], result_codes[refused] = np.nan, NOT_ADDED_CODE
    return results, result_codes


def codes_of(results: Floats, kind: np.dtype) -> Integers:
    """For what arithmetic gave: infinities are INF, and what is not a number is UNDF."""
    codes = np.zeros(len(results), kind)
    odd = np.flatnonzero(~np.isfinite(results))
    signs = [results[odd] > 0, results[odd] < 0]
    codes[odd] = np.select(signs, [special.PLUS_INF, special.MINUS_INF], special.UNDF)
    return codes
