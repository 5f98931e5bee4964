"""The model behaves as economics says that it must."""

from dataclasses import replace

import numpy as np
import pytest

from capri_models.cge.calibration import calibrate
from capri_models.cge.data.synthetic import synthetic_database
from capri_models.cge.database import HOUSEHOLD, INVESTMENT
from capri_models.cge.diagnostics import check_balances
from capri_models.cge.flows import flows
from capri_models.cge.reporting import indicators, key_parameters
from capri_models.cge.simulation import Run, run_baseline, run_scenario, solve_static
from capri_models.cge.solution import read_solutions, solution_cubes
from capri_models.cge.specification import (
    CarbonTax,
    Closure,
    EmissionsCap,
    Growth,
    ProductivityShock,
    Scenario,
    TariffChange,
    growth_of,
)
from capri_workbench.results import write_gdx
from capri_workbench.task import InputError

DATA = synthetic_database(2, 4, 3)
ECONOMY, GROWTH, (HOME, ABROAD) = calibrate(DATA), growth_of(DATA, [2020, 2021, 2025]), DATA.regions


@pytest.fixture(scope="module")
def baseline():
    return run_baseline(ECONOMY, Closure(), GROWTH)


def static(*shocks, economy=ECONOMY, **closure):
    base, shocked = solve_static(economy, Closure(**closure), Scenario(shocks=shocks))
    return indicators(economy, shocked, base)


def with_elasticities(data, **values):
    changed = {name: np.full(data.costs.shape, float(value)) for name, value in values.items()}
    return calibrate(replace(data, elasticities={**data.elasticities, **changed}))


def test_a_cap_equals_the_tax_that_it_implies():
    capped = static(EmissionsCap(path=0.7))
    assert sum(capped["emissions", r, "total"] for r in DATA.regions) == pytest.approx(
        0.7 * DATA.emissions.sum()
    )
    assert capped["carbon_price", HOME, "total"] == pytest.approx(capped["carbon_price", ABROAD, "total"])
    assert static(CarbonTax(path=capped["carbon_price", HOME, "total"])) == pytest.approx(capped, abs=1e-7)


def test_a_cap_has_a_price_only_while_it_binds(baseline):
    cap = EmissionsCap(path={2021: 0.9, 2025: 3}, regions=(HOME.upper(),))
    solutions = run_scenario(ECONOMY, Closure(), GROWTH, Scenario(shocks=(cap,)), baseline)
    prices = [solution.variables["carbon_price"] for solution in solutions]
    assert [np.sign(price[HOME,]) for price in prices] == [0, 1, 0]
    assert [price[ABROAD,] for price in prices] == [0, 0, 0]


def test_the_numeraire_changes_nothing_real():
    shocks = TariffChange(path=0), CarbonTax(path=50)
    one, other = static(*shocks), static(*shocks, numeraire="wage", numeraire_level=3)
    real = [key for key in one if key[0] in ("output", "emissions", "consumption", "ev_percent")]
    assert [other[key] for key in real] == pytest.approx([one[key] for key in real], rel=1e-9)


def test_without_taxes_a_small_productivity_gain_raises_gdp_by_the_sectors_value_added():
    """Hulten's theorem, which holds whatever the elasticities, where factor supplies are given."""
    data = synthetic_database(1, 4, 3)
    taxes = data.output_tax + data.sales_tax + data.tariffs.sum(0)[:1] + data.export_tax.sum(1)[:1]
    payments = data.factor_payments * (1 + taxes / data.factor_payments.sum(1))[:, None]
    untaxed = replace(
        data,
        factor_payments=payments,
        trade=data.fob,
        direct_tax=data.direct_tax + data.indirect_taxes,
        **{name: 0 * getattr(data, name) for name in ("output_tax", "sales_tax", "tariffs", "export_tax")},
    )
    shock = ProductivityShock(path=1 + 1e-6, sectors=data.sectors[1:2])
    table = static(shock, economy=with_elasticities(untaxed, resource_supply=0))
    gain = table["gdp_real", data.regions[0], "total"] - untaxed.gdp[0]
    assert gain == pytest.approx(1e-6 * payments[0, :, 1].sum(), rel=1e-4)


def test_demand_has_the_income_elasticities_given_and_ev_is_the_money_that_does_as_well():
    base, richer = solve_static(ECONOMY, Closure(), Scenario(shocks=(ProductivityShock(path=1.2),)))
    parameters, table = key_parameters(ECONOMY), indicators(ECONOMY, richer, base)
    bought, given = DATA.purchases[0, :, HOUSEHOLD], DATA.elasticities["income"][0]
    marginal, needs, after = (
        np.array([source.get((name, HOME, g), 0) for g in DATA.sectors])
        for source, name in (
            (parameters, "marginal_budget_share"),
            (parameters, "subsistence_share"),
            (table, "consumption"),
        )
    )
    assert marginal == pytest.approx(bought * given / (bought @ given))
    assert needs.max() > 0

    def utility(volumes):
        return np.prod((volumes - needs * bought) ** marginal)

    assert utility(bought + marginal * table["ev", HOME, "total"]) == pytest.approx(utility(after), rel=1e-10)


