"""A run by region, with the world's totals: what the named views show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from capri_models.common.cubes import label_order
from capri_models.landuse.results.symbols import WORLD, cube
from capri_models.landuse.scenario import Scenario, lever
from capri_models.landuse.scenario_file import LEVERS
from capri_models.landuse.solution import SOURCES, Records, Solution, Symbol
from capri_models.landuse.tables import COVERS
from capri_models.landuse.world import Key, World
from capri_workbench.results import Cube

TOTAL = "Total"
_KINDS = ("crop", "livestock", "wood", "bioenergy")
SUPPLY = ("production", "imports")
USES = ("exports", "demand", "feed", "processed", "residual", "surplus")
SUMMARIES = {
    "p_landCover": Symbol(("region", "cover"), "1000 ha", "Land cover"),
    "p_landChange": Symbol(("region", "from", "to"), "1000 ha", "Land converted in the period"),
    "p_cropArea": Symbol(("region", "product", "system"), "1000 ha", "Crop area"),
    "p_herds": Symbol(("region", "system", "animal"), "1000 TLU", "Livestock"),
    "p_balance": Symbol(("region", "product", "item"), "1000 t, m3 or GJ", "Market balances"),
    "p_prices": Symbol(
        ("region", "product"), "USD/t, m3 or GJ", "Prices; the world's weighted by production"
    ),
    "p_emissions": Symbol(("region", "source"), "1000 t CO2e", "Greenhouse gases in a year"),
}
LEVER_VALUES = Symbol(("region", "lever", "year"), "", "The scenario, in the units of its file")


def summary_cubes(world: World, solutions: Sequence[Solution], scenario: Scenario) -> Iterator[Cube]:
    yield order_cube(world)
    summaries = {str(solution.year): summarise(world, solution) for solution in solutions}
    for name, symbol in SUMMARIES.items():
        records = {(*key, year): v for year, own in summaries.items() for key, v in own[name].items()}
        yield cube(name, symbol._replace(dimensions=(*symbol.dimensions, "year")), records, world)
    yield cube("p_levers", LEVER_VALUES, _lever_values(world, solutions, scenario), world)


def order_cube(world: World) -> Cube:
    products = sorted(world["products"], key=lambda key: _KINDS.index(world["products"][key]["kind"]))
    lists = {
        "region": (WORLD, *world.regions),
        "cover": COVERS,
        "product": [product for (product,) in products],
        "item": (*SUPPLY, *USES),
        "source": (*SOURCES, TOTAL),
    }
    return label_order(lists, world.synthetic)


def summarise(world: World, solution: Solution) -> dict[str, Records]:
    values: dict[str, Records] = defaultdict(dict, solution.values)
    sources = values["emissions"].items()
    return {
        "p_landCover": by_region(world, values["land"].items()),
        "p_landChange": by_region(world, values["land_change"].items()),
        "p_cropArea": by_region(world, values["crop_area"].items()),
        "p_herds": by_region(world, values["herd"].items()),
        "p_balance": with_world(world, market_positions(values)),
        "p_prices": _world_prices(values) | values["price"],
        "p_emissions": with_world(world, [*sources, *(((key[0], TOTAL), v) for key, v in sources)]),
    }


def by_region(world: World, records: Iterable[tuple[Key, float]]) -> Records:
    """Of records whose first label is a land unit."""
    units = world["units"]
    return with_world(world, (((units[key[:1]]["region"], *key[1:]), value) for key, value in records))


def with_world(world: World, records: Iterable[tuple[Key, float]]) -> Records:
    """Sums records of one key. The first label is a region."""
    sums: dict[str, Records] = {region: defaultdict(float) for region in (WORLD, *world.regions)}
    for key, value in records:
        sums[key[0]][key[1:]] += value
        sums[WORLD][key[1:]] += value
    return {(region, *key): value for region, own in sums.items() for key, value in own.items()}


def market_positions(values: dict[str, Records]) -> Iterator[tuple[Key, float]]:
    for item in (*SUPPLY, *USES):
        if item in ("exports", "imports"):
            side = item == "imports"
            yield from (((route[side], route[2], item), flow) for route, flow in values["trade"].items())
        else:
            yield from (((*market, item), amount) for market, amount in values[item].items())


def _world_prices(values: dict[str, Records]) -> Records:
    amounts: dict[str, float] = defaultdict(float)
    revenues: dict[str, float] = defaultdict(float)
    for market, amount in values["production"].items():
        amounts[market[1]] += amount
        revenues[market[1]] += amount * values["price"].get(market, 0.0)
    return {(WORLD, product): revenues[product] / amount for product, amount in amounts.items() if amount}


def _lever_values(world: World, solutions: Sequence[Solution], scenario: Scenario) -> Records:
    records: Records = {}
    for name, kind in LEVERS.items():
        schedule = getattr(scenario, name)
        for year in (solution.year for solution in solutions if solution.year > world.base_year):
            records[WORLD, name, str(year)] = lever(schedule, WORLD, year) / kind.scale
            # The world's bioenergy target is a total, and no value for each region.
            for region in (r for r in world.regions if r in schedule or name != "bioenergy_target"):
                records[region, name, str(year)] = lever(schedule, region, year) / kind.scale
    return records
