"""The base year's values by label, and the parameters that follow from them. Zero flows have no record."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from capri_models.cge.database import FINAL_USERS, HOUSEHOLD, OUTSIDE, Array, Database
from capri_models.cge.technology import FACTOR, GOOD, VINTAGES, Input, technology
from capri_workbench.task import InputError

TONNES_TO_MONEY = 1e-3  # Mt at a price a tonne, in billions


class Values(dict[Any, float]):
    """Non-zero numbers by label, or by tuple of labels. Any other is 0."""

    def __init__(self, array: Array, *axes: Sequence[str]) -> None:
        for place in np.argwhere(array).tolist():
            key = tuple(axis[at] for axis, at in zip(axes, place, strict=True))
            self[key if len(key) > 1 else key[0]] = float(array[tuple(place)])

    def __missing__(self, key: Any) -> float:
        return 0.0

    def grouped(self, *positions: int) -> dict[Any, list[Any]]:
        """The keys, by their labels at `positions`."""
        groups = defaultdict(list)
        for key in self:
            groups[tuple(key[at] for at in positions) if positions[1:] else key[positions[0]]].append(key)
        return groups


class Economy:
    """What the equations need to know of the base year."""

    def __init__(self, database: Database) -> None:
        self.database = data = database
        self.regions = regions = data.regions
        goods, partners = data.sectors, data.partners
        self.kind = dict(zip(data.factors, data.factor_kinds, strict=True))
        self.energy = {good for good, burnt in zip(goods, data.energy, strict=True) if burnt}
        self.is_open = bool(data.trade[OUTSIDE].any() or data.trade[:, OUTSIDE].any())
        self.largest_region = regions[int(data.gdp.argmax())]

        def by_good(array: Array) -> Values:
            return Values(array, regions, goods)

        def by_route(array: Array) -> Values:
            return Values(array, partners, partners, goods)

        self.elasticities = {name: by_good(array) for name, array in data.elasticities.items()}
        self.costs, self.output_tax = by_good(data.costs), by_good(data.output_tax)
        self.intermediates = Values(data.intermediates, regions, goods, goods)
        self.final_demand = Values(data.purchases[:, :, HOUSEHOLD:], regions, goods, FINAL_USERS)
        self.spending = Values(data.purchases[:, :, HOUSEHOLD:].sum(1), regions, FINAL_USERS)
        self.absorption, self.sales_tax = by_good(data.purchases.sum(2)), by_good(data.sales_tax)
        self.payments = Values(data.factor_payments, regions, data.factors, goods)
        self.endowments = Values(data.factor_payments.sum(2), regions, data.factors)
        self.capital = by_good(data.factor_payments[:, data.of_kind("capital")].sum(1))

        self.domestic_sales, self.margin_supply = by_good(data.domestic_sales), by_good(data.margin_supply)
        self.home_sales = by_good(data.domestic_sales + data.margin_supply)
        self.exports, self.imports = by_good(data.exports), by_good(data.imports)
        self.trade, self.fob, self.cif = by_route(data.trade), by_route(data.fob), by_route(data.cif)
        self.margins, self.tariffs = by_route(data.margins), by_route(data.tariffs)

        self.sector_emissions = Values(data.emissions[:, :, :HOUSEHOLD], regions, goods, goods)
        self.final_emissions = Values(data.emissions[:, :, HOUSEHOLD:], regions, goods, FINAL_USERS)
        self.emissions = Values(data.emissions.sum((1, 2)), regions)
        # The carbon price that doubles the cost of fuels: the unit in which the model counts it.
        fuels, emitted = data.purchases[data.emissions > 0].sum(), data.emissions.sum()
        self.carbon_unit = float(fuels / emitted / TONNES_TO_MONEY) if emitted else 1.0

        self.gdp = Values(data.gdp, regions)
        self.factor_income = Values(data.factor_payments.sum((1, 2)), regions)
        marginal, subsistence = linear_expenditure(data)
        self.marginal_share, self.subsistence = by_good(marginal), by_good(subsistence)
        self.discretionary = Values((data.purchases[:, :, HOUSEHOLD] - subsistence).sum(1), regions)
        self.technologies = {key: self._technology(*key) for key in self.costs}

    def account(self, name: str, region: str) -> float:
        """One of the database's flows by region, such as `transfers`."""
        return float(getattr(self.database, name)[self.regions.index(region)])

    def vintages(self, region: str, sector: str) -> tuple[str, ...]:
        return VINTAGES if (region, sector) in self.capital else ("new",)

    def _technology(self, region: str, sector: str) -> Input:
        inputs: dict[str, list[Input]] = defaultdict(list)
        for good in self.database.sectors:
            if value := self.intermediates[region, good, sector]:
                inputs["energy" if good in self.energy else "materials"].append(Input(GOOD, good, value))
        for factor, kind in self.kind.items():
            if value := self.payments[region, factor, sector]:
                inputs[kind].append(Input(FACTOR, factor, value))
        return technology(inputs, {name: own[region, sector] for name, own in self.elasticities.items()})


def linear_expenditure(database: Database) -> tuple[Array, Array]:
    """Marginal budget shares and subsistence, by region and good.

    The income elasticities are scaled to average 1. The most elastic good has no subsistence, so none is
    negative, and equal elasticities give Cobb-Douglas.
    """
    bought = database.purchases[:, :, HOUSEHOLD]
    elasticity = np.where(bought > 0, database.elasticities["income"], 0.0)
    discretionary = bought * elasticity / elasticity.max(1, keepdims=True)
    return discretionary / discretionary.sum(1, keepdims=True), bought - discretionary


def calibrate(database: Database) -> Economy:
    regions, goods = database.regions, database.sectors
    for name, values in database.elasticities.items():
        for r, g in np.argwhere(~np.isfinite(values) | (values < 0))[:1]:
            raise InputError(
                f'The elasticity "{name}" of {goods[g]} in {regions[r]} is {values[r, g]:g}. '
                "Give a finite number that is not negative."
            )
    for r, g in np.argwhere(database.domestic_sales < 0)[:1]:
        raise InputError(
            f"{regions[r]} exports more {goods[g]} than it makes. Take re-exports out of the data."
        )
    responsive = (database.purchases[:, :, HOUSEHOLD] * database.elasticities["income"]).sum(1)
    for r in np.flatnonzero(responsive <= 0)[:1]:
        raise InputError(f"The household of {regions[r]} needs a purchase with an income elasticity above 0.")
    return Economy(database)
