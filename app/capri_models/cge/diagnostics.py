"""Six tests that a general equilibrium model must pass."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf, isnan

import numpy as np

from capri_models.cge.calibration import Economy
from capri_models.cge.data.matrices import matrix_of
from capri_models.cge.database import HOUSEHOLD, INVESTMENT, OUTSIDE
from capri_models.cge.flows import flows
from capri_models.cge.simulation import NO_SHOCK, PLAIN_RUN, Equilibrium, Run, run_scenario
from capri_models.cge.solution import Solution, fold
from capri_models.cge.specification import Closure, Growth, Scenario

TOLERANCE = 1e-8
PRICE_RISE = 1.5
SHOWN = 20


@dataclass(frozen=True)
class Finding:
    """`details` holds names and deviations, the worst first."""

    name: str
    worst: float
    tolerance: float
    details: tuple[tuple[str, float], ...]

    @property
    def passed(self) -> bool:
        return self.worst <= self.tolerance

    @property
    def summary(self) -> str:
        text = f"largest deviation {self.worst:.2g}, tolerance {self.tolerance:g}"
        return f"{text}: {self.details[0][0]}" if self.details else text


def check_residuals(economy: Economy, closure: Closure) -> Finding:
    """The calibrated model holds at the base year before any solve. Lists each block's worst equation."""
    worst: dict[str, tuple[str, float]] = {}
    for residual in Equilibrium(economy, replace(closure, numeraire_level=1)).system.residuals():
        worst.setdefault(residual.block, (residual.name, residual.scaled))
    return _finding("Residuals at the initial point", worst.values(), len(worst))


def check_homogeneity(
    economy: Economy, closure: Closure, scenario: Scenario = NO_SHOCK, run: Run = PLAIN_RUN
) -> Finding:
    """A higher numeraire raises all prices and values in proportion, and changes nothing real."""
    equilibrium = Equilibrium(economy, closure, scenario)
    m, year, run = equilibrium.model, economy.database.base_year, replace(run, start=(), on_period=None)
    equilibrium.policies.apply(m, 10**6)
    before = equilibrium.solve(year, run)
    m.numeraire.set_value(PRICE_RISE * closure.numeraire_level)
    after = equilibrium.solve(year, run)
    expected = {
        name: {key: value * (PRICE_RISE if m.kinds[name].nominal else 1) for key, value in records.items()}
        for name, records in before.variables.items()
    }
    return _finding("Price homogeneity", _differences(after, replace(before, variables=expected)))


def check_walras(economy: Economy, solutions: Sequence[Solution]) -> Finding:
    """The one balance that the model does not impose holds all the same, relative to GDP."""
    region = economy.largest_region

    def slack(solution: Solution) -> float:
        now = flows(economy, solution)
        saved = now.household_savings + now.government_savings + now.foreign_savings
        return float(((now.purchases[:, :, INVESTMENT].sum(1) - saved) / now.gdp)[now.regions.index(region)])

    return _finding(
        "Walras's law", ((f"savings_investment[{region}] in {s.year}", slack(s)) for s in solutions)
    )


def check_balances(economy: Economy, solutions: Sequence[Solution]) -> Finding:
    """Each year's matrix balances, and GDP is the same from both sides, relative to the region's GDP."""
    return _finding("Matrix and macro balances", (gap for s in solutions for gap in _gaps(economy, s)))


def check_no_shock(
    economy: Economy, closure: Closure, growth: Growth, baseline: Sequence[Solution], run: Run = PLAIN_RUN
) -> Finding:
    """With the baseline's productivity given and GDP free, every variable comes out as in the baseline."""
    saved = {solution.year: solution for solution in baseline}
    again = run_scenario(economy, closure, growth, NO_SHOCK, baseline, run)
    differences = (own for solution in again for own in _differences(solution, saved[solution.year]))
    return _finding("No shock reproduces the baseline", differences)


def check_count(economy: Economy, closure: Closure) -> Finding:
    """There are as many free variables as equations, and each equation can determine one of them."""
    count = Equilibrium(economy, closure).system.count()
    equations, variables = sum(count.equations.values()), sum(count.variables.values())
    worst = max(abs(equations - variables), bool(count.faults))
    totals = f"{equations} equations and {variables} free variables"
    details = (*((fault, 1.0) for fault in count.faults), (totals, float(equations - variables)))
    return Finding("Equations against variables", float(worst), 0.0, details)


def _finding(name: str, deviations: Iterable[tuple[str, float]], shown: int = SHOWN) -> Finding:
    sizes = ((place, inf if isnan(value) else abs(float(value))) for place, value in deviations)
    details = sorted(sizes, key=lambda detail: -detail[1])[:shown]
    return Finding(name, details[0][1] if details else inf, TOLERANCE, tuple(details))


def _differences(solution: Solution, expected: Solution) -> Iterator[tuple[str, float]]:
    """The worst of each variable, relative where it is above 1."""
    for name, records in solution.variables.items():
        others = expected.folded(name)
        gaps = {key: abs(v - others.get(fold(key), 0.0)) / max(abs(v), 1) for key, v in records.items()}
        key = max(gaps, key=gaps.__getitem__)
        yield f"{name}[{','.join(key)}] in {solution.year}", gaps[key]


def _gaps(economy: Economy, solution: Solution) -> Iterator[tuple[str, float]]:
    now = flows(economy, solution)
    matrices = matrix_of(now)
    net_exports = (now.fob.sum((1, 2)) - now.cif.sum((0, 2)))[:OUTSIDE] + now.margin_supply.sum(1)
    macro = {name: gaps for name, gaps in now.gaps().items() if name not in ("goods", "transport")} | {
        "GDP from expenditure": now.purchases[:, :, HOUSEHOLD:].sum((1, 2)) + net_exports - now.gdp,
        "GDP of the model": economy.database.gdp * solution.array("gdp_nominal", now.regions) - now.gdp,
    }
    names = [f"account {account}" for account in matrices.accounts] + [f"balance {name}" for name in macro]
    gaps = np.column_stack([matrices.gaps(), *macro.values()]) / now.gdp[:, None]
    for (r, column), gap in np.ndenumerate(gaps):
        yield f"{names[column]} of {now.regions[r]} in {solution.year}", gap
    yield f"world transport in {solution.year}", now.gaps()["transport"][0] / now.gdp.sum()
