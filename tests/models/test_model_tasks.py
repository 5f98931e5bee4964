from dataclasses import replace

import pytest

from capri_models.capri.costs import LARGEST_EFFECT
from capri_models.capri.data.synthetic import REGION_COUNTS
from capri_models.capri.sets import COUNTRIES, GROUPS
from capri_models.capri.solving import solver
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
    assert {path.relative_to(results).as_posix() for path in results.rglob("*.gdx")} == {
        "capreg/res_17NO.gdx",
        "baseline/pmppar_21717NO.gdx",
        "capmod/res_2_1717baseline_calNO.gdx",
        "capmod/res_2_1717cereal_prices_upNO.gdx",
    }
    for path in bench.folder.rglob("*.gdx"):
        assert all(read_cube(path, s.name).description.startswith("SYNTHETIC") for s in list_symbols(path))
    for outcome in outcomes:
        assert "Synthetic data: these are not observations." in outcome.notes
        assert outcome.progress[-1] == 1
    assert outcomes[2].records("result", "DATAOUT")["NO_SYN01", "", "SWHE", "LEVL", "2017"] > 0


def test_the_reference_scenario_is_the_baseline(bench):
    bench.database()
    assert bench.baseline().levels == bench.scenario(scenario="reference").levels


def test_dearer_cereals_take_land_from_other_crops(bench):
    _, baseline, scenario = bench.chain()
    before, after = baseline.levels, scenario.levels
    for region in {region for region, _ in before}:
        assert sum(after.get((region, c), 0) - before.get((region, c), 0) for c in GROUPS["CERE"]) > 1
        for unchanged in ("ARAB", "GRAS", "PIGF"):
            assert after[region, unchanged] == pytest.approx(before[region, unchanged])


def test_a_cut_in_area_premiums_comes_out_of_the_land_rent(bench):
    bench.database()
    before = bench.baseline(rent_share="1").records("result", "DATAOUT")
    after = bench.scenario(scenario="premium_cut").records("result", "DATAOUT")
    rent, premium = ("NO_SYN01", "", "ARAB", "RENT", "2017"), ("NO_SYN01", "", "SWHE", "PRME", "2017")
    assert before[rent] - after[rent] == pytest.approx(0.3 * before[premium])
    assert bench.baseline().records("result", "DATAOUT")[rent] == pytest.approx(before[rent] / 2)


def test_later_rows_win_and_the_table_counts_only_when_it_is_on(bench):
    base = bench.chain()[1].records("result", "DATAOUT")
    (bench.folder / "scenarios/mine").mkdir()
    rows = "region,activity,price_pct,premium_pct\nall,crops,20,-50\nNO_SYN02,SWHE,-10,\n"
    (bench.folder / "scenarios/mine/a.csv").write_text(rows)
    typed = {"scenario": "mine/a", "result_type": "_x", "extra_changes": "0,10" + ",0" * 20}
    for flag, extra in (("OFF", 1), ("ON", 1.1)):
        outcome = bench.scenario(use_extra_changes=flag, **typed)
        result = outcome.records("result", "DATAOUT")
        cells = [("NO_SYN01", "PRIC"), ("NO_SYN02", "PRIC"), ("NO_SYN02", "PRME")]
        keys = [(region, "", "SWHE", row, "2017") for region, row in cells]
        assert [result[key] / base[key] for key in keys] == pytest.approx([1.2 * extra, 0.9 * extra, 0.5])
    assert outcome.files["result"].name == "res_2_1717mine_a_xNO.gdx"


@pytest.mark.parametrize("name", ["HiGHS", "PIQP"])
def test_a_repeat_is_identical_whatever_the_threads_and_earlier_jobs(bench, name):
    bench.chain()
    first = bench.chain(solver=name, override_results_out="first", override_restart_out="first")
    bench.chain(countries="AT", solver="PIQP", random_restart="ON")
    again = replace(bench, threads=8).chain(
        solver=name, override_results_out="again", override_restart_out="again"
    )
    assert contents(again) == contents(first)


def test_start_values_reach_the_solver_and_do_not_change_the_optimum(bench, monkeypatch):
    starts, solve = [], solver.Solver.solve
    monkeypatch.setattr(solver.Solver, "solve", lambda *call: starts.append(call[2].tolist()) or solve(*call))

    def run(**typed):
        starts.clear()
        outcomes = bench.chain(**typed)
        return outcomes, [value for start in starts for value in start]

    cold, cold_starts = run()
    stored, levels = [v for o in cold for v in o.records("start", "p_start").values()], cold[2].levels
    assert set(cold_starts) == {0}
    assert sorted(filter(None, run(override_restart_out="warm")[1])) == sorted(stored)
    assert set(run(override_restart_in="empty")[1]) == {0}
    disturbed, random_starts = run(random_restart="ON")
    assert set(random_starts) & set(stored) <= {-LARGEST_EFFECT, LARGEST_EFFECT}
    assert disturbed[2].levels == pytest.approx(levels, abs=1e-9)


def test_the_whole_chain_solves_through_pyomo(bench):
    direct = bench.chain()[2].records("result", "DATAOUT")
    stated = bench.chain(solver="Pyomo", override_restart_in="empty")[2].records("result", "DATAOUT")
    assert stated == pytest.approx(direct, rel=1e-9)


@pytest.mark.parametrize("name", solver.BACKENDS)
def test_a_region_without_an_optimum_fails_the_job(bench, name):
    bench.database()
    parameters = bench.baseline().files["parameters"]
    edit_symbol(parameters, "p_pmpQuadTechn", {("NO_SYN02", "PIGF"): 0.0})
    edit_symbol(parameters, "p_pmpCnst", {("NO_SYN02", "PIGF"): -1000.0})
    assert bench.scenario(solver=name).infeasible == ["NO_SYN02"]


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
