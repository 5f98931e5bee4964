"""A solved year's flows in current values.

They come from prices and volumes, and use none of the model's totals, so their balance tests the equations.
"""

from dataclasses import replace

import numpy as np

from capri_models.cge.calibration import TONNES_TO_MONEY, Economy
from capri_models.cge.database import FINAL_USERS, Array, Database
from capri_models.cge.solution import Solution


class Levels:
    """A solution's records as arrays on the database's axes."""

    def __init__(self, economy: Economy, solution: Solution) -> None:
        self.solution = solution
        self.data = data = economy.database
        final = solution.array("final_demand", data.regions, data.sectors, FINAL_USERS)
        self.use = np.concatenate([self("intermediate", "rgg"), final], axis=2)
        self.carbon_price = self("carbon_price", "r") * economy.carbon_unit
        self.carbon_cost = self.carbon_price * TONNES_TO_MONEY * self("world_cpi", "")
        intensity = ratio(data.emissions, data.purchases)
        self.paid = self("market_price", "rg")[..., None] + self.carbon_cost[:, None, None] * intensity

    def __call__(self, name: str, axes: str) -> Array:
        return self.solution.array(name, *self.data.labels(axes))

    @property
    def transport_value(self) -> Array:
        return self("transport", "") * self("transport_price", "")


def ratio(above: Array, below: Array) -> Array:
    """Zero where `below` is."""
    return np.asarray(np.divide(above, below, out=np.zeros(above.shape), where=below != 0))


def flows(economy: Economy, solution: Solution) -> Database:
    """Payments for emissions count as sales tax on the fuel."""
    data, level = economy.database, Levels(economy, solution)
    emissions = data.emissions * level.use
    carbon = level.carbon_cost[:, None] * emissions.sum(2)
    shipped = level("trade", "odg")
    sold = shipped * level("trade_price", "odg")
    margins = data.margins * shipped * level("transport_price", "")
    payments = data.factor_payments * level("factor_use", "rfg") * level("rent", "rfg")
    inflow = level("trend", "r") * level("world_price", "")
    abroad = inflow if economy.is_open else np.average(inflow, weights=data.gdp)
    return replace(
        data,
        base_year=solution.year,
        purchases=data.purchases * level.use * level.paid,
        factor_payments=payments,
        output_tax=data.output_tax * level("output", "rg") * level("producer_price", "rg"),
        sales_tax=data.sales_tax * level("absorption", "rg") * level("market_price", "rg") + carbon,
        trade=data.trade * sold,
        export_tax=data.export_tax * sold,
        margins=margins,
        tariffs=level("tariff", "odg") * (data.fob * sold + margins),
        margin_supply=data.margin_supply * level.transport_value,
        direct_tax=level("direct_tax_rate", "r") * payments.sum((1, 2)),
        transfers=data.transfers * level("gdp_nominal", "r"),
        household_from_abroad=data.household_from_abroad * abroad,
        government_from_abroad=data.government_from_abroad * abroad,
        household_savings=data.gdp * level("household_saving", "r"),
        government_savings=data.gdp * level("government_saving", "r"),
        foreign_savings=data.gdp * level("foreign_saving", "r") * inflow,
        emissions=emissions,
        population=data.population * level("population", "r"),
        capital_stock=data.capital_stock * level("capital_stock", "r"),
    )
