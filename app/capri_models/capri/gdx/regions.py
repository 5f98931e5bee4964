"""Regions and their PMP terms as records."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.sets import ACTIVITIES, PMP_GROUPS
from capri_workbench.task import InputError

_FIELDS = {"LEVL": "levels", "YILD": "yields", "PRIC": "prices", "PRME": "premiums", "TOIN": "costs"}


def activity_rows(region: Region) -> dict[str, Array]:
    return {row: getattr(region, field) for row, field in _FIELDS.items()}


def region_records(regions: Sequence[Region], year: str) -> Records:
    return {
        (region.code, activity, row, year): value
        for region in regions
        for row, values in activity_rows(region).items()
        for activity, value in zip(region.activities, values.tolist(), strict=True)
    }


def read_regions(path: Path, symbol: Symbol, year: str) -> tuple[list[Region], bool]:
    """The regions in the order of their codes, and whether they are synthetic."""
    records, synthetic = symbol.read(path)
    regions = []
    for code in sorted({key[0] for key in records}):
        activities = tuple(a for a in ACTIVITIES if records.get((code, a, "LEVL", year), 0.0) > 0)
        arrays = {
            field: np.array([records.get((code, activity, row, year), 0.0) for activity in activities])
            for row, field in _FIELDS.items()
        }
        regions.append(Region(code=code, activities=activities, **arrays))
    empty = [region.code for region in regions if not region.activities] if regions else ["any region"]
    if empty:
        cause = f"{symbol.name} has no activity levels for {empty[0]} in {year}"
        raise InputError(f"{cause}. Run the task that writes the file again.", path)
    return regions, synthetic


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
