"""What a scenario and the regional models change in the market model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from capri_models.capri.market.baseline import Baseline, ratio
from capri_models.capri.market.products import EU, PRODUCT_OF, PRODUCTS, UK
from capri_models.capri.region import Array
from capri_models.capri.scenarios.scenario import Scenario, TradeChange
from capri_workbench.task import InputError

LARGEST_COVER = 0.98  # some of a bloc always lies outside the regional models
SMALLEST_FACTOR = 1e-6  # an Armington good cannot vanish, as its price would be infinite


@dataclass(frozen=True, kw_only=True)
class Coupled:
    """The regional models' response in one bloc, by market product. Indices are 1 in the baseline."""

    base: Mapping[str, float]  # their baseline production, 1000 t: it gives their share of the bloc
    production: Mapping[str, float]  # their production index ...
    prices: Mapping[str, float]  # ... at these market price indices
    elasticities: Mapping[tuple[str, str], float]  # of that production, by (product, the price's product)
    bloc: str = EU


class Shocks(NamedTuple):
    tariffs: Array
    quotas: Array  # as a share of the baseline's dutiable imports
    yields: Array  # factors for the supply outside the regional models
    price_factors: Array
    cover: Array  # the regional models' share of baseline production
    regional_production: Array
    regional_prices: Array
    regional_elasticities: Array


def shocks_of(base: Baseline, scenario: Scenario, coupled: Sequence[Coupled]) -> Shocks:
    yields, price_factors, production, prices = np.ones((4, *base.prices.shape))
    covered, elasticities = np.zeros_like(yields), np.zeros((*yields.shape, len(PRODUCTS)))
    for bloc in {EU, UK}.intersection(base.blocs):
        yields[base.blocs.index(bloc)] = _product_factors(scenario, "yield")
        price_factors[base.blocs.index(bloc)] = _product_factors(scenario, "price")
    for response in coupled:
        at = base.blocs.index(response.bloc)
        covered[at] = [response.base.get(product, 0.0) for product in PRODUCTS]
        production[at] = [response.production.get(product, 1.0) for product in PRODUCTS]
        prices[at] = [response.prices.get(product, 1.0) for product in PRODUCTS]
        for (product, priced), elasticity in response.elasticities.items():
            elasticities[at, PRODUCTS.index(product), PRODUCTS.index(priced)] = elasticity
    cover = np.minimum(ratio(covered, base.production), LARGEST_COVER)
    trade = _tariffs(base, scenario), _quotas(base, scenario)
    return Shocks(*trade, yields, price_factors, cover, production, prices, elasticities)


def unseen_changes(scenario: Scenario) -> list[str]:
    """The parts of a scenario that act only through the regional models."""
    unseen = [
        f"{change.item} changes" + (" in single countries or regions" if change.region_prefix else "")
        for change in scenario.changes
        if change.region_prefix or change.item not in ("price", "yield")
    ]
    unseen += ["set-aside"] * (scenario.set_aside > 0) + ["the carbon price"] * (scenario.carbon_price > 0)
    return list(dict.fromkeys(unseen))


def _product_factors(scenario: Scenario, item: str) -> Array:
    """The mean over a product's activities of the changes that hold in all regions."""
    factors = scenario.factors(item, "", list(PRODUCT_OF))
    makes = np.array([[made == product for made in PRODUCT_OF.values()] for product in PRODUCTS], float)
    return np.maximum(1 + ratio(makes @ (factors - 1), makes.sum(axis=1)), SMALLEST_FACTOR)


def _tariffs(base: Baseline, scenario: Scenario) -> Array:
    tariffs = base.tariffs.copy()
    for change in scenario.tariffs:
        exporters, importers = (_blocs(base, scenario, change, b) for b in (change.exporter, change.importer))
        cells = np.ix_([PRODUCTS.index(product) for product in change.products], exporters, importers)
        factor = 1 + (change.per_cent or 0.0) / 100
        tariffs[cells] = base.tariffs[cells] * factor if change.level is None else change.level / 100
    return tariffs * base.abroad


def _quotas(base: Baseline, scenario: Scenario) -> Array:
    quotas = base.quota_shares.copy()
    for change in scenario.tariff_quotas:
        products = [PRODUCTS.index(product) for product in change.products]
        cells = np.ix_(_blocs(base, scenario, change, change.importer), products)
        if not base.quota_shares[cells].any():
            advice = "Add one to assumptions/market_quotas.csv, and calibrate the market model again."
            raise InputError(
                f"the baseline has no such tariff quota. {advice}", scenario.path or "", change.line
            )
        if change.level is None:
            quotas[cells] = base.quota_shares[cells] * (1 + (change.per_cent or 0.0) / 100)
        else:
            quotas[cells] = ratio(np.array(change.level), base.dutiable_imports[cells])
    return quotas


def _blocs(base: Baseline, scenario: Scenario, change: TradeChange, bloc: str) -> list[int]:
    if bloc and bloc not in base.blocs:
        hint = ' The UK needs "EU regional composition" BREXIT.' if bloc == UK else ""
        message = f'the baseline has no bloc "{bloc}". Write one of {", ".join(base.blocs)}.{hint}'
        raise InputError(message, scenario.path or "", change.line)
    return [at for at, name in enumerate(base.blocs) if bloc in ("", name)]
