"""A world of crops and livestock from CAPRI's data: countries are regions, and NUTS-2 regions land units."""

from collections.abc import Callable, Sequence
from pathlib import Path

from capri_models.capri.data import input_sources, sources
from capri_models.capri.data.activity_factors import USERS_FACTORS
from capri_models.capri.data.repairs import Repair, count_repairs, write_repairs
from capri_models.landuse.data import capri_assumptions as assumed
from capri_models.landuse.data.capri_farms import Farm, read_farms
from capri_models.landuse.data.capri_markets import (
    MARKET_FILES,
    REST_OF_EU,
    REST_OF_WORLD,
    Markets,
    read_balances,
)
from capri_models.landuse.data.capri_supply import add_country
from capri_models.landuse.tables import TABLES
from capri_models.landuse.world import Rows, World
from capri_workbench.task import InputError, find_path, find_table

__all__ = ["CAPRI_FILES", "Repair", "is_capri_data", "world_from_capri", "write_repairs"]

CAPRI_FILES = (
    *(file.path for file in (sources.LEVELS, sources.YIELDS, sources.PRICES, sources.PREMIUMS)),
    *(file.path for file in (sources.GRASS_YIELDS, sources.COSTS, sources.ELASTICITIES)),
    *(file.path for file in (sources.OWN_SLOPES, sources.CROSS_SLOPES)),
    *(file.path for file in (input_sources.FEED_USE, input_sources.FEED_REQUIREMENTS)),
    *(file.path for file in (input_sources.MANURE, input_sources.CROP_NEEDS)),
    input_sources.NITROGEN_CONTENTS,
    USERS_FACTORS,  # may be absent
    *MARKET_FILES.values(),
)


def is_capri_data(folder: Path) -> bool:
    return find_table(find_path(folder, sources.LEVELS.path)).is_file()


def world_from_capri(
    folder: Path,
    countries: Sequence[str] = (),
    *,
    year: str = "2017",
    note: Callable[[str], None] = lambda text: None,
    repairs: list[Repair] | None = None,
) -> World:
    """No `countries` means all. `note` is told what is assumed, and `repairs` gets each changed cell."""
    made: list[Repair] = []
    farms: dict[str, list[Farm]] = {}
    for farm in read_farms(folder, year, made):
        farms.setdefault(farm.country, []).append(farm)
    chosen = sorted({country.upper() for country in countries} or farms)
    if absent := [country for country in chosen if country not in farms]:
        message = f"the data has no farmed region in {', '.join(absent)}. Choose among {', '.join(farms)}."
        raise InputError(message, find_path(folder, sources.LEVELS.path))
    made = [repair for repair in made if repair.region[:2] in chosen]

    tables: dict[str, Rows] = {name: {} for name in TABLES}
    for country in chosen:
        add_country(tables, country, farms[country])
    Markets(tables, farms, read_balances(folder, year, made)).add(chosen)
    _add_lists(tables, chosen, int(year))

    for text in assumed.NOTES:
        note(text)
    if made:
        note(f"Cells of CAPRI's data that were filled or changed: {count_repairs(made)}.")
    if repairs is not None:
        repairs += made
    return World(int(year), tables)


def _add_lists(tables: dict[str, Rows], countries: Sequence[str], base_year: int) -> None:
    tables["regions"] = {(region,): {} for region in (*countries, REST_OF_EU, REST_OF_WORLD)}
    for _, product in tables["markets"]:
        kind = "crop" if product in assumed.CROP_GOODS else "livestock"
        tables["products"][(product,)] = {"kind": kind, "calories": assumed.GOODS[product].calories}
        if product in assumed.FEED_GOODS["FCER"]:
            tables["products"][(product,)]["dry_matter"] = assumed.DRY_MATTER["FCER"]
    for name, animal in assumed.ANIMALS.items():
        tables["animals"][(name,)] = {"species": animal.species, "role": animal.role}
        tables["systems"][(animal.system,)] = {"kind": animal.system}
    for (region,) in tables["regions"]:
        for year in (base_year, *range(base_year // 10 * 10 + 10, assumed.LAST_YEAR + 1, 10)):
            # The outside has a constant supply, so its demand must not grow either.
            years = year - base_year if region in countries else 0
            indices = {driver: (1 + rate) ** years for driver, rate in assumed.GROWTH.items()}
            tables["drivers"][region, str(year)] = indices
