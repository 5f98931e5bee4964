"""Sets the model's parameters for one period, from the period before, the drivers and the scenario."""

from collections.abc import Callable
from typing import Any

import numpy as np

from capri_models.landuse.scenario import EVERYWHERE, Scenario, lever
from capri_models.landuse.solution import Records, Solution
from capri_models.landuse.tables import FORESTS, TABLES
from capri_models.landuse.world import Key, World, grouped, summed

# The base year has the flexibility and the wear of a period of this length, but converts no land.
BASE_PERIOD = 10
# The largest change in a year.
FLEXIBILITY = {
    "crop_fall": -0.03,
    "crop_rise": 0.03,
    "herd_fall": -0.04,
    "herd_rise": 0.05,
    "stock_fall": -0.03,
    "stock_rise": 0.04,
}
# The share of a unit's cropland that a crop or system may gain in a year, even from nothing.
CROP_ENTRY = 0.001
# Cost curves follow the previous period's quantity, but not below this share of the base year's.
SMALLEST_REFERENCE = 0.25
# The share of a market by which its residual may move in the base year: the tie-break among prices.
PRICE_PLAY = 1e-6
TJ_IN_A_PJ = 1000


def set_period(
    m: Any, world: World, base: Solution, previous: Solution, year: int, scenario: Scenario
) -> None:
    elapsed = year - previous.year
    in_base = year == world.base_year
    scenario = Scenario() if in_base else scenario
    years = elapsed or BASE_PERIOD
    m.years = years
    for name, rate in FLEXIBILITY.items():
        m.component(name).set_value((1 + rate) ** years)

    def before(name: str) -> Callable[..., float]:
        records = previous.values.get(name, {})
        return lambda *key: records.get(key, 0.0)

    def conversion_cap(region: str, old: str, new: str) -> float:
        protected = (
            lever(scenario.forest_protection, region, year) if old in FORESTS and new not in FORESTS else 0
        )
        return float(world["transitions"][region, old, new]["maximum"] * elapsed * (1 - protected))

    cropland = before("land")
    _fill(m.crop_before, before("crop_area"))
    _fill(m.crop_entry, lambda unit: CROP_ENTRY * years * cropland(unit, "cropland"))
    _fill(m.herd_before, before("herd"))
    _fill(m.land_before, before("land"))
    _fill(m.capacity_before, before("capacity"))
    _fill(m.TRANSPORT_SCALE, lambda *key: _reference(base, previous, "production", key))
    _fill(m.TRADECOST_SCALE, lambda *key: route_scale(world, base, previous, key))
    _fill(m.LUCDET_SCALE, conversion_cap)
    set_residual_play(m, base, PRICE_PLAY if in_base else 0.0)

    growth = _drivers(world, year)
    demand = _demand(world, growth, scenario, year)
    targets = _bioenergy_targets(world, scenario, year)
    _fill(m.DEMAND_SCALE, lambda *key: demand[key])
    _fill(m.fixed_demand, lambda *key: demand[key])
    _fill(m.yield_index, lambda region, product: growth.get((region, f"{world.kind(product)}_yield"), 1.0))
    _fill(m.feed_index, lambda region: growth[region, "livestock_yield"])
    _fill(m.fertiliser_index, lambda region: growth[region, "crop_yield"])
    _fill(m.bioenergy_target, lambda region: TJ_IN_A_PJ * targets[region])
    _fill(m.carbon_price, lambda region: lever(scenario.carbon_price, region, year))
    _fill(m.tariff_share, lambda region: 1 - lever(scenario.trade_liberalisation, region, year))


def route_scale(world: World, base: Solution, previous: Solution, key: Key) -> float:
    """The flow that counts as 1 on a route's cost curve."""
    route = world["trade"][key]
    return _reference(base, previous, "trade", key) + (0.0 if route["quantity"] else float(route["maximum"]))


def _reference(base: Solution, previous: Solution, name: str, key: Key) -> float:
    return max(
        previous.values.get(name, {}).get(key, 0.0), SMALLEST_REFERENCE * base.values[name].get(key, 0.0)
    )


def set_residual_play(m: Any, base: Solution, share: float) -> None:
    volume = summed(
        (key, abs(quantity))
        for name in ("production", "demand", "feed", "processed", "residual")
        for key, quantity in base.values[name].items()
    )
    for (_, importer, product), flow in base.values["trade"].items():
        volume[importer, product] += flow
    # The 1 gives an empty market its price too.
    _fill(m.residual_play, lambda *key: share * (volume[key] + 1))


def _fill(parameter: Any, value: Callable[..., float]) -> None:
    values = {key: value(*key) if isinstance(key, tuple) else value(key) for key in parameter}
    parameter.store_values(values, check=False)


def _drivers(world: World, year: int) -> Records:
    """Each region's drivers relative to the base year. They stay constant outside the years given."""
    paths = grouped((region, (int(known), row)) for (region, known), row in world["drivers"].items())
    growth: Records = {}
    for region in world.regions:
        path = sorted(paths[region], key=lambda point: point[0])
        for driver in TABLES["drivers"].values:
            years, levels = [known for known, _ in path], [row[driver.name] for _, row in path]
            then, now = np.interp([world.base_year, year], years, levels) if path else (1, 1)
            growth[region, driver.name] = float(now / then)
    return growth


def _demand(world: World, growth: Records, scenario: Scenario, year: int) -> Records:
    """Final demand at base-year prices."""
    demand: Records = {
        key: row["demand"]
        * growth[key[0], "population"]
        * growth[key[0], "income"] ** row["income_elasticity"]
        for key, row in world["markets"].items()
    }
    calories = {product: row["calories"] for (product,), row in world["products"].items()}
    eaten = summed(((key[0], world.kind(key[1])), level * calories[key[1]]) for key, level in demand.items())
    for region, product in demand:
        shift = lever(scenario.diet_shift, region, year)
        if world.kind(product) == "livestock":
            demand[region, product] *= 1 - shift
        elif world.kind(product) == "crop" and calories[product] and eaten[region, "crop"]:
            demand[region, product] *= 1 + shift * eaten[region, "livestock"] / eaten[region, "crop"]
    return demand


def _bioenergy_targets(world: World, scenario: Scenario, year: int) -> dict[str, float]:
    """In PJ. Regions with a market for bioenergy share the world's target."""
    users = {region for region, product in world["markets"] if world.kind(product) == "bioenergy"}
    cropland = summed(
        (world.region_of[unit], row["area"])
        for (unit, cover), row in world["land"].items()
        if cover == "cropland" and (world.region_of[unit] in users or not users)
    )
    total = sum(cropland.values()) or 1.0
    schedule = scenario.bioenergy_target
    return {
        region: lever(schedule, region, year)
        if region in schedule
        else lever(schedule, EVERYWHERE, year) * cropland[region] / total
        for region in world.regions
    }
