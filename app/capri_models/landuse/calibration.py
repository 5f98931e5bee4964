"""Calibration costs: the duals of the equations that force the base year to its observed levels."""

from dataclasses import replace

from capri_models.landuse.base_year import observed
from capri_models.landuse.equations import forcing
from capri_models.landuse.equations.objective import VARIABLES
from capri_models.landuse.model import build_model
from capri_models.landuse.period import set_period, set_residual_play
from capri_models.landuse.programme import Programme
from capri_models.landuse.scenario import Scenario
from capri_models.landuse.solution import ACTIVITIES, Calibration, SolverOptions
from capri_models.landuse.world import World

PRODUCTION = tuple(name for name in ACTIVITIES if name != "trade")


def calibrate_production(world: World, options: SolverOptions | None = None) -> Calibration:
    return _forcing_duals(world, {}, PRODUCTION, options or SolverOptions())


def calibrate_trade(
    world: World, production: Calibration, options: SolverOptions | None = None
) -> Calibration:
    """The costs of `production`, and those of trade."""
    known = {name: production.get(name, {}) for name in PRODUCTION}
    return known | _forcing_duals(world, known, ("trade",), options or SolverOptions())


def _forcing_duals(
    world: World, known: Calibration, names: tuple[str, ...], options: SolverOptions
) -> Calibration:
    base = observed(world)
    model = build_model(world, base, known)
    bands = {name: forcing.BAND if name in names else 0.0 for name in ACTIVITIES}
    # Grades follow the harvested area. With more room, they are held only where the area does not hold them.
    bands["wood_harvest"] *= 10
    forcing.add(model, base.values, bands)
    set_period(model, world, base, base, world.base_year, Scenario())
    # Each market can now buy and sell at its observed price, so activities are valued at these prices.
    set_residual_play(model, base, 1.0)
    programme = Programme(world, model, replace(options, tie_break=False, starts={}))
    # A forcing equation reaches the solver as a bound, so its dual is its variable's reduced cost.
    margins = -programme.optimum(world.base_year, base).reduced_costs
    return {
        name: {
            key: margin
            for key, margin in programme.records(model.component(VARIABLES[name]), margins).items()
            # What is neither observed nor profitable needs no subsidy.
            if margin > 0 or base.values[name][key] > 0
        }
        for name in names
    }
