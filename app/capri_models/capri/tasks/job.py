"""What the tasks share: their settings, their start values, and how they solve."""

from collections.abc import Callable, Sequence

import numpy as np

from capri_models.capri.gdx.symbols import SOLUTION, Records, Symbol
from capri_models.capri.region import Array
from capri_models.capri.solving.programme import NotSolved, Programme, Solution
from capri_models.capri.solving.solver import Solver
from capri_models.capri.tasks.start_values import StartValues
from capri_workbench.task import Context

DISTURBANCE = 0.5  # the most by which a random start differs, as a share of a variable's typical size


class Job:
    """A run of a task that declares a file `start` under both `reads` and `writes`.

    Where that name stands for one file a simulation year, `position` says which.
    """

    def __init__(self, context: Context, position: int = 0) -> None:
        self._context, self._position = context, position
        self.year: str = context.values["base_year"]
        self.solver = Solver(context.values["solver"], context.values["solver_tolerance"])
        self._starts = StartValues(context, "start", position, absent="there are none in restart_in")

    @property
    def country(self) -> str:
        """Of a task that runs one job for each country."""
        (country,) = self._context.values["countries"]
        return str(country)

    def start(self, problem: str, names: Sequence[str], sizes: Array) -> Array:
        """The start values of the variables `names`, whose typical `sizes` scale a random disturbance."""
        return self._starts.get(problem, names, DISTURBANCE * sizes)

    def keep(self, problem: str, names: Sequence[str], values: Array) -> None:
        self._starts.keep(problem, names, values)

    def fail(self, problem: str, reason: object) -> None:
        self._context.log(f"{problem}: {reason}.")
        self._context.infeasible(problem)

    def solve(
        self, problem: str, programme: Programme, names: Sequence[str], sizes: Array
    ) -> Solution | None:
        """None means that the job has failed."""
        start = np.clip(self.start(problem, names, sizes), programme.lower, programme.upper)
        try:
            solution = self.solver.solve(programme, start)
        except NotSolved as reason:
            self.fail(problem, reason)
            return None
        self.keep(problem, names, solution.values)
        return solution

    def checkpoint(self, name: str, symbol: Symbol, records: Callable[[], Records], synthetic: bool) -> None:
        """`records` is called only in a batch that saves checkpoints."""
        self._context.checkpoint(name, (symbol.cube(make(), synthetic) for make in [records]))

    def finish(self, synthetic: bool) -> None:
        """Leave the solutions as start values for later runs."""
        self.checkpoint("solution", SOLUTION, lambda: self._starts.solved, synthetic)
        self._starts.write(synthetic)
        if synthetic and self._position == 0:
            self._context.note("Synthetic data: these are not observations.")
