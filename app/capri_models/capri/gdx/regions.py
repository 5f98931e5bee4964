"""Regions and their PMP terms as records."""

from collections.abc import Sequence
from itertools import compress
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.sets import ACTIVITIES, FEEDS, PMP_GROUPS, REMAINDER
from capri_workbench.task import InputError

_FIELDS = {"LEVL": "levels", "YILD": "yields", "PRIC": "prices", "PRME": "premiums", "TOIN": "costs"}
_COEFFICIENTS = {
    "ELAS": "elasticities",
    "HERD": "heads",
    "NMIN": "mineral_nitrogen",
    "NMAN": "manure_nitrogen",
    "MANN": "excreted_nitrogen",
    "NCON": "nitrogen_contents",
    "GRAZ": "grazed_shares",
    "CH4E": "enteric_methane",
    "CH4M": "manure_methane",
    "ENER": "direct_energy",
}


def _all_rows(region: Region) -> dict[str, Array]:
    rows = {row: getattr(region, field) for row, field in (_FIELDS | _COEFFICIENTS).items()}
    return rows | dict(zip(FEEDS, region.feed_use, strict=True))


def region_records(regions: Sequence[Region], year: str) -> Records:
    return {
        (region.code, activity, row, year): value
        for region in regions
        for row, values in _all_rows(region).items()
        for activity, value in zip(region.activities, values.tolist(), strict=True)
        if value
    }


def read_regions(path: Path, symbol: Symbol, year: str) -> tuple[list[Region], bool]:
    """The regions in the order of their codes, and whether they are synthetic."""
    records, synthetic = symbol.read(path)
    rows = {row: position for position, row in enumerate((*_FIELDS, *_COEFFICIENTS, *FEEDS))}
    columns = {activity: position for position, activity in enumerate(ACTIVITIES)}
    # The database also holds each country's total and its uncovered remainder, which have no model.
    codes = sorted(code for code in {key[0] for key in records} if is_modelled(code))
    tables = {code: np.zeros((len(rows), len(columns))) for code in codes}
    for (code, column, row, label), value in records.items():
        if label == year and code in tables and row in rows and column in columns:
            tables[code][rows[row], columns[column]] = value
    regions = [_region(code, table) for code, table in tables.items()]
    empty = [region.code for region in regions if not region.activities] if regions else ["any region"]
    if empty:
        cause = f"{symbol.name} has no activity levels for {empty[0]} in {year}"
        raise InputError(f"{cause}. Run the task that writes the file again.", path)
    return regions, synthetic


def is_modelled(code: str) -> bool:
    return len(code) > 2 and not code.endswith(REMAINDER)


def _region(code: str, table: Array) -> Region:
    present = table[0] > 0
    table = np.ascontiguousarray(table[:, present])
    arrays = dict(zip((_FIELDS | _COEFFICIENTS).values(), table, strict=False))
    activities = tuple(compress(ACTIVITIES, present))
    return Region(code=code, activities=activities, feed_use=table[-len(FEEDS) :], **arrays)


def activity_records(regions: Sequence[Region], arrays: Sequence[Array]) -> Records:
    """One array for each region. NaN is left out."""
    return {
        (region.code, activity): value
        for region, values in zip(regions, map(np.nan_to_num, arrays), strict=True)
        for activity, value in zip(region.activities, values.tolist(), strict=True)
    }


def activity_values(records: Records, region: Region, missing: float = 0.0) -> Array:
    return np.array([records.get((region.code, activity), missing) for activity in region.activities])


def cross_records(regions: Sequence[Region], slopes: Sequence[Slopes]) -> Records:
    """Both halves of each symmetric matrix."""
    return {
        (region.code, first, second): value
        for region, terms in zip(regions, slopes, strict=True)
        for first, row in zip(PMP_GROUPS, terms.cross.tolist(), strict=True)
        for second, value in zip(PMP_GROUPS, row, strict=True)
    }


def cross_values(records: Records, region: Region) -> Array:
    matrix = np.array([[records.get((region.code, g, h), 0.0) for h in PMP_GROUPS] for g in PMP_GROUPS])
    # Only the symmetric part counts in a quadratic form, and the solvers each read another half.
    return np.asarray((matrix + matrix.T) / 2)