def test_the_baseline_meets_gdp_and_accumulates_capital(baseline):
    gdp = np.array([solution.array("gdp_real", DATA.regions) for solution in baseline])
    assert pytest.approx(DATA.gdp_path(GROWTH.years)) == gdp.T
    stock = (1 - DATA.depreciation) * DATA.capital_stock + DATA.purchases[:, :, INVESTMENT].sum(1)
    assert flows(ECONOMY, baseline[1]).capital_stock == pytest.approx(stock)


def test_the_macro_accounts_add_up_and_the_worlds_foreign_savings_cancel(baseline):
    table = indicators(ECONOMY, baseline[-1])
    for r in DATA.regions:
        uses = ("consumption", "government_demand", "investment_demand", "exports")
        spent = sum(table[name, r, "total"] for name in uses) - table["imports", r, "total"]
        assert spent == pytest.approx(table["gdp_real", r, "total"], rel=1e-10)
    assert DATA.household_from_abroad.any()
    assert table["foreign_saving", HOME, "total"] == pytest.approx(-table["foreign_saving", ABROAD, "total"])


def test_a_carbon_tax_raises_its_rate_times_the_tonnes_and_lowers_the_direct_tax():
    table = static(CarbonTax(path=50))
    for r, before in zip(DATA.regions, DATA.direct_tax, strict=True):
        tonnes = 1e6 * table["emissions", r, "total"]
        assert 1e9 * table["carbon_revenue", r, "total"] == pytest.approx(50 * tonnes)
        assert table["direct_tax", r, "total"] < before


def test_a_stationary_economy_stays_where_it_is():
    replacement = DATA.purchases[:, :, INVESTMENT].sum(1) / DATA.capital_stock
    economy = calibrate(replace(DATA, depreciation=replacement))
    first, _, last = run_baseline(economy, Closure(), Growth(years=(2020, 2021, 2026), energy_efficiency=0))
    for name in ("output", "rent", "labour_productivity", "trade"):
        assert last.variables[name] == pytest.approx(first.variables[name], abs=1e-10)


def test_old_capital_keeps_last_periods_technology_and_earns_less_where_the_sector_shrinks():
    economy = with_elasticities(DATA, value_added_old=0, capital_energy_old=0, fuels_old=0)
    growth = Growth(years=(2020, 2021, 2022), energy_efficiency=0)
    tax = Scenario(shocks=(CarbonTax(path={2021: 20, 2022: 400}),))
    _, before, after = run_scenario(economy, Closure(), growth, tax, run_baseline(economy, Closure(), growth))
    old, now = before.variables, after.variables
    shrinking = [key for key, ratio in now["old_rent_ratio"].items() if ratio < 0.99]
    assert 0 < len(shrinking) < len(now["old_rent_ratio"])
    for key, share in now["new_share"].items():
        assert min(share, 1 - now["old_rent_ratio"][key]) == pytest.approx(0, abs=1e-11)
    for (r, i, g), used in now["intermediate"].items():
        if (r, g) in shrinking:
            assert used / now["output"][r, g] == pytest.approx(
                old["intermediate"][r, i, g] / old["output"][r, g]
            )


def test_a_saved_baseline_is_its_own_solution(baseline, tmp_path):
    write_gdx(tmp_path / "baseline.gdx", solution_cubes(baseline))
    saved = read_solutions(tmp_path / "baseline.gdx")
    assert indicators(ECONOMY, saved[-1]) == indicators(ECONOMY, baseline[-1])
    again = run_scenario(ECONOMY, Closure(), GROWTH, Scenario(), saved, Run(start=saved))
    assert [solution.iterations for solution in again] == [0, 0, 0]


def test_a_large_shock_is_reached_in_steps():
    shares = []
    run = Run(max_iterations=6, on_iteration=lambda iteration: shares.append(iteration.share))
    shocks = CarbonTax(path=2000), TariffChange(path=1.5, as_rate=True)
    assert check_balances(ECONOMY, solve_static(ECONOMY, Closure(), Scenario(shocks=shocks), run)).passed
    assert min(shares) < 1


def test_a_cap_that_cannot_be_met_names_equations():
    rigid = {name: 0 for name in DATA.elasticities if name.startswith(("value", "capital", "fuels"))}
    with pytest.raises(InputError, match=r"2020.*\w+\[\w+"):
        static(EmissionsCap(path=1e-4), economy=with_elasticities(DATA, **rigid))


@pytest.mark.parametrize(
    ("shock", "closure", "message"),
    [
        (CarbonTax(path=1, regions=("synthetik1",)), {}, 'no region "synthetik1". Choose from: synthetic1'),
        (TariffChange(path=-1, as_rate=True), {}, "-100 %"),
        (ProductivityShock(path=0), {}, "above 0"),
        (CarbonTax(path=1), {"fiscal": "loose"}, 'no fiscal closure "loose"'),
        (CarbonTax(path=1), {"fix": ("output[nowhere]",)}, "which this model lacks"),
    ],
)
def test_bad_input_is_named(shock, closure, message):
    with pytest.raises(InputError, match=message):
        static(shock, **closure)
