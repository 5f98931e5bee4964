"""Natural resources: the use of land and irrigation water."""

from typing import Any

from capri_models.landuse.equations.terms import equation, variable
from capri_models.landuse.solution import (
    Records,
)
from capri_models.landuse.steps import (
    FINE,
    add_curves,
    constant_elasticity,
)
from capri_models.landuse.tables import RESOURCES
from capri_models.landuse.world import World, grouped


def add(m: Any, world: World, base: dict[str, Records], shortfall: dict[str, Records]) -> None:
    crops, region_of = world["crops"], world.region_of
    keys = [(region, resource) for region in world.regions for resource in RESOURCES]
    m.RESOURCE_VAR = variable(keys, "Farmed land [1000 ha] and irrigation water [million m3]")
    fields = grouped((key[0], m.CROP_VAR[key]) for key in crops)

    @equation(m, fields, "Crops fit on the cropland [1000 ha]")
    def CROPLAND_EQU(m: Any, unit: str) -> Any:
        return sum(fields[unit]) - m.LANDAVAIL_VAR[unit, "cropland"] <= shortfall["cropland"].get(
            (unit,), 0.0
        )

    @equation(m, m.GRAS_VAR, "Grazing fits on the grassland [1000 ha]")
    def GRASLAND_EQU(m: Any, unit: str) -> Any:
        return m.GRAS_VAR[unit] <= m.LANDAVAIL_VAR[unit, "grassland"]

    @equation(m, m.SRP_VAR, "Plantations fill their land, since only trees earn its carbon [1000 ha]")
    def SRPLAND_EQU(m: Any, unit: str) -> Any:
        return m.SRP_VAR[unit] == m.LANDAVAIL_VAR[unit, "plantation"]

    @equation(m, m.HARVEST_VAR, "Only managed forest is harvested [1000 ha]")
    def HARVLAND_EQU(m: Any, unit: str) -> Any:
        return m.HARVEST_VAR[unit] <= m.LANDAVAIL_VAR[unit, "managed_forest"]

    planted = [unit for unit, cover in world["land"] if cover == "plantation"]

    @equation(m, planted, "Plantations stand only on suitable land [1000 ha]")
    def SRPSUIT_EQU(m: Any, unit: str) -> Any:
        suitable = world["plantations"].get((unit,), {}).get("suitable", 0.0)
        return m.LANDAVAIL_VAR[unit, "plantation"] <= max(suitable, base["land"][unit, "plantation"])

    farmed = grouped((region_of[unit], area) for unit, areas in fields.items() for area in areas)
    for unit, area in (*m.GRAS_VAR.items(), *m.SRP_VAR.items()):
        farmed[region_of[unit]].append(area)
    watered = grouped(
        (region_of[k[0]], row["water"] * m.CROP_VAR[k]) for k, row in crops.items() if row["water"]
    )

    @equation(m, world.regions, "Farmed land is crops, grazing and plantations [1000 ha]")
    def LAND_ACCOUNT_EQU(m: Any, region: str) -> Any:
        return m.RESOURCE_VAR[region, "land"] - sum(farmed[region]) == 0

    @equation(m, world.regions, "Water use is that of the irrigated crops [million m3]")
    def WATER_ACCOUNT_EQU(m: Any, region: str) -> Any:
        return m.RESOURCE_VAR[region, "water"] - sum(watered[region]) == 0

    use = base["resource_use"]
    curves = {
        key: constant_elasticity(row["price"], row["elasticity"] if use.get(key) else 0.0, FINE)
        for key, row in world["resources"].items()
    }
    add_curves(m, "RESOURCE", curves, lambda *key: m.RESOURCE_VAR[key], "1000 ha or million m3")
    m.RESOURCE_SCALE.store_values({key: use.get(key, 0.0) for key in curves})
