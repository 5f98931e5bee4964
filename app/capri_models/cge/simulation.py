"""Solves the model once, or period after period."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.environ import Param, Var

from capri_models.cge.calibration import Economy
from capri_models.cge.closure import close, explain_changes, key_of, numeraire_of
from capri_models.cge.dynamics import advance
from capri_models.cge.equations import build_model
from capri_models.cge.equations.variables import VOLUME
from capri_models.cge.shocks import Policies
from capri_models.cge.solution import Records, Solution, fold
from capri_models.cge.solving import SolveError, System
from capri_models.cge.specification import Closure, Growth, Scenario
from capri_workbench.task import InputError

DISTURBANCE = 0.02  # the standard deviation of a random start, in logarithms
NO_SHOCK = Scenario()


class NoSolutionError(InputError):
    """The solver found no equilibrium."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """How to solve. `start` gives start values for the years that it has. `random` disturbs each start."""

    method: str = "newton"
    tolerance: float = 1e-12
    max_iterations: int = 50
    random: np.random.Generator | None = None
    start: Sequence[Solution] = ()
    on_iteration: Callable[[Any], None] | None = None
    on_period: Callable[[Solution], None] | None = None


PLAIN_RUN = Run()


class Equilibrium:
    """The closed model at the base year. It is built once and serves all periods."""

    def __init__(self, economy: Economy, closure: Closure, scenario: Scenario = NO_SHOCK) -> None:
        self.closure, self.policies = closure, Policies(economy, scenario)
        with PauseGC():
            self.model = build_model(economy, numeraire_of(economy, closure), self.policies.caps)
            close(self.model, economy, closure)
            self.system = System(self.model)
        self.system.remember()
        self.model.numeraire.set_value(closure.numeraire_level)

    def solve(self, year: int, run: Run) -> Solution:
        self._set_start(year, run)
        try:
            outcome = self.system.solve(
                method=run.method,
                tolerance=run.tolerance,
                max_iterations=run.max_iterations,
                on_iteration=run.on_iteration,
            )
        except SolveError as error:
            changes = explain_changes(self.model, self.closure)
            raise NoSolutionError(f"The model has no solution for {year}. {error}{changes}") from error
        self._clear_slack()
        self._refuse_negative_volumes(year)
        solution = Solution(
            year,
            self._records(Var),
            self._records(Param),
            outcome.iterations,
            outcome.residual,
            outcome.steps,
        )
        if run.on_period:
            run.on_period(solution)
        return solution

    def _free(self, name: str) -> Iterator[tuple[Any, Any]]:
        return ((index, item) for index, item in self.model.component(name).items() if not item.fixed)

    def _set_start(self, year: int, run: Run) -> None:
        saved = next((solution for solution in run.start if solution.year == year), None)
        for name in self.model.kinds:
            if saved:
                values = saved.folded(name)
                for index, variable in self._free(name):
                    variable.set_value(values.get(fold(key_of(index)), variable.value), skip_validation=True)
            if run.random:
                for _, variable in self._free(name):
                    variable.set_value(variable.value * run.random.lognormal(0, DISTURBANCE))

    def _clear_slack(self) -> None:
        """A slack cap's price and a shrinking sector's new capital are zero, and not just nearly so."""
        for name in ("permit_price", "carbon_price", "new_share"):
            for _, variable in self._free(name):
                if abs(variable.value) < 1e-11:
                    variable.set_value(0.0)

    def _refuse_negative_volumes(self, year: int) -> None:
        names = [name for name, kind in self.model.kinds.items() if kind == VOLUME] + ["discretionary"]
        negative = [item.name for name in reversed(names) for _, item in self._free(name) if item.value <= 0]
        if negative:
            raise NoSolutionError(
                f"The equations for {year} hold only with negative {', '.join(negative[:8])}. "
                "Choose another closure or a smaller shock."
            )

    def _records(self, kind: Any) -> dict[str, Records]:
        return {
            component.name: {key_of(index): float(own) for index, own in component.extract_values().items()}
            for component in self.model.component_objects(kind)
            if len(component) and component is not self.model.walras  # It is zero, but for rounding.
        }


def solve_static(
    economy: Economy, closure: Closure, scenario: Scenario = NO_SHOCK, run: Run = PLAIN_RUN, year: int = 0
) -> tuple[Solution, Solution]:
    """The base year without and with the shocks of `year`, or else their last values. All capital is new."""
    equilibrium = Equilibrium(economy, closure, scenario)
    label = year or economy.database.base_year
    base = equilibrium.solve(label, replace(run, start=(), on_period=None))
    equilibrium.policies.apply(equilibrium.model, year or 10**6)
    return base, equilibrium.solve(label, run)


def run_baseline(economy: Economy, closure: Closure, growth: Growth, run: Run = PLAIN_RUN) -> list[Solution]:
    """Finds the labour productivity with which each region meets its GDP path."""
    equilibrium = Equilibrium(economy, closure)
    m = equilibrium.model

    def meet_gdp(year: int) -> None:
        m.labour_productivity.unfix()
        for r in economy.regions:
            m.gdp_real[r].fix(m.trend[r].value)

    return _periods(equilibrium, economy, growth, run, meet_gdp)


def run_scenario(
    economy: Economy,
    closure: Closure,
    growth: Growth,
    scenario: Scenario,
    baseline: Sequence[Solution],
    run: Run = PLAIN_RUN,
) -> list[Solution]:
    """Holds the baseline's productivity path. Shocks apply after the base year."""
    paths = {solution.year: solution.folded("labour_productivity") for solution in baseline}
    for year in growth.years:
        if set(paths.get(year, ())) != {fold([r]) for r in economy.regions}:
            raise InputError(f"The baseline lacks {year}, or has other regions. Run the baseline again.")
    equilibrium = Equilibrium(economy, closure, scenario)
    m = equilibrium.model

    def follow_baseline(year: int) -> None:
        equilibrium.policies.apply(m, year)
        for r in economy.regions:
            m.labour_productivity[r].set_value(paths[year][fold([r])])

    return _periods(equilibrium, economy, growth, run, follow_baseline)


def _periods(
    equilibrium: Equilibrium, economy: Economy, growth: Growth, run: Run, prepare: Callable[[int], None]
) -> list[Solution]:
    if not growth.years or any(last >= year for last, year in pairwise(growth.years)):
        raise InputError("The years must start with the base year and ascend.")
    solutions = [equilibrium.solve(growth.years[0], run)]
    for last, year in pairwise(growth.years):
        advance(equilibrium.model, economy, growth, last, year)
        prepare(year)
        solutions.append(equilibrium.solve(year, run))
    return solutions
