"""Loading what the earlier stages saved."""

from capri_models.common.stages import note_synthetic, restarts
from capri_models.landuse.data.storage import read_world_gdx
from capri_models.landuse.results.calibration_file import read_calibration
from capri_models.landuse.results.symbols import STAGES, read_solutions
from capri_models.landuse.solution import Calibration, Solution
from capri_models.landuse.world import World
from capri_workbench.task import Context


def load_world(context: Context) -> World:
    world = read_world_gdx(context.input("data"))
    note_synthetic(context, world.synthetic)
    return world


def load_calibration(context: Context, world: World) -> Calibration:
    STAGES.refuse_outdated(context.input("calibration"), restarts(context, "data"), "Calibrate base year")
    return read_calibration(context.input("calibration"), world)


def load_baseline(context: Context, world: World, *stages: str) -> list[Solution]:
    """It must have come from the present files of `stages`."""
    STAGES.refuse_outdated(context.input("baseline"), restarts(context, *stages), "Run baseline")
    return read_solutions(context.input("baseline"), world)
