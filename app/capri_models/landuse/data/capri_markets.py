"""The tables of markets, feed and trade. CAPRI's data has the EU's balances, but not the countries'."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.capri.data.repairs import Repair
from capri_models.capri.market.products import EU
from capri_models.capri.world import sources
from capri_models.capri.world.cleaning import clean_flows
from capri_models.landuse.data import capri_assumptions as assumed
from capri_models.landuse.data.capri_farms import Farm, total
from capri_models.landuse.world import Rows
from capri_workbench.task import InputError, find_path, find_table

REST_OF_EU, REST_OF_WORLD = "rest_of_EU", "rest_of_world"
MARKET_FILES = {name: path for name, path in sources.FILES.items() if name != "supply_elasticities"}
_FED = tuple(code for animal in assumed.ANIMALS.values() for code in animal.weights)


class Balance(NamedTuple):
    """A traded product in the EU and beyond, in 1000 t and USD/t."""

    eu_use: float
    eu_output: float
    world_use: float
    world_price: float
    tariff: float
    elasticity: float


def read_balances(folder: Path, year: str, repairs: list[Repair]) -> dict[str, Balance]:
    paths = {
        name: find_table(find_path(folder, path.format(year=year))) for name, path in MARKET_FILES.items()
    }
    blocs, flows = sources.read_trade(paths["trade"])
    flows = clean_flows(flows, blocs, sources.read_balances(paths["balances"], blocs)[1], repairs)
    eu = blocs.index(EU)
    use, output, everywhere = flows[:, :, eu].sum(axis=1), flows[:, eu].sum(axis=1), flows.sum(axis=(1, 2))
    prices = sources.read_prices(paths["prices"]) * assumed.USD_PER_EUR
    tariffs = sources.read_eu_tariffs(paths["tariffs"]) * prices
    general = sources.read_armington(paths["armington"])["eta"]
    elasticities = sources.read_elasticities(paths["food_elasticities"], general, -5.0, 0.0)
    balances = {}
    for product, good in assumed.GOODS.items():
        if not (parts := [sources.POSITION[code] for code in good.traded_as]):
            continue
        used, made = float(use[parts].sum()), float(output[parts].sum())
        if not used or not made:
            raise InputError(f"the EU has no use or no output of {product}. Add its flows.", paths["trade"])
        means = (
            float(np.average(column[parts], weights=use[parts])) for column in (prices, tariffs, elasticities)
        )
        balances[product] = Balance(used, made, float(everywhere[parts].sum()) - used, *means)
    return balances


class Markets:
    """`farms` are those of all countries, so that a country's figures do not depend on the selection."""

    def __init__(
        self, tables: dict[str, Rows], farms: Mapping[str, Sequence[Farm]], balances: Mapping[str, Balance]
    ) -> None:
        self._tables, self._farms, self._balances = tables, farms, balances
        self._all = [farm for own in farms.values() for farm in own]
        self._use = {
            product: total(self._all, "output", assumed.GOODS[product].activities) * b.eu_use / b.eu_output
            for product, b in balances.items()
        }

    def add(self, countries: Sequence[str]) -> None:
        for product in assumed.GOODS:
            if self._use.get(product):
                self._add_traded(product, countries)
            else:
                for country in countries:
                    self._add_local(product, country)

    def _add_local(self, product: str, country: str) -> None:
        farms = self._farms[country]
        if output := total(farms, "output", assumed.GOODS[product].activities):
            self._add_market(country, product, self._price(product, farms), output)

    def _add_traded(self, product: str, countries: Sequence[str]) -> None:
        balance, feed = self._balances[product], self._feed(product)
        per_head = (self._use[product] - sum(feed.values())) / sum(farm.inhabitants for farm in self._all)
        uses, surpluses = {}, {}
        for country in countries:
            farms = self._farms[country]
            demand = per_head * sum(farm.inhabitants for farm in farms)
            self._add_market(country, product, self._price(product, farms), demand)
            if feed.get(country):
                self._tables["feed"][country, product] = {"quantity": feed[country]}
            uses[country] = demand + feed.get(country, 0.0)
            surpluses[country] = total(farms, "output", assumed.GOODS[product].activities) - uses[country]
        remaining = max(balance.eu_use - sum(uses.values()), 0.0)
        self._add_market(REST_OF_EU, product, self._price(product, self._all), remaining)
        self._add_market(REST_OF_WORLD, product, balance.world_price, balance.world_use)
        for country in countries:
            self._add_routes(country, REST_OF_EU, product, surpluses[country], uses[country])
        self._add_routes(
            REST_OF_EU, REST_OF_WORLD, product, balance.eu_output - balance.eu_use, balance.eu_use
        )
        self._tables["trade"][REST_OF_WORLD, REST_OF_EU, product]["tariff"] = balance.tariff

    def _feed(self, product: str) -> dict[str, float]:
        """By country. A feed is made of its products in proportion to their use."""
        for feed, products in assumed.FEED_GOODS.items():
            if product in products:
                needs = {country: total(farms, feed, _FED) for country, farms in self._farms.items()}
                available = sum(self._use[part] for part in products)
                share = self._use[product] / max(available, sum(needs.values()) / assumed.LARGEST_FEED_SHARE)
                return {country: need * share for country, need in needs.items()}
        return {}

    def _price(self, product: str, farms: Sequence[Farm]) -> float:
        """The producers' mean price or, where they have none, that of all countries."""
        activities = assumed.GOODS[product].activities
        for group in (farms, self._all):
            if revenue := total(group, "revenue", activities):
                return revenue / total(group, "output", activities)
        raise InputError(f"no region has a producer price for {', '.join(activities)}. Add one.")

    def _add_market(self, region: str, product: str, price: float, demand: float) -> None:
        balance, is_farmed = self._balances.get(product), region in self._farms
        self._tables["markets"][region, product] = {
            "price": price,
            "demand": demand,
            "price_elasticity": balance.elasticity if balance else assumed.PRICE_ELASTICITY,
            "income_elasticity": assumed.GOODS[product].income_elasticity if is_farmed else 0.0,
            "transport_cost": assumed.TRANSPORT_SHARE * price if is_farmed else 0.0,
        }

    def _add_routes(self, inner: str, outer: str, product: str, surplus: float, use: float) -> None:
        """The net flow, and the opposite route as an option."""
        share = assumed.TRADE_COST_SHARES["overseas" if outer == REST_OF_WORLD else "within"]
        for exporter, importer, flow in ((inner, outer, surplus), (outer, inner, -surplus)):
            price = self._tables["markets"][exporter, product]["price"]
            option = {"maximum": assumed.NEW_ROUTE_SHARE * use, "rise": price}
            route = {"quantity": flow} if flow > 0 else option
            self._tables["trade"][exporter, importer, product] = {"cost": share * price, **route}
