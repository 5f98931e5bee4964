"""What the tasks share: their settings, their start values, and how they solve."""

from collections.abc import Callable, Sequence

import numpy as np

from capri_models.capri.gdx.symbols import SOLUTION, START, Records, Symbol
from capri_models.capri.region import Array
from capri_models.capri.solving.programme import NotSolved, Programme, Solution
from capri_models.capri.solving.solver import Solver
from capri_workbench.results import write_gdx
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
        self._solved: Records = {}
        path = context.inputs("start")[position]
        self._starts = START.read(path)[0] if path.exists() else {}
        context.log(f"Start values: {path if self._starts else 'zero, as there are none in restart_in'}")

    @property
    def country(self) -> str:
        """Of a task that runs one job for each country."""
        (country,) = self._context.values["countries"]
        return str(country)

    def start(self, problem: str, names: Sequence[str], sizes: Array) -> Array:
        """The start values of the variables `names`, whose typical `sizes` scale a random disturbance."""
        start = np.array([self._starts.get((problem, name), 0.0) for name in names])
        if self._context.values["random_restart"]:
            start += sizes * self._context.random.uniform(-DISTURBANCE, DISTURBANCE, len(names))
        return start

    def keep(self, problem: str, names: Sequence[str], values: Array) -> None:
        self._solved.update(zip([(problem, name) for name in names], values.tolist(), strict=True))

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
        self.checkpoint("solution", SOLUTION, lambda: self._solved, synthetic)
        write_gdx(self._context.outputs("start")[self._position], [START.cube(self._solved, synthetic)])
        if synthetic and self._position == 0:
            self._context.note("Synthetic data: these are not observations.")
