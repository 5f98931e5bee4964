"""GDP, the foreign balance, and the price indices of the world."""

from collections.abc import Mapping
from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.database import REST_OF_WORLD
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.income import income_trend
from capri_models.cge.equations.nests import signed_equation
from capri_models.cge.equations.trade import margin_sales


def add(m: Any, base: Economy) -> None:
    final, carriers = base.final_demand.grouped(0, 2), base.margin_supply.grouped(0)
    outgoing, incoming = base.trade.grouped(0), base.trade.grouped(1)

    @equation(m, base.regions, doc="GDP from expenditure, at the base year's prices")
    def real_gdp(m: Any, r: str) -> Any:
        demand = sum(base.final_demand[key] * m.final_demand[key] for key in final[r, "household"])
        demand += base.spending[r, "government"] * m.government[r]
        demand += base.spending[r, "investment"] * m.investment[r]
        exports = sum(base.fob[route] * m.trade[route] for route in outgoing[r])
        transport = sum(base.margin_supply[key] * margin_sales(m, *key) for key in carriers[r])
        imports = sum(base.cif[route] * m.trade[route] for route in incoming[r])
        return base.gdp[r] * m.gdp_real[r] == demand + exports + transport - imports

    @equation(m, base.regions, doc="GDP from incomes, at current market prices")
    def nominal_gdp(m: Any, r: str) -> Any:
        return (
            m.gdp_nominal[r] == base.factor_income[r] / base.gdp[r] * m.factor_income[r] + m.indirect_taxes[r]
        )

    @equation(m, base.regions, doc="Foreign saving relative to GDP")
    def foreign_share(m: Any, r: str) -> Any:
        inflow = m.foreign_saving[r] * m.trend[r] * m.world_price
        return signed_equation(m.foreign_saving_share[r] * m.gdp_nominal[r], inflow)

    @equation(m, base.regions, doc="World prices relative to the region's consumer prices")
    def relative_prices(m: Any, r: str) -> Any:
        return m.real_exchange_rate[r] * m.cpi[r] == m.world_price

    @equation(m, doc="The regions' net inflows pay for their deficit with the rest of the world, if any")
    def world_payments(m: Any) -> Any:
        def inflow(r: str) -> Any:
            income = base.account("household_from_abroad", r) + base.account("government_from_abroad", r)
            return income * income_trend(m, base, r) + base.gdp[r] * m.foreign_saving[r] * m.trend[r]

        bought = sum(base.fob[route] * m.trade[route] for route in outgoing[REST_OF_WORLD])
        sold = sum(base.fob[route] * m.trade[route] for route in incoming[REST_OF_WORLD])
        world_gdp = sum(base.gdp.values())
        return signed_equation(sum(map(inflow, base.regions)) / world_gdp, (bought - sold) / world_gdp)

    @equation(m, doc="The regions' consumer prices, weighted by consumption")
    def world_consumer_prices(m: Any) -> Any:
        return m.world_cpi == _average(m.cpi, {r: base.spending[r, "household"] for r in base.regions})

    if not base.is_open:

        @equation(m, doc="With no rest of the world, world prices are the average producer price")
        def world_producer_prices(m: Any) -> Any:
            return m.world_price == _average(m.producer_price, base.costs)


def add_numeraire(m: Any, base: Economy, choice: str) -> None:
    @equation(m, doc="The price index in which all others are counted")
    def price_level(m: Any) -> Any:
        if choice == "wage":
            wages = {key: value for key, value in base.endowments.items() if base.kind[key[1]] == "labour"}
            return m.numeraire == _average(m.factor_price, wages)
        return m.numeraire == (m.world_price if choice == "world_prices" else m.world_cpi)


def _average(prices: Any, weights: Mapping[Any, float]) -> Any:
    total = sum(weights.values())
    return sum(weight / total * prices[key] for key, weight in weights.items())
