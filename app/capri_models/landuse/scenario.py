"""The levers of a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

EVERYWHERE = "*"
# Region, or EVERYWHERE for those not named -> year -> value
Schedule = Mapping[str, Mapping[int, float]]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A lever is zero before its first year, linear between its years and constant after the last.

    No lever acts in the base year.
    """

    name: str = "baseline"
    # USD/t CO2e on every source.
    carbon_price: Schedule = field(default_factory=dict)
    # PJ a year, at least. The value for EVERYWHERE is a world total, shared out by base-year cropland.
    bioenergy_target: Schedule = field(default_factory=dict)
    # Share of the demand for livestock products that moves to crops with the same calories.
    diet_shift: Schedule = field(default_factory=dict)
    # Share of the importer's tariffs that is removed.
    trade_liberalisation: Schedule = field(default_factory=dict)
    # Share by which the caps on clearing forest are cut: 1 bans it.
    forest_protection: Schedule = field(default_factory=dict)


def lever(schedule: Schedule, region: str, year: int) -> float:
    path = schedule.get(region, schedule.get(EVERYWHERE))
    if not path:
        return 0.0
    years = sorted(path)
    return float(np.interp(year, years, [path[known] for known in years], left=0.0))
