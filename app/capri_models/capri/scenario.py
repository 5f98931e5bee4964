"""Scenarios: changes of prices and premiums, in per cent."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.capri.data.csv_table import CsvTable, Row
from capri_models.capri.region import Region
from capri_models.capri.sets import ACTIVITIES, ANIMALS, COUNTRIES, CROPS, GROUPS

ALL = "ALL"
SMALLEST_CHANGE, LARGEST_CHANGE = -100.0, 1000.0
MAX_CHANGES = 20_000

_SELECTIONS: dict[str, tuple[str, ...]] = {
    ALL: ACTIVITIES,
    "CROPS": CROPS,
    "ANIMALS": ANIMALS,
    **GROUPS,
    **{activity: (activity,) for activity in ACTIVITIES},
}


class Change(NamedTuple):
    """None leaves a price or premium as earlier changes set it."""

    region_prefix: str
    activities: tuple[str, ...]
    price: float | None
    premium: float | None


def read_scenario(path: Path, country: str, regions: Sequence[str]) -> list[Change]:
    """The changes for `country`, whose region codes are `regions`. Other countries' rows are checked too."""
    table = CsvTable(path, ["region", "activity", "price_pct", "premium_pct"])
    changes = []
    for count, row in enumerate(table.rows()):
        if count == MAX_CHANGES:
            raise table.error(row, f"a scenario holds at most {MAX_CHANGES:,} rows. Use groups or countries.")
        change = Change(
            _region_prefix(table, row, country, regions),
            _activities(table, row),
            _per_cent(table, row, "price_pct"),
            _per_cent(table, row, "premium_pct"),
        )
        if change.region_prefix[:2] in ("", country):
            changes.append(change)
    return changes


def changes_by_group(table: Mapping[str, Mapping[str, float]]) -> list[Change]:
    """The changes in the task's own table, which hold in every region."""
    return [Change("", GROUPS[group], cells["price"], cells["premium"]) for group, cells in table.items()]


def apply_changes(region: Region, changes: Sequence[Change]) -> Region:
    """Where two changes set the same price or premium, the later one holds."""
    prices: dict[str, float] = {}
    premiums: dict[str, float] = {}
    for change in changes:
        if region.code.startswith(change.region_prefix):
            for chosen, per_cent in ((prices, change.price), (premiums, change.premium)):
                if per_cent is not None:
                    chosen.update(dict.fromkeys(change.activities, per_cent))
    return replace(
        region,
        prices=region.prices * np.array([1 + prices.get(a, 0.0) / 100 for a in region.activities]),
        premiums=region.premiums * np.array([1 + premiums.get(a, 0.0) / 100 for a in region.activities]),
    )


def _region_prefix(table: CsvTable, row: Row, country: str, regions: Sequence[str]) -> str:
    code = table.code(row, "region")
    if code == ALL:
        return ""
    # "all regions" and "alle" must not pass as regions of Albania, which other jobs would ignore.
    if code[:2] not in COUNTRIES or code.startswith(ALL):
        advice = f'Write "all", or a code that begins with one of {", ".join(COUNTRIES)}.'
        raise table.error(row, f'"{code[:40]}" is no country or region. {advice}')
    if code[:2] == country and not any(region.startswith(code) for region in regions):
        advice = f"Write {country} or one of {', '.join(regions[:50])}."
        raise table.error(row, f'the baseline has no region "{code[:40]}". {advice}')
    return code


def _activities(table: CsvTable, row: Row) -> tuple[str, ...]:
    code = table.code(row, "activity")
    if code not in _SELECTIONS:
        nearest = "".join(f' Did you mean "{name}"?' for name in get_close_matches(code[:40], _SELECTIONS, 1))
        advice = f"Write an activity's code, all, crops, animals or one of {', '.join(GROUPS)}."
        raise table.error(row, f'"{code[:40]}" is no activity or group.{nearest} {advice}')
    return _SELECTIONS[code]


def _per_cent(table: CsvTable, row: Row, column: str) -> float | None:
    change = table.number(row, column, unit="%")
    if change is not None and not SMALLEST_CHANGE <= change <= LARGEST_CHANGE:
        advice = f"Write a change in per cent, from {SMALLEST_CHANGE:g} to {LARGEST_CHANGE:g}."
        raise table.error(row, f'{change:g} in column "{column}" is out of range. {advice}')
    return change
