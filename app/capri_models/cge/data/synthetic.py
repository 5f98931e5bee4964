"""A made-up world of any size. Shares and tax rates are drawn, and outputs follow from final demand."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from capri_models.cge.database import (
    DEPRECIATION,
    ELASTICITIES,
    FACTOR_KINDS,
    GOVERNMENT,
    HOUSEHOLD,
    INVESTMENT,
    OUTSIDE,
    Array,
    Database,
)
from capri_workbench.task import InputError

MAX_SIZE = 32
BASE_YEAR = 2020
NOTE = "Synthetic data: every figure is made up. Money is in billion USD, and emissions are in Mt CO2."


class _Type(NamedTuple):
    demand: tuple[float, float, float, float]  # weight among the purchases of sectors and of each final user
    factors: tuple[float, float, float, float]  # weight of each of FACTOR_KINDS
    intermediates: float  # share of costs
    imported: float  # share of purchases
    tariff: float
    margin: float
    income_elasticity: float
    energy: bool = False
    carbon: float = 0.0  # Mt CO2 for a billion USD


RETURN_ON_CAPITAL = 0.12  # gross

_SERVICE = _Type((4, 6, 9, 5), (4, 6, 0, 0), 0.38, 0.06, 0.0, 0.0, 1.1)
_FUEL = _Type((0.7, 0.3, 0.03, 0), (5, 2, 0, 3), 0.45, 0.35, 0.03, 0.05, 0.8, True, 3.5)
_FARM = _Type((0.7, 0.8, 0.03, 0.05), (2, 5, 3, 0), 0.42, 0.15, 0.12, 0.07, 0.5)
_GOOD = _Type((4, 2.5, 0.6, 5), (4.5, 5.5, 0, 0), 0.63, 0.3, 0.06, 0.04, 0.95)
_POWER = _Type((0.4, 0.2, 0.05, 0), (7, 3, 0, 0), 0.55, 0.03, 0.0, 0.0, 0.9, True)
_NAMED = {
    "services": _SERVICE,
    "oil": _FUEL,
    "crops": _FARM,
    "manufactures": _GOOD,
    "electricity": _POWER,
    "coal": _FUEL._replace(demand=(0.15, 0.02, 0, 0), carbon=20.0),
    "gas": _FUEL._replace(demand=(0.25, 0.1, 0.02, 0), carbon=6.0),
    "livestock": _FARM,
}
_NUMBERED = ("manufactures", "services", "manufactures", "crops")


def synthetic_database(
    regions: int, sectors: int, seed: int, zero_share: float = 0.1, outside: bool = False
) -> Database:
    """About `zero_share` of the purchases and trade flows are zero, and some goods are not made everywhere.

    A single region, or each one with `outside`, trades with a rest of the world.
    """
    if not (1 <= regions <= MAX_SIZE and 2 <= sectors <= MAX_SIZE and 0 <= zero_share <= 0.9 and seed >= 0):
        raise InputError(
            f"a synthetic world has 1 to {MAX_SIZE} regions, 2 to {MAX_SIZE} sectors, a share of zeros "
            "from 0 to 0.9 and a seed of 0 or more. Change the settings."
        )
    random = np.random.default_rng([seed, regions, sectors])
    types = _sector_types(sectors)
    economy = _Economy(random, regions, list(types.values()), zero_share, outside or regions == 1)
    purchases, costs, flows = economy.settled()

    weights = np.array([own.factors for own in types.values()]).T * random.uniform(0.7, 1.3, (regions, 4, 1))
    weights = weights * random.uniform(0.8, 1.2, weights.shape)
    used = weights.any((0, 2))
    payments = (_shares(weights, 1) * (costs - purchases[:, :, :HOUSEHOLD].sum(1))[:, None])[:, used]
    kinds = tuple(kind for kind, is_used in zip(FACTOR_KINDS, used, strict=True) if is_used)
    income, nothing = payments.sum((1, 2)), np.zeros(regions)
    elasticities = {name: np.full((regions, sectors), value) for name, (value, _) in ELASTICITIES.items()}
    elasticities["income"] = np.tile([own.income_elasticity for own in types.values()], (regions, 1))
    remitted = random.uniform(-0.01, 0.01, regions) * income
    growth = random.uniform(0.01, 0.04, (regions, 1))
    database = Database(
        regions=tuple(f"synthetic{number}" for number in range(1, regions + 1)),
        sectors=tuple(types),
        factors=kinds,
        factor_kinds=kinds,
        energy=tuple(own.energy for own in types.values()),
        purchases=purchases,
        factor_payments=payments,
        **flows,
        direct_tax=nothing,
        transfers=random.uniform(0.02, 0.08, regions) * income,
        household_from_abroad=remitted - income * remitted.sum() / income.sum() * (regions > 1),
        government_from_abroad=nothing,
        household_savings=nothing,
        government_savings=random.uniform(-0.03, 0.02, regions) * income,
        foreign_savings=nothing,
        emissions=purchases * economy.column("carbon")[:, None] * random.uniform(0.8, 1.2, purchases.shape),
        population=income / random.uniform(5, 50, regions),
        capital_stock=payments[:, 0].sum(1) / RETURN_ON_CAPITAL,
        depreciation=np.full(regions, DEPRECIATION),
        elasticities=elasticities,
        base_year=BASE_YEAR,
        growth_years=(BASE_YEAR + 1, BASE_YEAR + 11),
        gdp_growth=growth * [1, 0.8],
        population_growth=growth * random.uniform(0, 0.35, (regions, 1)) * [1, 0.7],
        synthetic=True,
        notes=(NOTE,),
    )
    gaps = database.gaps()
    return replace(
        database,
        direct_tax=-gaps["government"],
        household_savings=gaps["household"] + gaps["government"],
        foreign_savings=gaps["foreign"],
    )


def _sector_types(count: int) -> dict[str, _Type]:
    types = dict(list(_NAMED.items())[:count])
    for extra in range(count - len(types)):
        name = _NUMBERED[extra % len(_NUMBERED)]
        types[f"{name}{sum(known.startswith(name) for known in types) + 1}"] = _NAMED[name]
    return types


def _shares(weights: Array, axis: int) -> Array:
    totals = weights.sum(axis, keepdims=True)
    return np.asarray(weights / np.where(totals > 0, totals, 1))


class _Economy:
    """Who buys what from whom. Services come first: they are made and bought everywhere, and do transport."""

    def __init__(
        self, random: np.random.Generator, regions: int, types: list[_Type], zeros: float, is_open: bool
    ) -> None:
        self.types, goods = types, len(types)
        shape, routes = (regions, goods), (regions + 1, regions + 1, goods)
        self.size = 500 * random.uniform(1, 2.5, regions) ** 2
        made = random.random(shape) >= zeros / 3
        made[:, 0] = made[random.integers(regions, size=goods), range(goods)] = True

        demand = self.column("demand") / np.array([[types.count(own)] for own in types])
        weights = demand[:, [0] * goods + [1, 2, 3]] * random.uniform(0.5, 1.5, (*shape, goods + 3))
        weights[:, np.flatnonzero(self.column("carbon"))[:, None], np.flatnonzero(self.column("energy"))] *= 4
        bought = random.random(weights.shape) >= zeros
        bought[:, 0] = bought[:, :, HOUSEHOLD] = True
        self.recipes = _shares(weights * bought, 1)
        self.recipes[:, :, :HOUSEHOLD] *= (self.column("intermediates") * random.uniform(0.9, 1.1, shape))[
            :, None
        ]
        self.final = np.empty((regions, 3))
        self.final[:, GOVERNMENT] = random.uniform(0.13, 0.2, regions)
        self.final[:, INVESTMENT] = random.uniform(0.2, 0.28, regions)
        self.final[:, HOUSEHOLD] = 1 - self.final[:, GOVERNMENT:].sum(1)
        self.final *= self.size[:, None]

        sellers = np.vstack([made * self.size[:, None], np.full(goods, is_open * self.size.mean())])
        possible = sellers[:, None] * random.uniform(0.3, 1.7, routes) * (1 - np.eye(regions + 1))[:, :, None]
        kept = random.random(routes) >= zeros
        kept[:, :OUTSIDE] |= ~made  # What a region does not make, it must import.
        kept[:, :, 0] |= np.roll(np.eye(regions + 1, dtype=bool), 1, 0)
        kept[regions - 1, 0, 0] = True  # A ring of trade in services, so that no region is cut off.
        self.origins = (possible * kept)[:, :OUTSIDE]
        imported = self.column("imported") * random.uniform(0.6, 1.4, shape) * self.origins.any(0)
        self.imported = np.where(made, imported, 1.0)
        sold_outside = _shares(demand.sum(1) * self.column("imported") * made * kept[:OUTSIDE, OUTSIDE], 1)
        self.sold_outside = sold_outside * self.size[:, None] * is_open * 0.2 / regions
        self.carriers = _shares(self.size, 0)[:, None] * (np.arange(goods) == 0)

        self.output_rate, self.sales_rate = random.uniform(-0.01, 0.04, shape), random.uniform(0, 0.07, shape)
        self.tariff_rate = self.column("tariff") * random.uniform(0.2, 1.8, routes)
        self.margin_rate = self.column("margin") * random.uniform(0.5, 1.5, routes)
        self.export_rate = random.uniform(-0.01, 0.03, routes) * (self.column("margin") > 0)
        self.margin_rate[OUTSIDE] = self.export_rate[OUTSIDE] = 0
        self.margin_rate[:, OUTSIDE] = self.tariff_rate[:, OUTSIDE] = 0

    def column(self, name: str) -> Array:
        return np.array([getattr(own, name) for own in self.types], dtype=float)

    def settled(self) -> tuple[Array, Array, dict[str, Array]]:
        """Purchases, costs and the other flows. Early rounds also bring each region's trade near balance."""
        costs = np.zeros_like(self.imported)
        for turn in range(160):  # Each round shrinks the error by at least the share of value added.
            purchases = self.recipes * np.hstack([costs, self.final])[:, None]
            supply = purchases.sum(2) / (1 + self.sales_rate)
            landed = np.zeros_like(self.tariff_rate)
            landed[:, :OUTSIDE] = _shares(self.origins, 0) * supply * self.imported
            landed[:OUTSIDE, OUTSIDE] = self.sold_outside
            fob = landed / (1 + self.tariff_rate) / (1 + self.margin_rate)
            trade, margins = fob / (1 + self.export_rate), fob * self.margin_rate
            carried = self.carriers * margins.sum()
            costs = (supply * (1 - self.imported) + trade[:OUTSIDE].sum(1) + carried) / (1 + self.output_rate)
            if 5 <= turn < 40:
                self._narrow_trade_gaps(
                    fob[:OUTSIDE].sum((1, 2)) + carried.sum(1), (fob + margins).sum((0, 2))[:OUTSIDE]
                )
        flows = {
            "output_tax": costs * self.output_rate,
            "sales_tax": supply * self.sales_rate,
            "trade": trade,
            "export_tax": trade * self.export_rate,
            "margins": margins,
            "tariffs": (fob + margins) * self.tariff_rate,
            "margin_supply": carried,
        }
        return purchases, costs, flows

    def _narrow_trade_gaps(self, earned: Array, spent: Array) -> None:
        excess = ((spent - earned) / (spent + earned + 0.1 * self.size))[:, None]
        excess = np.sign(excess) * np.maximum(abs(excess) - 0.03, 0)
        self.origins[:OUTSIDE] *= 1 + excess[:, None] / 2
        self.sold_outside *= 1 + excess / 2
        self.imported = np.where(self.imported < 1, np.minimum(self.imported * (1 - excess / 2), 0.8), 1.0)
