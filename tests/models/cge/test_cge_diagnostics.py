"""The diagnostics hold on random worlds, and each fails on a model that is broken on purpose."""

from dataclasses import replace

import numpy as np
import pytest

from capri_models.cge import diagnostics, equations, simulation
from capri_models.cge.calibration import calibrate
from capri_models.cge.closure import FISCAL, FOREIGN, INVESTMENT
from capri_models.cge.data.synthetic import synthetic_database
from capri_models.cge.simulation import Run, run_baseline, run_scenario, solve_static
from capri_models.cge.specification import (
    NUMERAIRES,
    CarbonTax,
    Closure,
    ProductivityShock,
    Scenario,
    TariffChange,
    growth_of,
)
from capri_workbench.task import InputError

FREE_TRADE = Scenario(shocks=(TariffChange(path=0),))


@pytest.mark.parametrize("seed", range(20))
def test_all_hold_on_a_random_world(seed):
    random = np.random.default_rng(seed)
    data = synthetic_database(1 + seed % 3, 3 + seed % 2, seed, zero_share=0.3, outside=seed % 5 == 0)
    assert (data.purchases == 0).any()
    varied = {name: own * random.uniform(0.7, 1.3, own.shape) for name, own in data.elasticities.items()}
    economy, growth = calibrate(replace(data, elasticities=varied)), growth_of(data, [2020, 2021, 2024])
    closure = Closure(
        fiscal=random.choice(list(FISCAL)),
        investment=random.choice(list(INVESTMENT)),
        foreign=random.choice(list(FOREIGN)),
        numeraire=random.choice(NUMERAIRES),
    )
    shocks = (
        TariffChange(path=0.5),
        CarbonTax(path=30),
        ProductivityShock(path=1.03, regions=data.regions[:1]),
    )
    scenario = Scenario(shocks=shocks)
    baseline = run_baseline(economy, closure, growth)
    solutions = baseline + run_scenario(economy, closure, growth, scenario, baseline)
    findings = [
        diagnostics.check_residuals(economy, closure),
        diagnostics.check_count(economy, closure),
        diagnostics.check_homogeneity(economy, closure, scenario),
        diagnostics.check_walras(economy, solutions),
        diagnostics.check_balances(economy, solutions),
        diagnostics.check_no_shock(economy, closure, growth, baseline, Run(random=random)),
    ]
    assert [finding.summary for finding in findings if finding.worst > 1e-8] == []


@pytest.fixture(scope="module")
def economy():
    return calibrate(synthetic_database(2, 3, 1))


@pytest.fixture
def rewrite(monkeypatch):
    """Changes the right side of one block's equations."""

    def rewrite(name, change):
        def block(m, base):
            for index, equation in m.component(name).items():
                left, right = equation.expr.args
                equation.set_value(left == change(m, index, right))

        monkeypatch.setattr(equations, "BLOCKS", (*equations.BLOCKS, block))

    return rewrite


def test_a_wrong_calibration_shows_in_the_residuals(economy, rewrite):
    rewrite("import_demand", lambda m, index, right: 1.000001 * right)
    finding = diagnostics.check_residuals(economy, Closure())
    assert not finding.passed
    assert [name.split("[")[0] for name, size in finding.details if size > 1e-8] == ["import_demand"]


def test_money_illusion_breaks_homogeneity(economy, rewrite):
    rewrite("resource_supply", lambda m, index, right: right * m.cpi[index[0]])
    assert diagnostics.check_residuals(economy, Closure()).passed
    assert not diagnostics.check_homogeneity(economy, Closure()).passed


def test_revenue_from_nowhere_breaks_walras_law_and_the_balances(economy, rewrite):
    rewrite("tax_revenue", lambda m, r, right: right + 0.01 * (m.gdp_real[r] - 1))
    base, shocked = solve_static(economy, Closure(), FREE_TRADE)
    for check in diagnostics.check_walras, diagnostics.check_balances:
        assert check(economy, [base]).passed
        assert not check(economy, [shocked]).passed


def test_a_wrong_gdp_breaks_only_the_macro_balance(economy, rewrite):
    rewrite("nominal_gdp", lambda m, r, right: 1.001 * right)
    solutions = solve_static(economy, Closure())
    finding = diagnostics.check_balances(economy, solutions)
    assert diagnostics.check_walras(economy, solutions).passed
    assert not finding.passed
    assert "GDP of the model" in finding.summary


def test_a_step_that_only_the_baseline_takes_breaks_the_no_shock_run(economy, monkeypatch):
    growth, advance = growth_of(economy.database, [2020, 2021, 2022]), simulation.advance

    def faulty(m, economy, *others):
        advance(m, economy, *others)
        r = economy.regions[0]
        if m.gdp_real[r].fixed:
            m.capital_stock[r] = 1.0001 * m.capital_stock[r].value

    monkeypatch.setattr(simulation, "advance", faulty)
    finding = diagnostics.check_no_shock(economy, Closure(), growth, run_baseline(economy, Closure(), growth))
    assert not finding.passed
    assert "in 2022" in finding.summary


@pytest.mark.parametrize(
    ("closure", "named"),
    [
        (Closure(fix=("investment[SYNTHETIC1]",)), "savings_investment"),
        (Closure(free=("saving_rate",)), "saving_rate"),
        (Closure(fix=("cpi", "world_cpi"), free=("saving_rate", "numeraire")), "world_consumer_prices"),
    ],
)
def test_a_bad_closure_fails_the_count_and_is_not_solved(economy, closure, named):
    assert not diagnostics.check_count(economy, closure).passed
    with pytest.raises(InputError, match=named):
        solve_static(economy, closure, FREE_TRADE)
