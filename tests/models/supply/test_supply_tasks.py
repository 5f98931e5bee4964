from dataclasses import replace

import pytest

from capri_models.capri.data.synthetic import REGION_COUNTS
from capri_models.capri.sets import COUNTRIES, GROUPS
from capri_models.capri.solving import solver
from capri_models.capri.young_animals.coefficients import DEFAULT_FILE
from capri_workbench.results import Cube, list_symbols, read_cube, write_gdx
from capri_workbench.task import InputError


def contents(outcomes):
    return [path.read_bytes() for outcome in outcomes for path in outcome.files.values()]


def edit_symbol(path, name, change):
    cubes = {symbol.name: read_cube(path, symbol.name) for symbol in list_symbols(path)}
    cubes[name] = Cube.from_records(name, cubes[name].domains, cubes[name].to_dict() | change)
    write_gdx(path, cubes.values())


def test_the_definition_and_the_code_know_the_same_sets(capri_definition):
    controls = capri_definition.task("Run scenario without market model").controls
    assert sorted(controls["countries"].options.items.codes) == list(COUNTRIES)
    assert list(controls["countries"].options.otherwise) == list(REGION_COUNTS)
    assert controls["extra_changes"].rows.items.codes == list(GROUPS)
    assert controls["solver"].options.items.codes == list(solver.BACKENDS)


def test_results_have_capris_names_and_say_that_they_are_synthetic(bench):
    outcomes = bench.chain()
    results = bench.folder / "results"
    assert {path.relative_to(results).as_posix() for path in results.rglob("*.gdx")} >= {
        "capreg/res_17NO.gdx",
        "baseline/pmppar_21717NO.gdx",
        "capmod/res_2_1717baseline_calNO.gdx",
        "capmod/res_2_1717cereal_prices_up.gdx",
    }
    for path in bench.folder.rglob("*.gdx"):
        assert all(read_cube(path, s.name).description.startswith("SYNTHETIC") for s in list_symbols(path))
    for outcome in outcomes:
        assert "Synthetic data: these are not observations." in outcome.notes
        assert outcome.progress[-1] == 1
    assert outcomes[2].records("result", "DATAOUT")["NO_SYN01", "", "SWHE", "LEVL", "2017"] > 0


def test_the_reference_scenario_is_the_baseline(bench):
    bench.database()
    before, after = bench.baseline().levels, bench.scenario(scenario="reference").levels
    assert {key: after[key] for key in before} == pytest.approx(before, rel=1e-9)


def test_dearer_cereals_take_land_from_other_crops(bench):
    _, baseline, scenario = bench.chain()
    before, after = baseline.levels, scenario.levels
    for region in {region for region, _ in before}:
        assert sum(after.get((region, c), 0) - before.get((region, c), 0) for c in GROUPS["CERE"]) > 1
        for unchanged in ("ARAB", "GRAS"):
            assert after[region, unchanged] == pytest.approx(before[region, unchanged])


def test_a_cut_in_area_premiums_comes_out_of_the_land_rent(bench):
    bench.database()
    before = bench.baseline(rent_share="1").records("result", "DATAOUT")
    (bench.folder / "scenarios/cut.yaml").write_text("changes: {activity: crops, premium: -30}")
    after = bench.scenario(scenario="cut").records("result", "DATAOUT")
    rent, premium = ("NO_SYN01", "", "ARAB", "RENT", "2017"), ("NO_SYN01", "", "SWHE", "PRME", "2017")
    assert before[rent] - after[rent] == pytest.approx(0.3 * before[premium])
    assert bench.baseline().records("result", "DATAOUT")[rent] == pytest.approx(before[rent] / 2)


def test_later_rows_win_and_the_table_counts_only_when_it_is_on(bench):
    base = bench.chain()[1].records("result", "DATAOUT")
    (bench.folder / "scenarios/mine").mkdir()
    rows = "changes:\n- {activity: crops, price: 20, premium: -50}\n- {region: NO_SYN02, price: -10}\n"
    (bench.folder / "scenarios/mine/a.yaml").write_text(rows)
    typed = {"scenario": "mine/a", "result_type": "_x", "extra_changes": "0,10" + ",0" * 20}
    for flag, extra in (("OFF", 1), ("ON", 1.1)):
        outcome = bench.scenario(use_extra_changes=flag, **typed)
        result = outcome.records("result", "DATAOUT")
        cells = [("NO_SYN01", "PRIC"), ("NO_SYN02", "PRIC"), ("NO_SYN02", "PRME")]
        keys = [(region, "", "SWHE", row, "2017") for region, row in cells]
        assert [result[key] / base[key] for key in keys] == pytest.approx([1.2 * extra, 0.9 * extra, 0.5])
    assert outcome.files["result"].name == "res_2_1717mine_a_x.gdx"


