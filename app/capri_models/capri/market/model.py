"""The calibrated market model, and how it is solved."""

from collections.abc import Mapping, Sequence

import numpy as np

from capri_models.capri.market.baseline import Baseline
from capri_models.capri.market.behaviour import derive_behaviour
from capri_models.capri.market.equilibrium import Equilibrium
from capri_models.capri.market.products import bloc_of
from capri_models.capri.market.roots import broyden, newton
from capri_models.capri.market.shocks import Coupled, shocks_of, unseen_changes
from capri_models.capri.market.system import System, unknowns
from capri_models.capri.region import Array
from capri_models.capri.scenarios.scenario import Scenario
from capri_models.capri.solving.programme import NotSolved

DISTURBANCE = 0.4  # of a random start, in the logarithm of a price

Start = Mapping[tuple[str, ...], float]


class NotConverged(NotSolved):
    """`where` names the market that is furthest from clearing."""

    def __init__(self, where: str, cause: str) -> None:
        self.where = where
        super().__init__(f"{where} does not clear: {cause}")


def relative_tolerance(tolerance: float) -> float:
    """ "Solver tolerance" is in 1000 t, and the largest markets have about a million of them."""
    return max(tolerance * 1e-6, 2e-13)


class Market:
    def __init__(self, base: Baseline) -> None:
        self.base, self.blocs, self.year, self.synthetic = base, base.blocs, base.year, base.synthetic
        self.behaviour = derive_behaviour(base)
        self.unknowns = unknowns(base)

    def bloc_of(self, country: str) -> str:
        return bloc_of(country, self.blocs)

    def unseen_changes(self, scenario: Scenario) -> list[str]:
        """What a run without the regional models leaves out, in words."""
        return unseen_changes(scenario)

    def disturbed(self, start: Start, random: np.random.Generator) -> Start:
        return {
            name: start.get(name, 0.0) + random.uniform(-DISTURBANCE, DISTURBANCE) for name in self.unknowns
        }

    def system(self, scenario: Scenario, coupled: Sequence[Coupled] = ()) -> System:
        return System(self.base, self.behaviour, shocks_of(self.base, scenario, coupled))

    def solve(
        self,
        scenario: Scenario,
        start: Start | Equilibrium | None = None,
        coupled: Coupled | Sequence[Coupled] | None = None,
        *,
        solver: str = "HiGHS",
        tolerance: float = 1e-6,
    ) -> Equilibrium:
        """`solver` and `tolerance` are the tasks' settings. Other problems' keys in `start` are ignored."""
        system = self.system(scenario, [coupled] if isinstance(coupled, Coupled) else coupled or ())
        values = start.start_values() if isinstance(start, Equilibrium) else start or {}
        given = np.array([values.get(name, 0.0) for name in self.unknowns])
        limit = relative_tolerance(tolerance)
        # Overflow far from the root is caught below, by its result.
        with np.errstate(all="ignore"):
            for state in [given, np.zeros_like(given)] if given.any() else [given]:
                if solver == "PIQP":
                    state = broyden(system.residuals, state, limit)
                else:
                    state = newton(system.residuals, system.jacobian, state, limit)
                point = system.at(state)
                if np.abs(point.residuals).max() <= limit:
                    return Equilibrium(system, state, point)
            raise self._failure(point.residuals, system.residuals(np.zeros_like(given)))

    def _failure(self, residuals: Array, at_baseline: Array) -> NotConverged:
        # One overflow spoils every residual, and then the baseline shows best where the shock lies.
        errors = np.abs(residuals if np.isfinite(residuals).all() else at_baseline)
        worst = int(np.nan_to_num(errors, nan=0.0).argmax())
        bloc, item = self.unknowns[worst]
        cause = f"its relative imbalance is {errors[worst]:.1e}. Try a smaller change in the scenario"
        return NotConverged(f"the market {item} in {bloc}", cause)
