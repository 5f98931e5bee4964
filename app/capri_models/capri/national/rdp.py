"""The rural-development budget by region and measure [million EUR a year]."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from capri_models.capri.data.sources import read_regional
from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.sets import COUNTRIES
from capri_workbench.task import InputError, read_table

BUDGET = Symbol("p_rdBudget", ("region", "measure"), "Rural-development budget in million EUR; see p_assumed")
ASSUMED = Symbol("p_assumed", ("region", "measure"), "1 where the budget is an assumed rate times the area")
OUTSIDE_EU28 = ("AL", "BA", "ME", "MK", "NO", "RS", "TR", "XK")

Land = Mapping[str, Mapping[str, float]]  # 1000 ha by region, then UAAR or GRAS


class Measure(NamedTuple):
    land: str
    rate: float  # EUR/ha


def default_measures() -> dict[str, Measure]:
    table = read_table(Path(__file__).with_name("rdp_rates.csv"), ["measure", "land", "rate"])
    return {
        table.code(row, "measure"): Measure(table.code(row, "land"), table.number(row, "rate") or 0.0)
        for row in table.rows()
    }


def read_budgets(path: Path, measures: Mapping[str, Measure], land: Mapping[str, Land]) -> Records:
    """The user's figures for countries and regions. `land` is by selected country."""
    table = read_regional(path, ["region", "measure", "budget"])
    budgets: Records = {}
    for row in table.rows():
        region, measure, budget = (
            table.code(row, "region"),
            table.code(row, "measure"),
            table.number(row, "budget"),
        )
        is_code = region[:2] in COUNTRIES and re.fullmatch(r"[A-Z0-9_-]+", region)
        if not is_code or (region[2:] and region not in land.get(region[:2], [region])):
            raise table.error(row, f'"{region[:40]}" is unknown. Use the code of a country or a region.')
        if measure not in measures:
            raise table.error(row, f'"{measure[:40]}" is unknown. Use one of {", ".join(measures)}.')
        if budget is None or budget < 0:
            raise table.error(row, "the budget is missing or negative. Give it in million EUR a year.")
        if budgets.setdefault((region, measure), budget) != budget:
            raise table.error(row, f"{region} has a second, different budget for {measure}. Remove one.")
    return budgets


def distribute(
    country: str, land: Land, name: str, measure: Measure, given: Records, path: Path | None
) -> tuple[Records, Records]:
    """The budgets and which of them are assumed. The other regions share the rest of the country's."""
    budgets = {region: given[region, name] for region in land if (region, name) in given}
    areas = {region: land[region][measure.land] for region in land if region not in budgets}
    total, rate = given.get((country, name)), measure.rate / 1000
    if total is not None:
        if not any(areas.values()):
            areas = {region: land[region]["UAAR"] for region in areas}
        left, area = total - sum(budgets.values()), sum(areas.values())
        if left < -1e-9 * total or (left > 1e-9 * total and not area):
            cause = (
                f"the regions of {country} have {total - left:g} for {name}, but the country has {total:g}"
            )
            raise InputError(f"{cause}. Correct one of them.", path or "")
        rate = max(left, 0.0) / area if area else 0.0
    budgets |= {region: rate * area for region, area in areas.items()}
    budgets[country] = sum(budgets.values())
    assumed = [*areas, country] if total is None and rate and areas else []
    return {(r, name): budgets[r] for r in sorted(budgets)}, {(region, name): 1.0 for region in assumed}
