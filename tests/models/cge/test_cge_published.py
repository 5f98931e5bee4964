"""Hosoe's standard model and two real matrices, on the same equations as the world model."""

import json
from dataclasses import replace

import numpy as np
import pytest

from capri_models.cge.calibration import calibrate
from capri_models.cge.data.reading import load_database
from capri_models.cge.diagnostics import check_balances, check_residuals, check_walras
from capri_models.cge.reporting import indicators
from capri_models.cge.simulation import run_baseline, run_scenario, solve_static
from capri_models.cge.specification import Closure, Scenario, TariffChange, growth_of

FREE_TRADE = Scenario(shocks=(TariffChange(path=0),))


def test_hosoes_standard_model_is_reproduced(shared, tmp_path):
    case = json.loads(shared("published/hosoe_stdcge.json").read_text())
    accounts, rows = case["inputs"]["accounts"], case["inputs"]["sam_row_receives_column_pays"]
    lines = [["account", *accounts], *([name, *row] for name, row in zip(accounts, rows, strict=True))]
    (tmp_path / "sam.csv").write_text("\n".join(",".join(map(str, line)) for line in lines))
    data = load_database(tmp_path / "sam.csv")
    given = {"production": 0, "value_added_new": 1, "armington": 2, "transformation": 2, "income": 1}
    given = {name: np.full((1, 2), float(value)) for name, value in given.items()}
    economy = calibrate(replace(data, elasticities={**data.elasticities, **given}))
    base, free = solve_static(economy, Closure(fiscal="fixed_saving", numeraire="wage"), FREE_TRADE)

    (r,), v = data.regions, free.variables
    for solution, name in ((base, "utility_base"), (free, "utility_no_tariffs")):
        table = indicators(economy, solution, base)
        utility = table["consumption", r, "BRD"] ** 0.4 * table["consumption", r, "MLK"] ** 0.6
        assert utility == pytest.approx(case["published"][name], abs=1e-8)
        assert table["utility", r, "total"] * 20**0.4 * 30**0.6 == pytest.approx(utility, abs=1e-10)
    assert table["ev", r, "total"] == pytest.approx(case["recomputed"]["equivalent_variation"], abs=1e-6)

    ours = {"er": v["world_price"][()]} | {f"pf[{f}]": v["factor_price"][r, f] for f in data.factors}
    for g in data.sectors:
        for name, variable in (("pz", "producer_price"), ("pq", "market_price"), ("pd", "home_price")):
            ours[f"{name}[{g}]"] = v[variable][r, g]
        for name, indicator in (("Z", "output"), ("M", "imports"), ("E", "exports"), ("Xp", "consumption")):
            ours[f"{name}[{g}]"] = table[indicator, r, g]
        for name, user in (("Xg", "government"), ("Xv", "investment")):
            ours[f"{name}[{g}]"] = economy.final_demand[r, g, user] * v["final_demand"][r, g, user]
        ours |= {f"F[{f},{g}]": economy.payments[r, f, g] * v["factor_use"][r, f, g] for f in data.factors}
        ours[f"Q[{g}]"] = economy.absorption[r, g] * v["absorption"][r, g]
        ours[f"py[{g}]"] = v["bundle_price"][r, g, "new", "value_added"]
    assert ours == pytest.approx({name: case["recomputed"]["no_tariffs"][name] for name in ours}, abs=1e-6)


@pytest.mark.parametrize("name", ["sam_japan_2005.csv", "sam_kenya_2019_ifpri.csv"])
def test_a_real_country_runs_over_time(shared, name):
    data = load_database(shared(f"published/{name}"), balance=True)
    economy, growth = calibrate(data), growth_of(data, [data.base_year, data.base_year + 3])
    baseline = run_baseline(economy, Closure(), growth)
    free = run_scenario(economy, Closure(), growth, FREE_TRADE, baseline)
    assert check_residuals(economy, Closure()).passed
    assert check_walras(economy, free).passed
    assert check_balances(economy, baseline + free).passed
    before, after = (indicators(economy, run[-1]) for run in (baseline, free))
    (r,) = data.regions
    assert after["tariff_revenue", r, "total"] == 0 < before["tariff_revenue", r, "total"]
    assert before["capital_stock", r, "total"] == pytest.approx(data.capital_stock[0] * 1.02**3)
    assert after["imports", r, "total"] > before["imports", r, "total"]
