"""What buyers pay, and how much an input does. Other blocks share these expressions."""

from typing import Any

from capri_models.cge.calibration import TONNES_TO_MONEY, Economy
from capri_models.cge.technology import GOOD, Input


def carbon_cost(m: Any, base: Economy, r: str) -> Any:
    """Money for each Mt emitted, at current prices."""
    return base.carbon_unit * TONNES_TO_MONEY * m.carbon_price[r] * m.world_cpi


def final_price(m: Any, base: Economy, r: str, i: str, user: str) -> Any:
    return _with_carbon(m, base, r, i, base.final_emissions[r, i, user] / base.final_demand[r, i, user])


def input_price(m: Any, base: Economy, r: str, g: str, item: Input) -> Any:
    """For a factor, the sector's average over its vintages."""
    if item.kind == GOOD:
        return _with_carbon(m, base, r, item.name, base.sector_emissions[r, item.name, g] / item.value)
    return m.rent[r, item.name, g]


def efficiency(m: Any, base: Economy, r: str, g: str, item: Input) -> Any:
    if item.kind == GOOD:
        return m.energy_efficiency[r] if item.name in base.energy else 1
    if base.kind[item.name] == "labour":
        return m.factor_productivity[r, g] * m.labour_productivity[r]
    return m.factor_productivity[r, g]


def _with_carbon(m: Any, base: Economy, r: str, i: str, intensity: float) -> Any:
    return m.market_price[r, i] + intensity * carbon_cost(m, base, r) if intensity else m.market_price[r, i]
