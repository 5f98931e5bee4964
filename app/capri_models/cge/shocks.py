"""Turns a scenario into the values of the model's policy parameters."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.labels import selected
from capri_models.cge.specification import (
    CarbonTax,
    EmissionsCap,
    ProductivityShock,
    Scenario,
    Shock,
    TariffChange,
)
from capri_workbench.task import InputError


class Policies:
    """A scenario, checked against the economy. Tariff changes apply in order, and taxes add up."""

    def __init__(self, economy: Economy, scenario: Scenario) -> None:
        self.economy, self.name = economy, scenario.name
        self.targets = [(shock, self._targets(shock)) for shock in scenario.shocks]
        self.caps = [regions for shock, regions in self.targets if isinstance(shock, EmissionsCap)]

    def apply(self, m: Any, year: int) -> None:
        base = self.economy
        tariffs = {route: base.tariffs[route] / base.cif[route] for route in m.tariff}
        taxes, productivity = dict.fromkeys(base.regions, 0.0), dict.fromkeys(base.costs, 1.0)
        caps = iter(m.capped_regions)
        for shock, keys in self.targets:
            value = shock.value(year)
            if isinstance(shock, EmissionsCap):
                cap = next(caps)
                m.cap_in_force[cap], m.cap[cap] = (0.0, 1.0) if value is None else (1.0, value)
            elif value is None:
                continue
            elif isinstance(shock, TariffChange):
                tariffs |= {key: value if shock.as_rate else value * tariffs[key] for key in keys}
            elif isinstance(shock, CarbonTax):
                taxes |= {key: taxes[key] + value for key in keys}
            else:
                productivity |= {key: productivity[key] * value for key in keys}
        if min(tariffs.values(), default=0) <= -1:
            raise self._fault(f"a tariff of -100 % or less in {year} leaves imports without a price")
        m.tariff.store_values(tariffs)
        m.carbon_tax.store_values(taxes)
        m.factor_productivity.store_values(productivity)

    def _targets(self, shock: Shock) -> list[Any]:
        base, data = self.economy, self.economy.database
        regions = selected(shock.regions, data.regions, "region")
        sectors = selected(shock.sectors, data.sectors, "sector")
        values = list(shock.path.values()) if isinstance(shock.path, Mapping) else [shock.path]
        if not values or not all(map(isfinite, values)):
            raise self._fault("a shock needs finite values")
        if isinstance(shock, EmissionsCap | ProductivityShock) and min(values) <= 0:
            raise self._fault("a cap or a level of productivity must be above 0")
        keys: list[Any]
        if isinstance(shock, TariffChange):
            origins = selected(shock.origins, data.partners, "origin")
            keys = [(o, d, g) for o, d, g in base.trade if o in origins and d in regions and g in sectors]
            lacking = "the data has none of the imports whose tariffs are to change"
        elif isinstance(shock, ProductivityShock):
            keys = [(r, g) for r, g in base.costs if r in regions and g in sectors]
            lacking = "the sectors whose productivity is to change make nothing in these regions"
        else:
            if shock.sectors:
                raise self._fault("a carbon tax or a cap covers whole regions, and takes no sectors")
            keys = [r for r in base.emissions if r in regions]
            lacking = "the data has no emissions to tax or cap in these regions"
        if not keys:
            raise self._fault(lacking)
        return keys

    def _fault(self, cause: str) -> InputError:
        return InputError(f'Scenario "{self.name}": {cause}.')
