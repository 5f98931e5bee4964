"""The flows of one year in values, which the model is calibrated to. `Database.gaps` states the identities.

Axes: r region, g good (each sector makes one), f factor, u user (the sectors, then `FINAL_USERS`), and
o, d origin and destination (the regions, then the rest of the world, which is not modelled).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FACTOR_KINDS = ("capital", "labour", "land", "resource")
FINAL_USERS = ("household", "government", "investment")
HOUSEHOLD, GOVERNMENT, INVESTMENT = -3, -2, -1  # positions on the axis u
REST_OF_WORLD = "rest_of_world"
OUTSIDE = -1  # its position on the axes o and d

# The default and the meaning of each elasticity. The defaults are round assumptions, and no estimates.
ELASTICITIES = {
    "production": (0.0, "Between intermediate inputs and the bundle of value added and energy"),
    "value_added_old": (0.5, "Between labour, land, resources and the capital-energy bundle, old capital"),
    "value_added_new": (1.0, "The same with new capital"),
    "capital_energy_old": (0.1, "Between capital and energy, old capital"),
    "capital_energy_new": (0.8, "The same with new capital"),
    "fuels_old": (0.25, "Between energy goods, old capital"),
    "fuels_new": (1.5, "The same with new capital"),
    "armington": (2.0, "Between the domestic good and imports"),
    "origins": (4.0, "Between the origins of imports"),
    "transformation": (2.0, "Between sales at home and exports"),
    "destinations": (4.0, "Between the destinations of exports"),
    "land_mobility": (1.0, "Of land between sectors. A region's values are averaged by land rents"),
    "resource_supply": (1.0, "Of the sector's supply of resources with respect to their real rent"),
    "disinvestment": (2.0, "Of the old capital that a shrinking sector keeps with respect to its rent"),
    "income": (1.0, "Of the household's demand for the good with respect to its spending"),
}
GDP_GROWTH, POPULATION_GROWTH, DEPRECIATION = 0.02, 0.0, 0.05  # a year

# The axes and the meaning of each array of values.
FLOWS = {
    "purchases": ("rgu", "Purchases of domestic and imported goods, sales tax included"),
    "factor_payments": ("rfg", "Payments of sectors to factors"),
    "output_tax": ("rg", "Tax on output"),
    "sales_tax": ("rg", "Tax on all purchases of a good"),
    "trade": ("odg", "Trade at the exporter's prices, before export tax"),
    "export_tax": ("odg", "Export tax"),
    "margins": ("odg", "International transport margins"),
    "tariffs": ("odg", "Tariffs"),
    "margin_supply": ("rg", "Sales to international transport"),
    "direct_tax": ("r", "Tax on the household's income"),
    "transfers": ("r", "Transfers from the government to the household"),
    "household_from_abroad": ("r", "The household's net income from abroad"),
    "government_from_abroad": ("r", "The government's net income from abroad"),
    "household_savings": ("r", "The household's savings, depreciation included"),
    "government_savings": ("r", "The government's savings"),
    "foreign_savings": ("r", "Net capital inflow"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Database:
    """Purchases, factor payments, trade, margins and their supply are never negative. All else may be.

    A tax, a margin or an emission is zero where its base is. Trade with the rest of the world bears no
    margins, and the rest of the world levies no taxes. A region may trade with itself, as aggregates do.
    """

    regions: tuple[str, ...]
    sectors: tuple[str, ...]
    factors: tuple[str, ...]
    factor_kinds: tuple[str, ...]
    energy: tuple[bool, ...]  # for each sector

    purchases: Array
    factor_payments: Array
    output_tax: Array
    sales_tax: Array
    trade: Array
    export_tax: Array
    margins: Array
    tariffs: Array
    margin_supply: Array
    direct_tax: Array
    transfers: Array
    household_from_abroad: Array
    government_from_abroad: Array
    household_savings: Array
    government_savings: Array
    foreign_savings: Array

    emissions: Array  # rgu: Mt CO2 from the user's burning of the good
    population: Array  # r: millions
    capital_stock: Array  # r: in the unit of the flows
    depreciation: Array  # r: share of the stock a year
    elasticities: Mapping[str, Array]  # rg, for each name in ELASTICITIES
    base_year: int
    growth_years: tuple[int, ...]  # ascending. A rate holds from its year on, and the first also before
    gdp_growth: Array  # region, growth year: real growth on the year before, 0.02 for 2 %
    population_growth: Array

    synthetic: bool = False
    notes: tuple[str, ...] = ()

    @property
    def users(self) -> tuple[str, ...]:
        return (*self.sectors, *FINAL_USERS)

    @property
    def partners(self) -> tuple[str, ...]:
        return (*self.regions, REST_OF_WORLD)

    def labels(self, axes: str) -> list[tuple[str, ...]]:
        known = {"r": self.regions, "g": self.sectors, "f": self.factors, "u": self.users}
        return [self.partners if axis in "od" else known[axis] for axis in axes]

    def of_kind(self, kind: str) -> NDArray[np.bool_]:
        """Which factors are of this kind."""
        return np.array([own == kind for own in self.factor_kinds])

    @property
    def intermediates(self) -> Array:
        """Region, good, sector."""
        return self.purchases[:, :, :HOUSEHOLD]

    @property
    def costs(self) -> Array:
        """rg: the value of output before the output tax."""
        return np.asarray(self.intermediates.sum(1) + self.factor_payments.sum(1))

    @property
    def fob(self) -> Array:
        return self.trade + self.export_tax

    @property
    def cif(self) -> Array:
        return self.fob + self.margins

    @property
    def exports(self) -> Array:
        """rg: before export tax, and without the sales to international transport."""
        return np.asarray(self.trade[:OUTSIDE].sum(1))

    @property
    def imports(self) -> Array:
        """rg: tariffs included."""
        return np.asarray((self.cif + self.tariffs)[:, :OUTSIDE].sum(0))

    @property
    def domestic_sales(self) -> Array:
        """rg: what is sold at home, before sales tax. Exactly zero where only rounding is left."""
        output = self.costs + self.output_tax
        sales = output - self.exports - self.margin_supply
        return np.where(abs(sales) > 1e-11 * abs(output), sales, 0.0)

    @property
    def indirect_taxes(self) -> Array:
        on_trade = self.export_tax[:OUTSIDE].sum((1, 2)) + self.tariffs[:, :OUTSIDE].sum((0, 2))
        return np.asarray((self.output_tax + self.sales_tax).sum(1) + on_trade)

    @property
    def gdp(self) -> Array:
        """r: at market prices, from incomes."""
        return np.asarray(self.factor_payments.sum((1, 2)) + self.indirect_taxes)

    def gaps(self) -> dict[str, Array]:
        """Receipts less outlays of each account. All are zero in a balanced database."""
        spending = self.purchases.sum(1)
        income = self.factor_payments.sum((1, 2)) + self.transfers + self.household_from_abroad
        revenue = self.indirect_taxes + self.direct_tax + self.government_from_abroad
        savings = self.household_savings + self.government_savings + self.foreign_savings
        earned_abroad = self.fob[:OUTSIDE].sum((1, 2)) + self.margin_supply.sum(1)
        inflows = self.household_from_abroad + self.government_from_abroad + self.foreign_savings
        return {
            "goods": self.purchases.sum(2) - self.domestic_sales - self.imports - self.sales_tax,
            "household": income - spending[:, HOUSEHOLD] - self.direct_tax - self.household_savings,
            "government": revenue - spending[:, GOVERNMENT] - self.transfers - self.government_savings,
            "investment": savings - spending[:, INVESTMENT],
            "foreign": self.cif[:, :OUTSIDE].sum((0, 2)) - earned_abroad - inflows,
            "transport": np.array([self.margins.sum() - self.margin_supply.sum()]),
        }

    def gdp_path(self, years: Sequence[int]) -> Array:
        """Region, year: real GDP as a multiple of the base year's."""
        return self._path(self.gdp_growth, years)

    def population_path(self, years: Sequence[int]) -> Array:
        return self._path(self.population_growth, years)

    def _path(self, rates: Array, years: Sequence[int]) -> Array:
        def multiple(year: int) -> Array:
            passed = np.arange(self.base_year + 1, year + 1)
            in_force = np.maximum(np.searchsorted(self.growth_years, passed, side="right") - 1, 0)
            return np.asarray((1 + rates[:, in_force]).prod(1))

        return np.stack([multiple(year) for year in years], axis=1)
