"""Livestock production: grain, grass, stover and occasional feed."""

from typing import Any

from capri_models.landuse.equations.terms import equation, parameter, variable
from capri_models.landuse.solution import (
    Records,
)
from capri_models.landuse.world import Key, World, grouped


def add(m: Any, world: World, base: dict[str, Records], shortfall: dict[str, Records]) -> None:
    herds, region_of = world["herds"], world.region_of
    in_unit = grouped((key[0], key) for key in herds)
    in_region = grouped((region_of[key[0]], key) for key in herds)
    fields = grouped((region_of[key[0]], (key, row["stover"])) for key, row in world["crops"].items())
    m.FEED_VAR = variable(in_region, "Grain that the herds need at base-year yields [1000 t DM]")
    m.FEEDQUANTITY = variable(base["feed"], "Feed use of a product [1000 t]")
    m.GRAS_VAR = variable(base["grazed_area"], "Grassland in use [1000 ha]")
    m.feed_index = parameter(world.regions, "Grain for each animal, which grows with its yield")

    def eaten(keys: list[Key], *feeds: str) -> Any:
        rations = ((key, sum(world.needs(*key)[feed] for feed in feeds)) for key in keys)
        return sum(ration * m.LIVE_VAR[key] for key, ration in rations if ration)

    def eaten_in_base(keys: list[Key], feed: str) -> float:
        return float(sum(world.needs(*key)[feed] * herds[key]["number"] for key in keys))

    def eating(groups: dict[str, list[Key]], feed: str) -> list[str]:
        return [place for place, keys in groups.items() if any(world.needs(*key)[feed] for key in keys)]

    def grass(unit: str) -> Any:
        grown = world["units"][unit,]["grass_yield"] * m.GRAS_VAR[unit] if unit in m.GRAS_VAR else 0.0
        return grown + shortfall["grass"].get((unit,), 0.0)

    base_grain = {region: eaten_in_base(keys, "grain") for region, keys in in_region.items()}

    @equation(m, in_region, "Grain covers the herds' needs [1000 t DM]")
    def FEED_BALANCE_EQU(m: Any, region: str) -> Any:
        return m.FEED_VAR[region] == eaten(in_region[region], "grain")

    @equation(m, base["feed"], "Each product keeps its base-year part in the grain [1000 t]")
    def FEED_BALANCE_FIXEDCROPS_EQU(m: Any, region: str, product: str) -> Any:
        part = base["feed"][region, product] / base_grain[region]
        return m.FEEDQUANTITY[region, product] == part * m.feed_index[region] * m.FEED_VAR[region]

    @equation(m, eating(in_region, "stover"), "Crops leave enough stover [1000 t DM]")
    def STOVER_BALANCE_EQU(m: Any, region: str) -> Any:
        left = sum(stover * m.CROP_VAR[key] for key, stover in fields[region] if stover)
        return eaten(in_region[region], "stover") <= left + shortfall["stover"].get((region,), 0.0)

    @equation(m, eating(in_unit, "grass"), "Grassland feeds the unit's herds [1000 t DM]")
    def GRAS_BALANCE_EQU(m: Any, unit: str) -> Any:
        return eaten(in_unit[unit], "grass") <= grass(unit)

    @equation(m, eating(in_unit, "occasional"), "Occasional feed beyond the base year's is grass [1000 t DM]")
    def GRAS_BALANCE2_EQU(m: Any, unit: str) -> Any:
        occasional = eaten_in_base(in_unit[unit], "occasional")
        return eaten(in_unit[unit], "grass", "occasional") <= grass(unit) + occasional
