"""Final demand: a linear expenditure system for the household, Cobb-Douglas for the others."""

from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.nests import component, price_equation
from capri_models.cge.equations.prices import final_price


def add(m: Any, base: Economy) -> None:
    baskets = base.final_demand.grouped(0, 2)
    buyers, final_buyers = base.intermediates.grouped(0, 1), base.final_demand.grouped(0, 1)
    totals = {
        "government": (m.government, m.government_price),
        "investment": (m.investment, m.investment_price),
    }

    def basket(r: str, user: str) -> list[tuple[float, Any]]:
        total = base.spending[r, user]
        return [(base.final_demand[key] / total, final_price(m, base, *key)) for key in baskets[r, user]]

    @equation(m, base.regions, doc="Spending is subsistence and a discretionary rest")
    def household_budget(m: Any, r: str) -> Any:
        needs = sum(base.subsistence[key[:2]] * final_price(m, base, *key) for key in baskets[r, "household"])
        spent = base.spending[r, "household"] * m.consumer_spending[r]
        return spent == m.population[r] * needs + base.discretionary[r] * m.discretionary[r]

    @equation(
        m, [key[:2] for key in base.final_demand if key[2] == "household"], doc="The household's demand"
    )
    def household_demand(m: Any, r: str, i: str) -> Any:
        key = r, i, "household"
        needed = base.subsistence[r, i] / base.final_demand[key]
        chosen = m.discretionary[r] / final_price(m, base, *key)
        return m.final_demand[key] == needed * m.population[r] + (1 - needed) * chosen

    @equation(m, base.regions, doc="The cost of the base year's consumption")
    def consumer_prices(m: Any, r: str) -> Any:
        return price_equation(m.cpi[r], basket(r, "household"), 0)

    @equation(m, base.regions, list(totals), doc="The price of government's and investment's baskets")
    def basket_cost(m: Any, r: str, user: str) -> Any:
        return price_equation(totals[user][1][r], basket(r, user), 1)

    @equation(m, [key for key in base.final_demand if key[2] in totals], doc="Their demand, in fixed shares")
    def basket_demand(m: Any, r: str, i: str, user: str) -> Any:
        volume, price = totals[user]
        return m.final_demand[r, i, user] == component(
            volume[r], price[r], final_price(m, base, r, i, user), 1
        )

    @equation(
        m, m.absorption.index_set(), doc="All users' demand for the blend of domestic goods and imports"
    )
    def total_demand(m: Any, r: str, i: str) -> Any:
        by_sectors = sum(base.intermediates[key] * m.intermediate[key] for key in buyers[r, i])
        final = sum(base.final_demand[key] * m.final_demand[key] for key in final_buyers[r, i])
        return base.absorption[r, i] * m.absorption[r, i] == by_sectors + final
