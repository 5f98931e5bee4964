"""What the three tasks share: their settings, their start values, and how they solve."""

from collections.abc import Callable, Sequence

import numpy as np

from capri_models.capri.gdx.symbols import SOLUTION, START, Records, Symbol
from capri_models.capri.region import Array, Region
from capri_models.capri.solving.programme import NotSolved, Programme, Solution
from capri_models.capri.solving.solver import Solver
from capri_models.capri.supply.model import SupplyModel
from capri_workbench.results import write_gdx
from capri_workbench.task import Context

DISTURBANCE = 0.5  # the most by which a random start differs, as a share of a variable's typical size


class Job:
    """One country's run of a task that declares a file `start` under both `reads` and `writes`."""

    def __init__(self, context: Context) -> None:
        self._context = context
        (self.country,) = context.values["countries"]
        self.year: str = context.values["base_year"]
        self._solver = Solver(context.values["solver"], context.values["solver_tolerance"])
        self._solved: Records = {}
        path = context.input("start")
        self._starts = START.read(path)[0] if path.exists() else {}
        context.log(f"Start values: {path if self._starts else 'zero, as there are none in restart_in'}")

    def solve(
        self, problem: str, programme: Programme, names: Sequence[str], sizes: Array
    ) -> Solution | None:
        """`names` and typical `sizes` are the variables'. None means that the job has failed."""
        start = np.array([self._starts.get((problem, name), 0.0) for name in names])
        if self._context.values["random_restart"]:
            start += sizes * self._context.random.uniform(-DISTURBANCE, DISTURBANCE, len(names))
        try:
            solution = self._solver.solve(programme, np.clip(start, programme.lower, programme.upper))
        except NotSolved as reason:
            self._context.log(f"{problem}: {reason}.")
            self._context.infeasible(problem)
            return None
        self._solved.update(zip([(problem, name) for name in names], solution.values.tolist(), strict=True))
        return solution

    def solve_regions(self, models: Sequence[SupplyModel]) -> list[tuple[Region, Solution]]:
        """The regions that solved. The others are reported, all of them and not just the first."""
        solved = []
        for done, model in enumerate(models, 1):
            region = model.region
            if solution := self.solve(region.code, model.programme(), region.activities, region.levels):
                solved.append((region, solution))
            self._context.progress(done, len(models))
        self._context.log(f"{self._solver.name} solved {len(solved)} of {len(models)} regions.")
        return solved

    def checkpoint(self, name: str, symbol: Symbol, records: Callable[[], Records], synthetic: bool) -> None:
        """`records` is called only in a batch that saves checkpoints."""
        self._context.checkpoint(name, (symbol.cube(make(), synthetic) for make in [records]))

    def finish(self, synthetic: bool) -> None:
        """Leave the solutions as start values for later runs."""
        self.checkpoint("solution", SOLUTION, lambda: self._solved, synthetic)
        write_gdx(self._context.output("start"), [START.cube(self._solved, synthetic)])
        if synthetic:
            self._context.note("Synthetic data: these are not observations.")
