"""What a scenario changes, and what that means for one region."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.capri.region import Array, Region
from capri_models.capri.sets import GROUPS
from capri_workbench.task import InputError


class Change(NamedTuple):
    """`item` is price, premium, yield or quota. An empty prefix means every region."""

    item: str
    region_prefix: str
    activities: tuple[str, ...]
    per_cent: float
    line: int = 0


class TradeChange(NamedTuple):
    """Either a change in per cent or a new `level`. An empty importer or exporter means every bloc."""

    importer: str
    exporter: str
    products: tuple[str, ...]
    per_cent: float | None = None
    level: float | None = None  # a tariff in per cent, or a quota in 1000 t
    line: int = 0


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`Scenario()` changes nothing. Where two entries set the same thing, the later one holds."""

    description: str = ""
    changes: tuple[Change, ...] = ()
    set_aside: float = 0.0  # the share of arable land that must lie idle, from 0 to 1
    carbon_price: float = 0.0  # EUR/t CO2e
    abatement: bool = False
    tariffs: tuple[TradeChange, ...] = ()
    tariff_quotas: tuple[TradeChange, ...] = ()
    path: Path | None = None

    def factors(self, item: str, region: str, activities: Sequence[str]) -> Array:
        """What multiplies each activity's price, premium, yield or quota in the region."""
        chosen: dict[str, float] = {}
        for change in self.changes:
            if change.item == item and region.startswith(change.region_prefix):
                chosen.update(dict.fromkeys(change.activities, change.per_cent))
        return np.array([1 + chosen.get(activity, 0.0) / 100 for activity in activities])

    def apply(self, region: Region) -> Region:
        """The region with changed prices, premiums and yields."""
        return replace(
            region,
            prices=region.prices * self.factors("price", region.code, region.activities),
            premiums=region.premiums * self.factors("premium", region.code, region.activities),
            yields=region.yields * self.factors("yield", region.code, region.activities),
        )

    def check_regions(self, regions: Sequence[str]) -> None:
        """Refuse a code that matches no region, unless its country is not in the run at all."""
        for change in self.changes:
            code = change.region_prefix
            nearby = [region for region in regions if region[:2] == code[:2]]
            if nearby and not any(region.startswith(code) for region in nearby):
                advice = f"Write {code[:2]} or one of {', '.join(nearby[:50])}."
                message = f'the baseline has no region "{code[:40]}". {advice}'
                raise InputError(message, self.path or "", change.line)


def changes_by_group(table: Mapping[str, Mapping[str, float]]) -> Scenario:
    """The changes in a task's own table of groups and items, which hold in every region."""
    cells = ((item, group, value) for group, row in table.items() for item, value in row.items())
    return Scenario(changes=tuple(Change(item, "", GROUPS[group], value) for item, group, value in cells))
