"""The tables of land, crops and livestock, from CAPRI's regions."""

from collections.abc import Sequence

from capri_models.capri.sets import CROPS, GROUPS
from capri_models.landuse.data import capri_assumptions as assumed
from capri_models.landuse.data.capri_farms import Farm, total
from capri_models.landuse.world import Rows

_FODDER = GROUPS["FODD"]
_ARABLE = tuple(crop for crop in CROPS if crop not in _FODDER)


def add_country(tables: dict[str, Rows], country: str, farms: Sequence[Farm]) -> None:
    for name, animal in assumed.ANIMALS.items():
        _add_animals(tables, (country, animal.system, name), animal, farms)
    for farm in farms:
        _add_unit(tables, farm)
    tables["resources"][country, "land"] = {"price": assumed.LAND_RENT}
    for (old, new), (share, cost) in assumed.TRANSITIONS.items():
        if area := sum(tables["land"][farm.code, old]["area"] for farm in farms):
            rise = assumed.CONVERSION_RISE * cost
            tables["transitions"][country, old, new] = {"maximum": share * area, "cost": cost, "rise": rise}


def _add_animals(
    tables: dict[str, Rows], key: tuple[str, ...], animal: assumed.Animal, farms: Sequence[Farm]
) -> None:
    """Coefficients are the country's means, so that its totals are CAPRI's."""
    if not (herd := total(farms, "TLU", animal.weights)):
        return

    def mean(item: str) -> float:
        return total(farms, item, animal.weights) / herd

    tables["livestock"][key] = {
        "cost": mean("cost"),
        "grain": sum(mean(feed) * assumed.DRY_MATTER[feed] for feed in assumed.FEED_GOODS),
        "grass": sum(mean(feed) * assumed.DRY_MATTER[feed] for feed in assumed.ROUGHAGES),
        "enteric": mean("enteric"),
        "manure_management": mean("manure_management"),
        "manure_on_land": mean("soil"),
    }
    for product, good in assumed.ANIMAL_GOODS.items():
        if output := total(farms, "output", [code for code in good.activities if code in animal.weights]):
            tables["livestock_yields"][*key, product] = {"yield": output / herd}


def _add_unit(tables: dict[str, Rows], farm: Farm) -> None:
    areas = {
        "cropland": farm.total("level", _ARABLE),
        "grassland": farm.total("level", _FODDER),
        "unmanaged_forest": farm.forest,
        "other_natural": farm.other_land,
    }
    for cover, area in areas.items():
        tables["land"][farm.code, cover] = {"area": area, "carbon": assumed.CARBON[cover]}
    for product, good in assumed.CROP_GOODS.items():
        if farm.total("output", good.activities):
            area = farm.total("level", good.activities)
            items = {"yield": "output", "cost": "cost", "fertiliser": "soil", "rice": "rice"}
            means = {column: farm.total(item, good.activities) / area for column, item in items.items()}
            tables["crops"][farm.code, product, assumed.CROP_SYSTEM] = {"area": area, **means}
    eaten = 0.0
    for name, animal in assumed.ANIMALS.items():
        if number := farm.total("TLU", animal.weights):
            tables["herds"][farm.code, animal.system, name] = {"number": number}
            eaten += number * tables["livestock"][farm.country, animal.system, name]["grass"]
    grass_yield = min(eaten / areas["grassland"], assumed.LARGEST_GRASS_YIELD) if areas["grassland"] else 0.0
    tables["units"][(farm.code,)] = {"region": farm.country, "grass_yield": grass_yield}
