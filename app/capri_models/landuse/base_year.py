"""The base year as the tables describe it, and the residuals that close its balances."""

from collections.abc import Iterator

from capri_models.landuse.solution import Records, Solution
from capri_models.landuse.world import Key, World, grouped, summed

# A gap below this share of its balance is rounding.
ROUNDING = 1e-12


def observed(world: World) -> Solution:
    values = _activities(world)
    made, used = process_flows(world, values["processing"])
    grain = summed((world.region_of[key[0]], need) for key, need in _needs(world, "grain"))
    feed = {key: row["quantity"] for key, row in world["feed"].items() if grain[key[0]] > 0}
    demand = _column(world, "markets", "demand")
    production = summed([*_harvests(world, values), *made.items()])
    uses = summed([*demand.items(), *feed.items(), *used.items()])
    imports = summed(((importer, product), flow) for (_, importer, product), flow in values["trade"].items())
    for (exporter, _, product), flow in values["trade"].items():
        uses[exporter, product] += flow
    values["wood_recovery"] = {}
    for key, available in _recoverable(world, values).items():
        recovered = min(available, max(uses[key] - production[key] - imports[key], 0.0))
        values["wood_recovery"][key] = recovered
        production[key] += recovered
    gaps = {key: _gap(production[key] + imports[key], uses[key]) for key in world["markets"]}
    values |= {
        "price": _column(world, "markets", "price"),
        "production": dict(production),
        "demand": demand,
        "feed": feed,
        "processed": dict(used),
        "residual": {key: gap for key, gap in gaps.items() if gap},
        "resource_use": _resource_use(world, values),
        "resource_price": _column(world, "resources", "price"),
    }
    return Solution(year=world.base_year, values=values)


def residuals(world: World) -> dict[str, Records]:
    """What the model adds to each balance, in every year, so that the observed year is feasible."""
    return {"product": observed(world).values["residual"], **shortfalls(world)}


def shortfalls(world: World) -> dict[str, Records]:
    crops = world["crops"].items()
    needed: dict[str, Records] = {
        "cropland": summed((key[:1], row["area"]) for key, row in crops),
        "grass": summed((key[:1], need) for key, need in _needs(world, "grass")),
        "stover": summed(((world.region_of[key[0]],), need) for key, need in _needs(world, "stover")),
    }
    present: dict[str, Records] = {
        "cropland": {key: _area(world, key[0], "cropland") for key in world["units"]},
        "grass": {
            k: row["grass_yield"] * _area(world, k[0], "grassland") for k, row in world["units"].items()
        },
        "stover": summed(((world.region_of[key[0]],), row["stover"] * row["area"]) for key, row in crops),
    }
    return {
        name: {key: gap for key, need in needs.items() if (gap := _gap(need, present[name][key])) > 0}
        for name, needs in needed.items()
    }


def process_flows(world: World, levels: Records) -> tuple[Records, Records]:
    """The outputs and the inputs of all processes, by region and product."""
    flows: list[tuple[Key, float]] = [
        ((region, product), amount * level)
        for (region, process), level in levels.items()
        for product, amount in world.recipes[process]
    ]
    return summed((k, flow) for k, flow in flows if flow > 0), summed(
        (k, -flow) for k, flow in flows if flow < 0
    )


def _activities(world: World) -> dict[str, Records]:
    harvested = {key: _area(world, key[0], "managed_forest") for key in world["forests"]}
    wood: Records = {}
    for (unit,), forest in world["forests"].items():
        has = {g: (world.region_of[unit], g) in world["markets"] for g in ("sawlogs", "pulplogs", "fuelwood")}
        # Wood goes to the best grade that it is fit for and that has a market.
        saw = forest["saw_share"] if has["sawlogs"] else 0.0
        logs = forest["log_share"] if has["pulplogs"] else saw
        fuel = max(1 - logs * (1 + forest["loss_share"]), 0.0)
        for grade, share in (("sawlogs", saw), ("pulplogs", logs - saw), ("fuelwood", fuel)):
            if has[grade]:
                wood[unit, grade] = share * forest["increment"] * harvested[unit,]
    grass = summed((key[0], need) for key, need in _needs(world, "grass"))
    return {
        "crop_area": _column(world, "crops", "area"),
        "herd": _column(world, "herds", "number"),
        "harvest_area": harvested,
        "wood_harvest": wood,
        "plantation_area": {key: _area(world, key[0], "plantation") for key in world["plantations"]},
        "processing": _column(world, "processes", "level"),
        "trade": _column(world, "trade", "quantity"),
        "land": _column(world, "land", "area"),
        "capacity": {key: max(row["capacity"], row["level"]) for key, row in world["processes"].items()},
        "grazed_area": {
            (unit,): min(grass[unit] / row["grass_yield"], _area(world, unit, "grassland"))
            for (unit,), row in world["units"].items()
            if row["grass_yield"] > 0 and (unit, "grassland") in world["land"]
        },
    }


def _harvests(world: World, values: dict[str, Records]) -> Iterator[tuple[Key, float]]:
    region_of = world.region_of
    for (unit, product, _), row in world["crops"].items():
        yield (region_of[unit], product), row["area"] * row["yield"]
    herds = grouped(((region_of[key[0]], *key[1:]), number) for key, number in values["herd"].items())
    for (region, system, animal, product), row in world["livestock_yields"].items():
        yield (region, product), row["yield"] * sum(herds[region, system, animal])
    for (unit, grade), quantity in values["wood_harvest"].items():
        yield (region_of[unit], grade), quantity
    for (unit,), area in values["plantation_area"].items():
        yield (region_of[unit], "plantation_wood"), area * world["plantations"][unit,]["yield"]


def _recoverable(world: World, values: dict[str, Records]) -> Records:
    available: Records = summed(
        ((region, "recycled_wood"), row["demand"] * world["products"][product,]["recyclable"])
        for (region, product), row in world["markets"].items()
    )
    for (unit,), forest in world["forests"].items():
        logs = sum(values["wood_harvest"].get((unit, grade), 0.0) for grade in ("sawlogs", "pulplogs"))
        stems = forest["increment"] * values["harvest_area"][unit,]
        left_behind = forest["loss_share"] * logs + forest["branch_share"] * stems
        available[world.region_of[unit], "residues"] += left_behind
    return {key: available[key] for key in world["markets"] if key[1] in ("residues", "recycled_wood")}


def _resource_use(world: World, values: dict[str, Records]) -> Records:
    use: Records = summed(
        ((world.region_of[key[0]], "land"), area)
        for name in ("crop_area", "grazed_area", "plantation_area")
        for key, area in values[name].items()
    )
    for key, row in world["crops"].items():
        use[world.region_of[key[0]], "water"] += row["water"] * row["area"]
    return dict(use)


def _needs(world: World, feed: str) -> Iterator[tuple[Key, float]]:
    return ((key, row["number"] * world.needs(*key)[feed]) for key, row in world["herds"].items())


def _column(world: World, table: str, column: str) -> Records:
    return {key: row[column] for key, row in world[table].items()}


def _area(world: World, unit: str, cover: str) -> float:
    row = world["land"].get((unit, cover))
    return float(row["area"]) if row else 0.0


def _gap(first: float, second: float) -> float:
    return first - second if abs(first - second) > ROUNDING * max(first, second) else 0.0
