"""Crop production in four management systems."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, parameter, scalar, variable
from capri_models.landuse.world import Key, World, grouped, summed


def add(m: Any, world: World) -> None:
    crops, region_of = world["crops"], world.region_of
    m.CROP_VAR = variable(crops, "Crop area [1000 ha]")
    m.crop_before = parameter(crops, "Crop area of the previous period [1000 ha]")
    m.crop_fall = scalar("Share of an area that must stay")
    m.crop_rise = scalar("Factor by which an area may grow")
    m.crop_entry = parameter(region_of, "Area that a crop or system may gain besides [1000 ha]")
    m.CROP_COST = pyo.Expression(expr=sum(row["cost"] * m.CROP_VAR[key] for key, row in crops.items()))

    commercial = [key for key in crops if key[2] != "subsistence"]
    of_crop = grouped(((key[0], key[1]), key) for key in commercial)
    of_system = grouped(((key[0], key[2]), key) for key in commercial)
    in_region = grouped(((region_of[key[0]], key[2]), key) for key in commercial)
    base = summed(((region_of[key[0]], key[2]), row["area"]) for key, row in crops.items())

    def limited_growth(unit: str, keys: list[Key]) -> Any:
        before = sum(m.crop_before[key] for key in keys)
        return sum(m.CROP_VAR[key] for key in keys) <= m.crop_rise * before + m.crop_entry[unit]

    @equation(m, (k for k in crops if k[2] == "subsistence"), "Subsistence farming keeps its area [1000 ha]")
    def SUBSFARMING_EQU(m: Any, *key: str) -> Any:
        return m.CROP_VAR[key] == crops[key]["area"]

    with_both = [
        region for region in world.regions if base[region, "low_input"] and base[region, "high_input"]
    ]

    @equation(m, with_both, "Low and high input keep their base-year ratio in a region [1000 ha]")
    def CROPLANDUSE_EQU(m: Any, region: str) -> Any:
        low, high = (sum(m.CROP_VAR[k] for k in in_region[region, s]) for s in ("low_input", "high_input"))
        return low == base[region, "low_input"] / base[region, "high_input"] * high

    @equation(m, commercial, "An area shrinks only so fast [1000 ha]")
    def MINCROP_EQU(m: Any, *key: str) -> Any:
        return m.CROP_VAR[key] >= m.crop_fall * m.crop_before[key]

    @equation(m, of_crop, "A crop spreads only so fast [1000 ha]")
    def MAXCROP_EQU(m: Any, unit: str, crop: str) -> Any:
        return limited_growth(unit, of_crop[unit, crop])

    @equation(m, of_system, "A management system spreads only so fast [1000 ha]")
    def MAXCROPSYS_EQU(m: Any, unit: str, system: str) -> Any:
        return limited_growth(unit, of_system[unit, system])
