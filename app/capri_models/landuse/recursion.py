"""Solves the base year and the periods after it, each from the one before."""

from collections.abc import Callable, Iterable

from capri_models.landuse.base_year import observed
from capri_models.landuse.model import build_model
from capri_models.landuse.period import set_period
from capri_models.landuse.programme import Programme
from capri_models.landuse.scenario import Scenario
from capri_models.landuse.solution import Calibration, Solution, SolverOptions
from capri_models.landuse.world import World


def solve_base_year(
    world: World, calibration: Calibration | None = None, options: SolverOptions | None = None
) -> Solution:
    """Without `calibration`, this is the free solution."""
    return solve_periods(world, calibration or {}, [world.base_year], options=options)[0]


def solve_periods(
    world: World,
    calibration: Calibration,
    years: Iterable[int],
    scenario: Scenario | None = None,
    options: SolverOptions | None = None,
    previous: Solution | None = None,
    on_period: Callable[[Solution], None] | None = None,
) -> list[Solution]:
    """`years` ascend from `previous`, or from the observed base year, which may be the first of them."""
    base = observed(world)
    model = build_model(world, base, calibration)
    programme = Programme(world, model, options or SolverOptions())
    previous = previous or base
    solutions = []
    for year in years:
        if year <= previous.year and not year == previous.year == world.base_year:
            raise ValueError(f"The year {year} does not follow {previous.year}")
        set_period(model, world, base, previous, year, scenario or Scenario())
        solution = programme.solve(year, previous)
        solutions.append(solution)
        if on_period:
            on_period(solution)
        # The data carry the base year forward, so a run gives the same whether or not it solves that year.
        previous = base if year == world.base_year else solution
    return solutions
