"""The calibration's result: its costs, and the base year as observed, free and calibrated."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from capri_models.landuse.results.summaries import by_region, with_world
from capri_models.landuse.results.symbols import cube, read_records
from capri_models.landuse.solution import ACTIVITIES, RESULTS, Calibration, Records, Solution, Symbol
from capri_models.landuse.world import World
from capri_workbench.results import Cube

_COMPARISON = Symbol(
    ("region", "quantity", "item", "solution"), "", "The base year as observed, free and calibrated"
)


def cost_cubes(world: World, calibration: Calibration) -> Iterator[Cube]:
    for name in ACTIVITIES:
        meaning = f"Calibration cost: {RESULTS[name].meaning.lower()}"
        symbol = Symbol(RESULTS[name].dimensions, "USD/unit", meaning)
        yield cube(f"p_cost_{name}", symbol, calibration.get(name, {}), world)


def read_calibration(path: Path, world: World) -> Calibration:
    return {name: read_records(path, f"p_cost_{name}", RESULTS[name], world) for name in ACTIVITIES}


def comparison_cube(world: World, solutions: Mapping[str, Solution]) -> Cube:
    records: Records = {
        (region, quantity, item, name): value
        for name, solution in solutions.items()
        for quantity, own in _quantities(world, solution).items()
        for (region, item), value in own.items()
    }
    return cube("p_calibration", _COMPARISON, records, world)


def _quantities(world: World, solution: Solution) -> dict[str, Records]:
    """Each by region and by its product, animal or process."""
    own = {name: solution.values.get(name, {}).items() for name in ACTIVITIES}
    return {
        "crop_area": by_region(world, ((key[:2], v) for key, v in own["crop_area"])),
        "herd": by_region(world, ((key[::2], v) for key, v in own["herd"])),
        "harvest_area": by_region(world, (((*key, "managed_forest"), v) for key, v in own["harvest_area"])),
        "plantation_area": by_region(world, (((*key, "plantation"), v) for key, v in own["plantation_area"])),
        "wood_harvest": by_region(world, own["wood_harvest"]),
        "wood_recovery": with_world(world, own["wood_recovery"]),
        "processing": with_world(world, own["processing"]),
        "trade": with_world(world, ((key[::2], v) for key, v in own["trade"])),
        "price": solution.values["price"],
    }