@pytest.mark.parametrize("name", ["HiGHS", "PIQP"])
def test_a_repeat_is_identical_whatever_the_threads_and_earlier_jobs(bench, name):
    bench.chain()
    first = bench.chain(solver=name, override_results_out="first", override_restart_out="first")
    bench.chain(countries="AT", solver="PIQP", random_restart="ON", override_restart_out="other")
    again = replace(bench, threads=8).chain(
        solver=name, override_results_out="again", override_restart_out="again"
    )
    assert contents(again) == contents(first)


def test_start_values_reach_the_calibrations_solver(bench, monkeypatch):
    bench.database()
    starts, solve = [], solver.Solver.solve
    monkeypatch.setattr(solver.Solver, "solve", lambda *call: starts.extend(call[2]) or solve(*call))
    stored = bench.baseline().records("start", "p_start").values()
    assert set(starts) == {0}
    starts.clear()
    bench.baseline(override_restart_out="warm")
    assert sorted(starts) == sorted(stored)
    starts.clear()
    bench.baseline(random_restart="ON")
    assert not set(starts) & set(stored)


def test_the_whole_chain_solves_through_pyomo(bench):
    direct = bench.chain()[2].records("result", "DATAOUT")
    stated = bench.chain(solver="Pyomo", override_restart_in="empty")[2].records("result", "DATAOUT")
    assert stated == pytest.approx(direct, rel=1e-7)


@pytest.mark.parametrize("name", solver.BACKENDS)
def test_a_region_without_an_optimum_fails_the_job(bench, name):
    bench.database()
    parameters = bench.baseline().files["parameters"]
    edit_symbol(parameters, "p_pmpQuadTechn", {("NO_SYN02", "PIGF"): 0.0})
    edit_symbol(parameters, "p_pmpCnst", {("NO_SYN02", "PIGF"): -1000.0})
    assert bench.scenario(solver=name).infeasible == ["NO_SYN02 in 2017"]


def test_the_calibration_notices_a_solver_that_misses(bench, monkeypatch):
    bench.database()
    solve = solver.Solver.solve
    monkeypatch.setattr(
        solver.Solver, "solve", lambda *call: (s := solve(*call))._replace(values=s.values + 2e-6)
    )
    assert len(bench.baseline().infeasible) == REGION_COUNTS["NO"]


def test_a_special_value_in_an_input_is_refused(bench):
    edit_symbol(
        bench.database().files["database"], "DATA2", {("NO_SYN01", "SWHE", "PRIC", "2017"): float("nan")}
    )
    with pytest.raises(
        InputError, match=r"res_17NO.gdx: DATA2\(NO_SYN01, SWHE, PRIC, 2017\) is not a finite"
    ):
        bench.baseline()


def test_a_quota_caps_the_output_and_earns_a_rent(bench):
    before = bench.chain()[1].records("result", "DATAOUT")
    (bench.folder / "scenarios/quota.yaml").write_text("changes: {activity: DCOW, quota: -10}")
    after = bench.scenario(scenario="quota").records("result", "DATAOUT")
    milk = [sum(r["NO", "", cows, "GROF", "2017"] for cows in GROUPS["DCOW"]) for r in (before, after)]
    assert milk[1] == pytest.approx(0.9 * milk[0])
    rent = ("NO_SYN01", "", "Q_MILK", "RENT", "2017")
    assert after[rent] > before[rent] > 0


def test_own_young_animal_coefficients_replace_the_defaults(bench):
    bench.chain()
    path = bench.folder / "young.csv"
    path.write_text(DEFAULT_FILE.read_text().replace("PRICE,150", "PRICE,200"))
    result = bench.scenario(scenario="reference", supply_young_animals="young.csv").records(
        "result", "DATAOUT"
    )
    assert result["NO_SYN01", "", "YCAM", "PRIC", "2017"] == pytest.approx(200)
    path.write_text(DEFAULT_FILE.read_text().replace("SOWS", "SAWS"))
    with pytest.raises(InputError, match=r'young.csv:\d+: "SAWS" is no animal activity'):
        bench.scenario(supply_young_animals="young.csv")


def test_carbon_accounting_takes_another_result_as_its_reference(bench):
    bench.chain()
    total, change = (("ALL", "", "GHG", row, "2017") for row in ("TOTAL", "CHANGE"))
    (bench.folder / "scenarios/tax.yaml").write_text("carbon_price: 50")
    taxed = bench.scenario(scenario="tax").records("result", "DATAOUT")
    typed = {"supply_other_reference": "ON", "supply_reference": "res_2_1717tax", "result_type": "_abated"}
    abated = bench.scenario(scenario="tax", supply_abatement="ON", **typed).records("result", "DATAOUT")
    assert taxed[change] < 0
    assert abated[change] == pytest.approx(abated[total] - taxed[total])
    assert abated[change] < 0


def test_a_later_year_needs_its_projection(bench):
    bench.database()
    with pytest.raises(InputError, match=r'trends_1730.gdx.*"Generate trend projection" for 2030'):
        bench.baseline(simulation_years="2030")
