"""The workstep Data."""

from collections import Counter

from capri_models.common.csv_files import refuse_overwriting
from capri_models.common.stages import note_synthetic
from capri_models.landuse.base_year import residuals
from capri_models.landuse.data.from_capri import Repair, is_capri_data, world_from_capri, write_repairs
from capri_models.landuse.data.reading import FILE_NAMES, read_world
from capri_models.landuse.data.storage import world_cubes
from capri_models.landuse.data.writing import write_tables
from capri_models.landuse.results.symbols import WORLD, cube
from capri_models.landuse.solution import Records, Symbol
from capri_models.landuse.synthetic import synthetic_world
from capri_models.landuse.tasks.restarts import load_world
from capri_models.landuse.world import World
from capri_workbench.results import write_gdx
from capri_workbench.task import Context, InputError, find_path

_RESIDUALS = Symbol(("balance", "place", "item"), "1000 ha, t, m3 or GJ", "Gaps in the base year's balances")


def build_data(context: Context) -> None:
    repairs: list[Repair] = []
    world = _world(context, repairs)
    if WORLD.lower() in map(str.lower, world.regions):
        cause = f'a region is named "{WORLD}", which results use for the total of all regions. Rename it.'
        raise InputError(cause, context.folders.dat or "")
    note_synthetic(context, world.synthetic)
    sizes = ", ".join(f"{name}: {len(world[name]):,}" for name in ("regions", "units", "products"))
    context.log(f"Base year: {world.base_year}, {sizes}")
    gaps: Records = {
        (balance, key[0], key[1] if len(key) > 1 else balance): gap
        for balance, records in residuals(world).items()
        for key, gap in records.items()
    }
    if gaps:
        counts = ", ".join(f"{count} of {name}" for name, count in Counter(key[0] for key in gaps).items())
        size, (balance, place, item) = max((abs(gap), key) for key, gap in gaps.items())
        measure = {"cropland": "ha", "grass": "t", "stover": "t"}.get(balance)
        measure = measure or world["products"][item,]["measure"]
        largest = f"The largest is {1000 * size:,.0f} {measure} of {item} in {place}."
        context.note(
            f"Base-year balances with a gap: {counts}. {largest} The gaps stay constant. See p_residuals."
        )
    cubes = [*world_cubes(world), cube("p_residuals", _RESIDUALS, gaps, world)]
    context.checkpoint("world", cubes)
    write_gdx(context.output("data"), cubes)
    write_repairs(context.output("repairs"), repairs)


def _world(context: Context, repairs: list[Repair]) -> World:
    folder, values = context.folders.dat, context.values
    if folder and is_capri_data(folder):
        return world_from_capri(folder, values["countries"], note=context.note, repairs=repairs)
    if folder and (not folder.is_dir() or any(folder.iterdir())):
        return read_world(folder)
    if values["synthetic_units"] < values["synthetic_regions"]:
        raise InputError('each region needs a land unit. Raise "Land units", or lower "Regions".')
    return synthetic_world(values["synthetic_regions"], values["synthetic_units"], values["synthetic_seed"])


def write_input_tables(context: Context) -> None:
    world = load_world(context)
    folder = find_path(context.folders.workspace, context.values["tables_folder"])
    write_tables(world, lambda name: context.stage(folder / name))
    refuse_overwriting(context, (folder / name for name in FILE_NAMES))
    context.note(f"The tables are in {folder}.")
