"""The accounts of household, government and investment. Taxes and savings count in base-year GDPs."""

from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.nests import signed_equation
from capri_models.cge.equations.prices import carbon_cost
from capri_models.cge.equations.trade import cif_price


def income_trend(m: Any, base: Economy, r: str) -> Any:
    """The growth of income from abroad. In a closed world all share one, so that these incomes sum to 0."""
    if base.is_open:
        return m.trend[r]
    return sum(gdp * m.trend[region] for region, gdp in base.gdp.items()) / sum(base.gdp.values())


def add(m: Any, base: Economy) -> None:
    payments, outgoing, incoming = base.payments.grouped(0), base.trade.grouped(0), base.trade.grouped(1)
    taxed_output, taxed_sales = base.output_tax.grouped(0), base.sales_tax.grouped(0)

    def from_abroad(name: str, r: str) -> Any:
        return base.account(name, r) * income_trend(m, base, r) * m.world_price

    def direct_tax(r: str) -> Any:
        return m.direct_tax_rate[r] * base.factor_income[r] * m.factor_income[r]

    def transfers(r: str) -> Any:
        return base.account("transfers", r) * m.gdp_nominal[r]

    def disposable(r: str) -> Any:
        earned = base.factor_income[r] * m.factor_income[r]
        return earned - direct_tax(r) + transfers(r) + from_abroad("household_from_abroad", r)

    def public_spending(r: str) -> Any:
        return base.spending[r, "government"] * m.government_price[r] * m.government[r]

    @equation(m, base.regions, doc="The household owns all factors")
    def factor_earnings(m: Any, r: str) -> Any:
        earned = sum(base.payments[key] * m.rent[key] * m.factor_use[key] for key in payments[r])
        return base.factor_income[r] * m.factor_income[r] == earned

    @equation(m, base.regions, doc="Taxes on output, sales, exports, imports and emissions")
    def tax_revenue(m: Any, r: str) -> Any:
        taxes = [base.output_tax[key] * m.producer_price[key] * m.output[key] for key in taxed_output[r]]
        taxes += [base.sales_tax[key] * m.market_price[key] * m.absorption[key] for key in taxed_sales[r]]
        taxes += [(base.fob[k] - base.trade[k]) * m.trade_price[k] * m.trade[k] for k in outgoing[r]]
        taxes += [m.tariff[k] * base.cif[k] * cif_price(m, base, k) * m.trade[k] for k in incoming[r]]
        if r in base.emissions:
            taxes.append(carbon_cost(m, base, r) * base.emissions[r] * m.emissions[r])
        return signed_equation(m.indirect_taxes[r], sum(taxes) / base.gdp[r])

    @equation(m, base.regions, doc="The household saves a share of its disposable income")
    def private_saving(m: Any, r: str) -> Any:
        return signed_equation(m.household_saving[r], m.saving_rate[r] * disposable(r) / base.gdp[r])

    @equation(m, base.regions, doc="It spends the rest")
    def household_account(m: Any, r: str) -> Any:
        spent = base.spending[r, "household"] * m.consumer_spending[r]
        return disposable(r) == spent + base.gdp[r] * m.household_saving[r]

    @equation(m, base.regions, doc="Revenue is spent, transferred or saved")
    def government_account(m: Any, r: str) -> Any:
        revenue = base.gdp[r] * m.indirect_taxes[r] + direct_tax(r) + from_abroad("government_from_abroad", r)
        return revenue == public_spending(r) + transfers(r) + base.gdp[r] * m.government_saving[r]

    @equation(m, base.regions, doc="The government's saving relative to its purchases")
    def public_saving(m: Any, r: str) -> Any:
        saved = m.government_saving_ratio[r] * public_spending(r) / base.gdp[r]
        return signed_equation(m.government_saving[r], saved)

    @equation(m, base.regions, doc="The government's purchases relative to GDP")
    def public_share(m: Any, r: str) -> Any:
        return public_spending(r) == m.government_share[r] * base.gdp[r] * m.gdp_nominal[r]

    @equation(m, base.regions, doc="Savings finance investment. In one region that follows by Walras's law")
    def savings_investment(m: Any, r: str) -> Any:
        foreign = m.foreign_saving[r] * m.trend[r] * m.world_price
        slack = m.walras if r == base.largest_region else 0
        invested = base.spending[r, "investment"] / base.gdp[r] * m.investment_price[r] * m.investment[r]
        return invested == m.household_saving[r] + m.government_saving[r] + foreign + slack
