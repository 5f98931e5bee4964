"""The results of solved regions, and their sums for countries and for all."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from capri_models.capri.environment import indicators, ratios
from capri_models.capri.region import Array
from capri_models.capri.sets import ACTIVITIES, FEEDS
from capri_models.capri.simulation.farms import MARKET, YOUNG, Farms
from capri_models.capri.solving.programme import Solution
from capri_models.capri.supply.land import land_use
from capri_models.capri.supply.model import SupplyModel
from capri_models.capri.young_animals.coefficients import YOUNG_ANIMALS

Cells = dict[tuple[str, str], float]  # by column and row

ALL_REGIONS = "ALL"
EMISSIONS = ("GHG", "TOTAL")
_PER_UNIT = ("YILD", "MREV", "PRME", "TOIN", "YANI", "CO2C", "MGVA")
_COLUMN = {activity: position for position, activity in enumerate(ACTIVITIES)}
_NOISE = 1e-8


@dataclass(frozen=True, eq=False)
class Account:
    """Only what adds up over regions."""

    table: Array  # the levels, and the levels times each of _PER_UNIT (row), for all ACTIVITIES (column)
    totals: Cells

    def cells(self) -> Cells:
        cells = {("TOTAL", row): float(self.table[i].sum()) for i, row in enumerate(_PER_UNIT[1:], 2)}
        for activity, (level, *sums) in zip(ACTIVITIES, self.table.T.tolist(), strict=True):
            if level > 0:
                output, revenue = sums[:2]
                cells[activity, "LEVL"], cells[activity, "GROF"] = level, output
                cells[activity, "PRIC"] = revenue / output if output else 0.0
                for row, value in zip(_PER_UNIT, sums, strict=True):
                    cells[activity, row] = value / level
        return cells | self.totals | ratios(self.totals)


def change(after: float, before: float, size: float) -> float:
    """Zero where the difference is only numerical noise on numbers of this size."""
    return after - before if abs(after - before) > _NOISE * abs(size) else 0.0


def account(farms: Farms, prices: Array, levels: Array) -> Account:
    model = farms.at(prices)
    region, young_income = model.region, model.other_income + farms.carbon.cost
    per_unit = (
        region.yields,
        region.revenues,
        region.premiums,
        region.costs,
        young_income,
        farms.carbon.cost,
    )
    table = np.zeros((1 + len(_PER_UNIT), len(ACTIVITIES)))
    columns = [_COLUMN[activity] for activity in region.activities]
    table[:, columns] = levels * np.array([np.ones(len(levels)), *per_unit, model.margins])

    totals = indicators(region, levels, farms.carbon.abated)
    areas, heads = land_use(region) @ levels, farms.outputs[YOUNG] * levels
    for names, row, values in (
        (region.land_users, "LEVL", areas),
        (FEEDS, "FEDM", region.feed_use @ levels),
        (YOUNG_ANIMALS, "GROF", heads.clip(min=0).sum(axis=1)),
        (YOUNG_ANIMALS, "INTF", -heads.clip(max=0).sum(axis=1)),
        (YOUNG_ANIMALS, "NTRD", heads.sum(axis=1)),
    ):
        totals.update(zip([(column, row) for column in names], values.tolist(), strict=True))
    totals["UAAR", "LEVL"] = float(areas.sum())
    return Account(table, totals | _money(farms, model, levels, totals[EMISSIONS]))


def welfare(farms: Farms, prices: Array, levels: Array) -> float:
    """The change for farmers and taxpayers, less what others pay for the scenario's mark-up on prices."""
    model = farms.at(prices)
    money = _money(farms, model, levels, indicators(model.region, levels, farms.carbon.abated)[EMISSIONS])
    mark_up = (farms.model.region.prices - farms.baseline.region.prices) * (1 + farms.sells @ prices[MARKET])
    paid = float((mark_up * model.region.yields) @ levels)
    return money["WELFARE", "FARMERS"] + money["WELFARE", "TAXPAYERS"] - paid


def _money(farms: Farms, model: SupplyModel, levels: Array, emissions: float) -> Cells:
    baseline = farms.baseline.region
    premiums, levy = float(model.region.premiums @ levels), farms.carbon_price * emissions
    size = float(baseline.revenues @ baseline.levels)
    return {
        ("BUDGET", "PRME"): premiums,
        ("BUDGET", "CO2TAX"): levy,
        ("BUDGET", "NET"): premiums - levy,
        ("WELFARE", "FARMERS"): change(model.profit(levels), farms.baseline.profit(baseline.levels), size),
        ("WELFARE", "TAXPAYERS"): change(float(baseline.premiums @ baseline.levels), premiums - levy, size),
    }


def results(
    farms: Sequence[Farms], prices: Sequence[Array], solutions: Sequence[Solution], with_total: bool
) -> dict[str, Cells]:
    """By region, by country and, on request, for all of them."""
    accounts = {
        one.code: account(one, its_prices, solution.values)
        for one, its_prices, solution in zip(farms, prices, solutions, strict=True)
    }
    sums = {
        country: _sum(part for code, part in accounts.items() if code[:2] == country)
        for country in dict.fromkeys(code[:2] for code in accounts)
    }
    if with_total:
        sums[ALL_REGIONS] = _sum(sums.values())
    cells = {code: part.cells() for code, part in (accounts | sums).items()}
    for one, solution in zip(farms, solutions, strict=True):
        rows = [(name, "RENT") for name in one.model.limits]
        cells[one.code].update(zip(rows, solution.duals.tolist(), strict=True))
    return cells


def baseline_emissions(farms: Sequence[Farms]) -> dict[str, float]:
    emissions: dict[str, float] = defaultdict(float)
    for region in (one.baseline.region for one in farms):
        emitted = indicators(region, region.levels)[EMISSIONS]
        for code in (region.code, region.code[:2], ALL_REGIONS):
            emissions[code] += emitted
    return emissions


def add_carbon_account(cells: Mapping[str, Cells], reference: Mapping[str, float]) -> None:
    for code, before in reference.items():
        cells[code]["GHG", "REFERENCE"] = before
        cells[code]["GHG", "CHANGE"] = change(cells[code][EMISSIONS], before, before)


def _sum(parts: Iterable[Account]) -> Account:
    table = np.zeros((1 + len(_PER_UNIT), len(ACTIVITIES)))
    totals: Cells = defaultdict(float)
    for part in parts:
        table += part.table
        for key, value in part.totals.items():
            totals[key] += value
    return Account(table, dict(totals))
