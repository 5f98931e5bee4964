"""The key parameters, and the indicators of the data cube."""

import numpy as np

from capri_models.cge.calibration import Economy, Values, linear_expenditure
from capri_models.cge.database import GOVERNMENT, HOUSEHOLD, INVESTMENT, OUTSIDE, Array
from capri_models.cge.flows import Levels, flows, ratio
from capri_models.cge.solution import Solution

TOTAL = "total"
_REAL, _CURRENT, _INDEX = "money at base-year prices", "money at current prices", "base year = 1"
INDICATORS = {
    "gdp_real": ("Real GDP", _REAL),
    "gdp_nominal": ("Nominal GDP", _CURRENT),
    "consumption": ("Household consumption", _REAL),
    "government_demand": ("Government consumption", _REAL),
    "investment_demand": ("Investment", _REAL),
    "exports": ("Exports, fob, with international transport", _REAL),
    "imports": ("Imports, cif", _REAL),
    "cpi": ("Consumer prices", _INDEX),
    "population": ("Population", "million"),
    "labour_productivity": ("Labour productivity", _INDEX),
    "capital_stock": ("Capital stock", _REAL),
    "emissions": ("Emissions", "Mt CO2"),
    "carbon_price": ("Carbon price", "money per t CO2 at base-year prices"),
    "tariff_revenue": ("Tariff revenue", _CURRENT),
    "carbon_revenue": ("Revenue from the carbon tax and permits", _CURRENT),
    "indirect_taxes": ("All indirect taxes, with tariffs and carbon revenue", _CURRENT),
    "direct_tax": ("Direct tax", _CURRENT),
    "government_saving": ("Government saving", _CURRENT),
    "foreign_saving": ("Foreign saving", _CURRENT),
    "output": ("Output", _REAL),
    "producer_price": ("Producer price", _INDEX),
    "market_price": ("Market price, before the cost of emissions", _INDEX),
    "factor_price": ("Factor price", _INDEX),
    "factor_use": ("Factor use", _REAL),
    "old_capital_share": ("Share of output made with old capital", "share"),
    "utility": ("Utility per head", _INDEX),
    "ev": ("Equivalent variation", "money at the reference's prices"),
    "ev_percent": ("Equivalent variation", "% of the reference's consumption"),
}
Table = dict[tuple[str, str, str], float]


def key_parameters(economy: Economy) -> Table:
    """By parameter, region and item."""
    data = economy.database
    marginal, subsistence = linear_expenditure(data)
    bought = data.purchases[:, :, HOUSEHOLD]
    supplied = data.domestic_sales + data.imports
    by_good = {f"elasticity_{name}": values for name, values in data.elasticities.items()} | {
        "marginal_budget_share": marginal,
        "subsistence_share": ratio(subsistence, bought),
        "calibrated_income_elasticity": ratio(marginal * bought.sum(1, keepdims=True), bought),
        "value_added_share": ratio(data.factor_payments.sum(1), data.costs),
        "import_share": ratio(data.imports, supplied),
        "export_share": ratio(data.exports, data.costs + data.output_tax),
        "output_tax_rate": ratio(data.output_tax, data.costs),
        "sales_tax_rate": ratio(data.sales_tax, supplied),
        "tariff_rate": ratio(data.tariffs.sum(0), data.cif.sum(0))[:OUTSIDE],
    }
    by_region = {
        "direct_tax_rate": ratio(data.direct_tax, data.factor_payments.sum((1, 2))),
        "saving_rate": ratio(data.household_savings, data.household_savings + bought.sum(1)),
        "depreciation": data.depreciation,
    }
    return _by_item(economy, by_good, data.sectors) | _totals(economy, by_region)


def indicators(economy: Economy, solution: Solution, reference: Solution | None = None) -> Table:
    """By indicator, region and item. With a `reference` they include the equivalent variation."""
    data, level, now = economy.database, Levels(economy, solution), flows(economy, solution)
    bought, shipped = data.purchases * level.use, level("trade", "odg")
    transport = ratio(now.margin_supply, level("home_price", "rg"))
    volumes = {
        "consumption": bought[:, :, HOUSEHOLD],
        "exports": (data.fob * shipped).sum(1)[:OUTSIDE] + transport,
        "imports": (data.cif * shipped).sum(0)[:OUTSIDE],
        "output": data.costs * level("output", "rg"),
        "emissions": now.emissions.sum(2),
        "tariff_revenue": now.tariffs.sum(0)[:OUTSIDE],
    }
    by_factor = {
        "factor_price": level("factor_price", "rf"),
        "factor_use": (data.factor_payments * level("factor_use", "rfg")).sum(2),
    }
    totals = {name: values.sum(1) for name, values in volumes.items()} | {
        "government_demand": data.purchases[:, :, GOVERNMENT].sum(1) * level("government", "r"),
        "investment_demand": data.purchases[:, :, INVESTMENT].sum(1) * level("investment", "r"),
        "gdp_real": data.gdp * level("gdp_real", "r"),
        "gdp_nominal": now.gdp,
        "cpi": level("cpi", "r"),
        "population": now.population,
        "labour_productivity": level("labour_productivity", "r"),
        "capital_stock": now.capital_stock,
        "carbon_price": level.carbon_price,
        "carbon_revenue": level.carbon_cost * now.emissions.sum((1, 2)),
        "indirect_taxes": now.indirect_taxes,
        "direct_tax": now.direct_tax,
        "government_saving": now.government_savings,
        "foreign_saving": now.foreign_savings,
        "utility": _utility(level),
    }
    if reference:
        totals |= _equivalent_variation(level, Levels(economy, reference))
    prices = {name: level(name, "rg") for name in ("producer_price", "market_price")}
    new_share = level("new_share", "rg")
    old_share = np.where(level("old_rent_ratio", "rg") > 0, (1 - new_share).round(12), 0)
    by_good = volumes | prices | {"old_capital_share": old_share}
    items = _by_item(economy, by_good, data.sectors) | _by_item(economy, by_factor, data.factors)
    return items | _totals(economy, totals)


def bilateral_trade(economy: Economy, solution: Solution) -> Table:
    """Volumes at the base year's fob prices, by good, origin and destination."""
    volumes = solution.folded("trade")
    return {
        (g, o, d): fob * volumes[o.lower(), d.lower(), g.lower()] for (o, d, g), fob in economy.fob.items()
    }


def _utility_price(level: Levels) -> Array:
    marginal, _ = linear_expenditure(level.data)
    return np.asarray((level.paid[:, :, HOUSEHOLD] ** marginal).prod(1))


def _utility(level: Levels) -> Array:
    return level("discretionary", "r") / level("population", "r") / _utility_price(level)


def _equivalent_variation(level: Levels, reference: Levels) -> dict[str, Array]:
    bought = level.data.purchases[:, :, HOUSEHOLD].sum(1)
    discretionary = bought - linear_expenditure(level.data)[1].sum(1)
    gain = _utility(level) - _utility(reference)
    variation = discretionary * reference("population", "r") * _utility_price(reference) * gain
    return {"ev": variation, "ev_percent": 100 * variation / (bought * reference("consumer_spending", "r"))}


def _by_item(economy: Economy, arrays: dict[str, Array], items: tuple[str, ...]) -> Table:
    return {
        (name, region, item): value
        for name, array in arrays.items()
        for (region, item), value in Values(array, economy.regions, items).items()
    }


def _totals(economy: Economy, arrays: dict[str, Array]) -> Table:
    return {
        (name, region, TOTAL): value
        for name, array in arrays.items()
        for region, value in zip(economy.regions, array.tolist(), strict=True)
    }
