"""What happens between two periods: growth, accumulation, the vintages' technology and the next start."""

from collections.abc import Mapping
from math import prod
from typing import Any

from pyomo.environ import value

from capri_models.cge.calibration import Economy
from capri_models.cge.closure import key_of
from capri_models.cge.equations.prices import efficiency, input_price
from capri_models.cge.specification import Growth
from capri_models.cge.technology import BUNDLE, GOOD, Input
from capri_workbench.task import InputError


def advance(m: Any, economy: Economy, growth: Growth, last: int, year: int) -> None:
    """Turns the model, solved for `last`, into the start for `year`."""
    data, span = economy.database, year - last
    gdp = {r: _multiple(growth.gdp, r, last, year) for r in economy.regions}
    survival = {r: 1 - economy.account("depreciation", r) for r in economy.regions}
    for r, g in economy.capital:
        _recalibrate(m, economy, r, g)
        used = sum(
            economy.payments[r, f, g] * m.factor_use[r, f, g].value
            for f in data.factors
            if economy.kind[f] == "capital" and (r, f, g) in economy.payments
        )
        m.installed[r, g] = survival[r] ** span * used / economy.capital[r, g]
        _start(m.new_share[r, g], max(1 - survival[r] ** span / gdp[r], 0.01))
        _start(m.old_rent_ratio[r, g], 1.0)
    for r in economy.regions:
        stock = m.capital_stock[r].value
        if base_stock := economy.account("capital_stock", r):
            invested = economy.spending[r, "investment"] * m.investment[r].value / base_stock
            for passed in range(span):  # In the years that are not solved, investment follows the GDP path.
                stock = survival[r] * stock + invested * _multiple(growth.gdp, r, last, last + passed)
        people = _multiple(growth.population, r, last, year)
        m.capital_stock[r] = stock
        m.population[r] = m.population[r].value * people
        m.trend[r] = m.trend[r].value * gdp[r]
        m.energy_efficiency[r] = m.energy_efficiency[r].value * (1 + growth.energy_efficiency) ** span
    _scale(m, gdp)


def _multiple(rates: Mapping[tuple[str, int], float], region: str, last: int, year: int) -> float:
    own = {start: rate for (name, start), rate in rates.items() if name.lower() == region.lower()}
    if min(own.values(), default=0) <= -1:
        raise InputError(f"A growth rate of {region} is -100 % or less. Write 2 % as 0.02.")
    if not own:
        return 1.0
    in_force = (max((s for s in own if s <= now), default=min(own)) for now in range(last + 1, year + 1))
    return prod(1 + own[start] for start in in_force)


def _recalibrate(m: Any, economy: Economy, r: str, g: str) -> None:
    """At last period's prices, old capital will use the inputs that both vintages used on average."""
    output = m.output[r, g].value

    def cost(item: Input) -> float:
        if item.kind == BUNDLE:
            costs = [cost(part) for part in item.parts]
            total = sum(costs)
            for part, own in zip(item.parts, costs, strict=True):
                m.old_share[r, g, part.kind, part.name] = own / total
            _start(m.bundle_price[r, g, "old", item.name], 1.0)
            if (r, g, "old", item.name) in m.bundle_intensity:
                _start(m.bundle_intensity[r, g, "old", item.name], 1.0)
            return total
        used = (m.intermediate if item.kind == GOOD else m.factor_use)[r, item.name, g].value / output
        price: float = value(input_price(m, economy, r, g, item))
        effect = value(efficiency(m, economy, r, g, item))
        m.old_price[r, g, item.kind, item.name] = price / effect
        m.old_coefficient[r, g, item.kind, item.name] = used * effect
        return float(item.value * used * price)

    m.old_cost[r, g] = cost(economy.technologies[r, g]) / economy.costs[r, g]


def _scale(m: Any, gdp: Mapping[str, float]) -> None:
    """Volumes and values grow with their region's GDP path, also those that the closure fixes."""
    average = sum(gdp.values()) / len(gdp)
    for name, kind in m.kinds.items():
        if kind.grows:
            for index, variable in m.component(name).items():
                key = key_of(index)
                factor = gdp.get(key[0], average) if key else average
                variable.set_value(variable.value * factor, skip_validation=True)


def _start(variable: Any, start: float) -> None:
    if not variable.fixed:
        variable.set_value(start, skip_validation=True)
