"""The workstep Diagnostics."""

from collections.abc import Callable, Sequence

from capri_models.cge import diagnostics
from capri_models.cge.calibration import Economy
from capri_models.cge.diagnostics import Finding
from capri_models.cge.solution import Solution
from capri_models.cge.tasks.inputs import (
    chosen_closure,
    chosen_solver,
    load_baseline,
    load_economy,
    load_run,
    load_scenario,
)
from capri_workbench.task import Context, InputError


def count_equations(context: Context) -> None:
    finding = diagnostics.check_count(load_economy(context), chosen_closure(context))
    first, *others = (text.rstrip(".") + "." for text, _ in finding.details)
    context.check("Equations against variables", finding.passed, first, others)


def check_residuals(context: Context) -> None:
    finding = diagnostics.check_residuals(load_economy(context), chosen_closure(context))
    _report(context, "Residuals at the initial point", finding)


def check_homogeneity(context: Context) -> None:
    economy, closure = load_economy(context), chosen_closure(context)
    scenario = load_scenario(context, economy.database)
    finding = diagnostics.check_homogeneity(economy, closure, scenario, chosen_solver(context))
    _report(context, f"Price homogeneity in {scenario.name}", finding)


def check_walras(context: Context) -> None:
    _check_runs(context, "Walras's law", diagnostics.check_walras)


def check_balances(context: Context) -> None:
    _check_runs(context, "Matrix and macro balances", diagnostics.check_balances)


def check_no_shock(context: Context) -> None:
    economy = load_economy(context)
    baseline, closure, growth = load_baseline(context, economy.database)
    finding = diagnostics.check_no_shock(economy, closure, growth, baseline, chosen_solver(context))
    _report(context, "No shock gives the baseline", finding)


def _check_runs(context: Context, name: str, check: Callable[[Economy, Sequence[Solution]], Finding]) -> None:
    runs = (
        [("the baseline", context.input("baseline"), "Run baseline")]
        if context.values["with_baseline"]
        else []
    )
    runs += [(path.stem, path, "Run scenario") for path in context.inputs("scenarios")]
    runs += [(f"static {path.stem}", path, "Run comparative statics") for path in context.inputs("statics")]
    if not runs:
        raise InputError('there is nothing to check. Switch on "Baseline", or choose a scenario.')
    economy = load_economy(context)
    for run, path, task in runs:
        _report(context, f"{name} in {run}", check(economy, load_run(context, path, task)))


def _report(context: Context, name: str, finding: Finding) -> None:
    place = finding.details[0][0] if finding.details and finding.worst else ""
    text = f"The largest deviation is {finding.worst:.2g} (limit {finding.tolerance:g})"
    # Where all of an equation's residuals are zero, none of its labels stands out.
    details = (
        f"{size:<9.3g} {where if size else where.partition('[')[0]}" for where, size in finding.details
    )
    context.check(name, finding.passed, f"{text}: {place}." if place else f"{text}.", details)
