"""Every variable, and every parameter that changes. All start at their base-year values, mostly 1."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pyomo.environ import Any as AnyValue
from pyomo.environ import Param, Var

from capri_models.cge.calibration import Economy
from capri_models.cge.database import REST_OF_WORLD
from capri_models.cge.technology import BUNDLE


class Kind(NamedTuple):
    nominal: bool = False  # moves with the numeraire
    grows: bool = False  # moves with its region's economy
    positive: bool = False  # stands under a power or a logarithm


PRICE, RELATIVE_PRICE = Kind(nominal=True, positive=True), Kind(positive=True)
VOLUME, VALUE, RATIO = Kind(grows=True), Kind(nominal=True, grows=True), Kind()


def add(m: Any, base: Economy) -> None:
    m.kinds = {}

    def declare(kind: Kind, index: Iterable[Any] | None, **starts: float | Mapping[Any, float]) -> None:
        for name, start in starts.items():
            sets = [] if index is None else [list(index)]
            m.add_component(name, Var(*sets, initialize=start, bounds=(0 if kind.positive else None, None)))
            m.kinds[name] = kind

    _declare_markets(declare, base)
    _declare_accounts(declare, base)
    declare(RATIO, m.capped_regions, permit_price=0)
    _add_parameters(m, base)


def _declare_markets(declare: Any, base: Economy) -> None:
    bundles = [
        (r, g, v, node.name)
        for (r, g), tree in base.technologies.items()
        for v in base.vintages(r, g)
        for node in tree.walk()
        if node.kind == BUNDLE
    ]
    declare(PRICE, bundles, bundle_price=1)
    declare(RATIO, [key for key in bundles if key[3] != "production"], bundle_intensity=1)
    declare(RATIO, base.capital, new_share=1)
    declare(RELATIVE_PRICE, base.capital, old_rent_ratio=1)
    declare(PRICE, base.endowments, factor_price=1)
    declare(PRICE, base.home_sales, home_price=1)
    declare(VOLUME, base.intermediates, intermediate=1)
    declare(VOLUME, base.final_demand, final_demand=1)
    for index, volume, price in (
        (base.costs, "output", "producer_price"),
        (base.payments, "factor_use", "rent"),
        (base.absorption, "absorption", "market_price"),
        (base.imports, "imports", "import_price"),
        (base.exports, "exports", "export_price"),
        (base.trade, "trade", "trade_price"),
        (base.regions, "government", "government_price"),
        (base.regions, "investment", "investment_price"),
        *([(None, "transport", "transport_price")] if base.margins else []),
    ):
        declare(VOLUME, index, **{volume: 1})
        declare(PRICE, index, **{price: 1})


def _declare_accounts(declare: Any, base: Economy) -> None:
    regions, account = base.regions, base.account

    def of_gdp(name: str) -> dict[str, float]:
        return {r: account(name, r) / base.gdp[r] for r in regions}

    def disposable(r: str) -> float:
        return base.spending[r, "household"] + account("household_savings", r)

    declare(VALUE, regions, factor_income=1, consumer_spending=1, discretionary=1, gdp_nominal=1)
    declare(
        VALUE,
        regions,
        indirect_taxes=of_gdp("indirect_taxes"),
        household_saving=of_gdp("household_savings"),
        government_saving=of_gdp("government_savings"),
    )
    declare(VOLUME, regions, gdp_real=1)
    declare(VOLUME, base.emissions, emissions=1)
    declare(PRICE, regions, cpi=1)
    declare(RELATIVE_PRICE, regions, labour_productivity=1, real_exchange_rate=1)
    declare(
        RATIO,
        regions,
        carbon_price=0,
        direct_tax_rate={r: account("direct_tax", r) / base.factor_income[r] for r in regions},
        saving_rate={r: account("household_savings", r) / disposable(r) for r in regions},
        government_share={r: base.spending[r, "government"] / base.gdp[r] for r in regions},
        government_saving_ratio={
            r: account("government_savings", r) / base.spending[r, "government"] for r in regions
        },
        foreign_saving=of_gdp("foreign_savings"),
        foreign_saving_share=of_gdp("foreign_savings"),
    )
    declare(PRICE, None, world_price=1, world_cpi=1, numeraire=1)
    declare(Kind(nominal=True), None, walras=0)


def _add_parameters(m: Any, base: Economy) -> None:
    def declare(index: Iterable[Any], **starts: float | Mapping[Any, float]) -> None:
        for name, start in starts.items():
            m.add_component(name, Param(list(index), initialize=start, mutable=True, within=AnyValue))

    rates = {key: base.tariffs[key] / base.cif[key] for key in base.trade if key[1] != REST_OF_WORLD}
    declare(rates, tariff=rates)
    declare(base.regions, population=1, trend=1, capital_stock=1, energy_efficiency=1, carbon_tax=0)
    declare(base.costs, factor_productivity=1)
    declare(base.capital, installed=0)
    declare(m.capped_regions, cap=1, cap_in_force=0)
    old_shares = {
        (r, g, part.kind, part.name): part.value / node.value
        for r, g in base.capital
        for node in base.technologies[r, g].walk()
        for part in node.parts
    }
    declare(old_shares, old_share=old_shares)
    declare([key for key in old_shares if key[2] != BUNDLE], old_price=1, old_coefficient=1)
    declare(base.capital, old_cost=1)
