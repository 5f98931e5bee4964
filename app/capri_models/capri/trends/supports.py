"""The user's expert values or outside projection."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from capri_models.capri.data.sources import read_regional
from capri_models.capri.national.faostat import read_year
from capri_models.capri.national.items import GROF, LEVL, YILD
from capri_models.capri.sets import ACTIVITIES, COUNTRIES, LAND_USERS

ALL = "ALL"
_ORDER = (YILD, LEVL, GROF)  # a production figure is met by the level, so the yield has to be known first


class Support(NamedTuple):
    """With a value for the base year the others are an index, and without one they are absolute."""

    region: str
    activity: str
    row: str
    values: dict[int, float]
    path: Path
    line: int


def read_supports(path: Path, regions: Collection[str], base_year: int) -> list[Support]:
    """In the order in which they apply: the narrower the region, the later. Other countries are skipped."""
    table = read_regional(path, ["region", "activity", "item", "year", "value"])
    selected = {region[:2] for region in regions}
    supports: dict[tuple[str, str, str], Support] = {}
    for row in table.rows():
        region, activity, item = (table.code(row, column) for column in ("region", "activity", "item"))
        year, value = read_year(table, row, "year"), table.number(row, "value")
        elsewhere = region[:2] in COUNTRIES and region[:2] not in selected and region != ALL
        if not (elsewhere or region in (ALL, *selected) or region in regions):
            raise table.error(row, f'"{region[:40]}" is unknown. Use "all", a country or a modelled region.')
        if activity not in (*ACTIVITIES, *LAND_USERS):
            known = ", ".join((*LAND_USERS, *ACTIVITIES))
            raise table.error(row, f'"{activity[:40]}" is unknown. Use one of {known}.')
        if item not in (items := (LEVL,) if activity in LAND_USERS else _ORDER):
            raise table.error(row, f'{activity} has no item "{item[:40]}". Use {" or ".join(items)}.')
        if value is None or value <= 0:
            raise table.error(row, "the value is missing or not positive. Give one above zero.")
        if elsewhere or year < base_year:
            continue
        key = region, activity, item
        support = supports.setdefault(key, Support(*key, {}, path, row.line))
        if support.values.setdefault(year, value) != value:
            raise table.error(row, f"{', '.join(key)} has a second, different value for {year}. Remove one.")
    return sorted(
        supports.values(), key=lambda s: (_ORDER.index(s.row), s.region != ALL, len(s.region), s.region)
    )
