"""A period's results under the variable names and units of the IAMC table format."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from capri_models.landuse.results.summaries import summarise, with_world
from capri_models.landuse.results.symbols import WORLD
from capri_models.landuse.solution import LAND_SOURCES, Records, Solution
from capri_models.landuse.tables import WOOD_GRADES
from capri_models.landuse.world import Key, World

# (region, variable, unit) -> year -> value
Series = dict[Key, dict[int, float]]
# A region, a total, the names beneath it, a unit, and a value in thousands of the model's units.
_Entry = tuple[str, str, Sequence[str], str, float]

INDEX_YEAR = 2020
_COVERS = {
    "cropland": ("Cropland", "Non-Energy Crops"),
    "plantation": ("Cropland", "Energy Crops"),
    "grassland": ("Pasture",),
    "managed_forest": ("Forest", "Secondary"),
    "unmanaged_forest": ("Forest", "Primary"),
    "other_natural": ("Other Natural",),
}
_SOURCES = {
    "fertiliser": ("Agriculture", "Managed Soils", "Fertilizer"),
    "manure_on_land": ("Agriculture", "Managed Soils", "Manure"),
    "rice": ("Agriculture", "Rice"),
    "enteric": ("Agriculture", "Livestock", "Enteric Fermentation"),
    "manure_management": ("Agriculture", "Livestock", "Manure Management"),
    "deforestation": ("Land", "Deforestation"),
    "other_conversion": ("Land", "Other Conversion"),
}
_SECTORS = {"crop": "Crops", "livestock": "Livestock"}
_USES = {"demand": "Food", "feed": "Feed", "processed": "Other"}
_SIGNS = {"exports": 1, "imports": -1}


def iamc_series(world: World, solutions: Sequence[Solution], levers: Records) -> Series:
    """Every region has every quantity in every year, so that totals can be checked."""
    series: Series = {}
    years = [solution.year for solution in solutions]
    summaries = {solution.year: summarise(world, solution) for solution in solutions}
    for solution in solutions:
        summary = summaries[solution.year]
        entries = (*_land_and_gases(world, solution, summary), *_markets(world, summary["p_balance"]))
        for region, total, names, unit, value in entries:
            for depth in range(len(names) + 1):
                key = region, "|".join((total, *names[:depth])), unit
                series.setdefault(key, dict.fromkeys(years, 0.0))[solution.year] += value / 1000
    for variable, unit in {key[1:] for key in series}:
        for region in world.regions:
            series.setdefault((region, variable, unit), dict.fromkeys(years, 0.0))
    for region in (WORLD, *world.regions):
        prices = {year: levers.get((region, "carbon_price", str(year)), 0.0) for year in years}
        series[region, "Price|Carbon", "USD/t CO2"] = prices
    return dict(sorted((series | _price_indices(world, summaries)).items()))


def in_dry_matter(world: World) -> bool:
    return all(row["dry_matter"] for row in world["products"].values() if row["kind"] in _SECTORS)


def _land_and_gases(world: World, solution: Solution, summary: dict[str, Records]) -> Iterator[_Entry]:
    for (region, cover), area in summary["p_landCover"].items():
        yield region, "Land Cover", _COVERS[cover], "million ha", area
    for (region, source), amount in summary["p_emissions"].items():
        if source in _SOURCES:
            yield region, "Emissions|Kyoto Gases|AFOLU", _SOURCES[source], "Mt CO2-equiv/yr", amount
        if source in LAND_SOURCES:
            yield region, "Emissions|CO2|AFOLU", (), "Mt CO2/yr", amount
    for (region, resource), use in with_world(world, solution.values["resource_use"].items()).items():
        if resource == "water":
            yield region, "Water Withdrawal|Irrigation", (), "km3/yr", use


def _markets(world: World, balance: Records) -> Iterator[_Entry]:
    is_dry = in_dry_matter(world)
    for (region, product, item), amount in balance.items():
        row, name = world["products"][(product,)], _title(product)
        unit = f"million {row['measure']}/yr"
        if sector := _SECTORS.get(row["kind"]):
            unit, amount = (
                ("million t DM/yr", amount * row["dry_matter"]) if is_dry else ("million t/yr", amount)
            )
            if item == "production":
                yield region, "Agricultural Production", (sector, name), unit, amount
            elif item in _USES:
                yield region, "Agricultural Demand", (sector, _USES[item], name), unit, amount
            elif item in _SIGNS:
                yield region, "Trade|Agriculture", (sector, name), unit, _SIGNS[item] * amount
        elif row["kind"] == "bioenergy":
            if item == "production" and row["measure"] == "GJ":
                yield region, "Secondary Energy|Biomass", (name,), "EJ/yr", amount / 1000
        elif product in WOOD_GRADES:
            if item == "production":
                yield region, "Forestry Production|Roundwood", (name,), "million m3/yr", amount
            elif item in _SIGNS:
                yield region, "Trade|Forestry|Roundwood", (name,), "million m3/yr", _SIGNS[item] * amount
        elif item == "production":  # Tonnes and cubic metres have no total.
            yield region, f"Forestry Production|Other Products|{name}", (), unit, amount


def _price_indices(world: World, summaries: dict[int, dict[str, Records]]) -> Series:
    """Laspeyres indices, weighted by the production of the year that is 1."""
    reference = INDEX_YEAR if INDEX_YEAR in summaries else min(summaries)
    revenues: dict[Key, dict[int, float]] = defaultdict(lambda: dict.fromkeys(summaries, 0.0))
    for (region, product, item), amount in summaries[reference]["p_balance"].items():
        sector = _SECTORS.get(world["products"][(product,)]["kind"])
        if sector and item == "production" and region != WORLD:
            names = ("Price|Agriculture|Food Products", sector, _title(product))
            for variable in ("|".join(names[:depth]) + " [Index]" for depth in (1, 2, 3)):
                for year, summary in summaries.items():
                    revenue = amount * summary["p_prices"].get((region, product), 0.0)
                    revenues[region, variable][year] += revenue
                    revenues[WORLD, variable][year] += revenue
    return {
        (*key, f"Index ({reference} = 1)"): {year: value / own[reference] for year, value in own.items()}
        for key, own in revenues.items()
        if own[reference]
    }


def _title(code: str) -> str:
    words = code.replace("_", " ").replace("|", " ")
    return words.title() if words.islower() else words
