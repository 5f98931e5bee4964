"""The model's tasks in this process, on a tiny world."""

import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from capri_models.landuse.data.writing import write_tables
from capri_models.landuse.recursion import solve_periods
from capri_models.landuse.results.iamc_files import write_iamc
from capri_models.landuse.results.symbols import read_solutions, solution_cubes
from capri_models.landuse.solution import Solution
from capri_models.landuse.synthetic import synthetic_world
from capri_models.landuse.tasks import data, projecting
from capri_models.landuse.world import World
from capri_workbench import api
from capri_workbench.results import Cube, list_symbols, read_cube, write_gdx
from capri_workbench.shipped import shipped
from capri_workbench.task import Context, Folders, InputError

ROOT = Path(__file__).parents[3]
SCENARIOS = sorted(path.stem for path in shipped("resources/models/landuse/scenarios").glob("*.yaml"))
REGION = "synthetic_01"


@pytest.fixture(scope="module")
def solved(module_bench):
    bench = module_bench.of_model("landuse", synthetic_regions="2", synthetic_units="4", period_length="20")
    jobs = [bench.run(task) for task in ("Build land-use data", "Calibrate base year", "Run baseline")]
    for job in jobs + [bench.run("Run scenario", scenario=name) for name in SCENARIOS]:
        assert job.infeasible == []
        assert job.notes == ["Synthetic data: these are not observations."]
    return bench


@pytest.fixture
def copy(solved, tmp_path):
    return replace(solved, folder=shutil.copytree(solved.folder, tmp_path / "copy"))


def result(bench, name):
    return bench.folder / "results/landuse" / f"{'scenarios/' * (name in SCENARIOS)}{name}.gdx"


def records(bench, name, symbol):
    return read_cube(result(bench, name), symbol).to_dict()


def failed_checks(bench, **typed):
    notes = bench.run("Check results", **typed).notes
    return [note.split(". ")[0].removeprefix("FAILED: ") for note in notes if note.startswith("FAILED")]


@pytest.mark.parametrize(
    ("name", "symbol", "key", "sign"),
    [
        ("carbon_price", "p_emissions", ("World", "Total"), -1),
        ("bioenergy_target", "p_balance", ("World", "bioheat", "production"), 1),
        ("diet_shift", "p_balance", ("World", "beef", "demand"), -1),
        ("trade_liberalisation", "p_balance", ("World", "beef", "exports"), 1),
        ("forest_protection", "p_emissions", ("World", "deforestation"), -1),
    ],
)
def test_each_shipped_scenario_moves_what_it_aims_at(solved, name, symbol, key, sign):
    baseline, scenario = records(solved, "baseline", symbol), records(solved, name, symbol)
    assert sign * (scenario.get((*key, "2050"), 0) / baseline[*key, "2050"] - 1) > 0.01
    assert scenario.get((*key, "2000")) == baseline.get((*key, "2000"))


def test_going_on_from_the_baselines_restart_equals_a_run_from_the_start(copy, monkeypatch):
    runs = []

    def watched(*arguments):
        runs.append(arguments)
        return solve_periods(*arguments)

    monkeypatch.setattr(projecting, "solve_periods", watched)
    copy.run("Run scenario", scenario="diet_shift")
    world, calibration, years, scenario, options, *_ = runs[0]
    assert years == [2040, 2050] and set(years) <= set(options.starts)
    whole = solve_periods(world, calibration, [2000, 2020, 2040, 2050], scenario)
    for stored, direct in zip(read_solutions(result(copy, "diet_shift"), world), whole, strict=True):
        assert stored.objective == pytest.approx(direct.objective, rel=1e-9)
        assert stored.values["land"] == pytest.approx(direct.values["land"], rel=1e-6)


def test_a_restart_keeps_labels_that_differ_only_in_case(tmp_path):
    world = World(2000, {"regions": {("NO",): {}}, "products": {("RICE",): {}}})
    values = {"price": {("NO", "RICE"): 2.0}, "emissions": {("NO", "rice"): 3.0}}
    write_gdx(tmp_path / "r.gdx", solution_cubes(world, [Solution(year=2010, values=values)]))
    (restored,) = read_solutions(tmp_path / "r.gdx", world)
    assert {name: own for name, own in restored.values.items() if own} == values


def test_a_stage_refuses_a_restart_from_other_data(copy):
    copy.run("Build land-use data", synthetic_seed="1")
    with pytest.raises(InputError, match=r'data\.gdx has changed .* Run "Calibrate base year" again'):
        copy.run("Run baseline")
    copy.run("Calibrate base year")
    with pytest.raises(InputError, match='Run "Run baseline" again'):
        copy.run("Run scenario")


def test_damaged_start_values_are_left_aside(copy):
    (copy.folder / "restart/landuse/baseline.npz").write_bytes(b"PK\x03\x04 cut off")
    assert "cannot be read" in copy.run("Run baseline", last_year="2010").notes[-1]


def test_an_infeasible_scenario_names_the_conflict_and_writes_nothing(copy):
    (copy.folder / "scenarios/greedy.yaml").write_text(f"bioenergy_target:\n  {REGION}: {{2040: 9000000}}")
    job = copy.run("Run scenario", scenario="greedy")
    (where,) = job.infeasible
    assert where.startswith("2040, where these constraints conflict:")
    assert f"BIOEN_SCEN_EQU[{REGION}]" in where
    assert not list(copy.folder.glob("res*/**/*greedy*"))


def test_a_bioenergy_target_without_that_sector_is_left_out_with_a_note(copy, monkeypatch):
    world = synthetic_world(2, 4)
    products = {key: row | {"kind": "wood"} for key, row in world["products"].items()}
    without = replace(world, tables={**world.tables, "products": products})
    monkeypatch.setattr(projecting, "load_world", lambda context: without)
    left_out, idle = copy.run("Run scenario", scenario="bioenergy_target").notes
    assert "left out" in left_out and "does nothing up to 2050" in idle
    assert records(copy, "bioenergy_target", "v_land") == records(copy, "baseline", "v_land")


def test_periods_end_in_round_years():
    assert projecting.period_years(2017, 2035, 10) == [2017, 2020, 2030, 2035]
    with pytest.raises(InputError, match="before 2017"):
        projecting.period_years(2017, 2010, 10)


def test_a_data_folder_with_tables_is_read_and_an_empty_one_means_synthetic(copy):
    copy.dat = copy.folder / "mine"
    copy.dat.mkdir()
    assert "Synthetic" in copy.run("Build land-use data").notes[0]
    write_tables(replace(synthetic_world(1, 2), synthetic=False), lambda name: copy.dat / name)
    job = copy.run("Build land-use data")
    assert job.notes == []
    assert not any("SYNTHETIC" in symbol.description for symbol in list_symbols(job.files["data"]))


def test_the_users_changed_tables_are_not_overwritten(solved, tmp_path):
    def write(overwrite):
        folders = Folders(**dict.fromkeys(Folders.__annotations__, tmp_path))
        values = {"tables_folder": "tables", "overwrite": overwrite}
        context = Context(values=values, folders=folders, _reads={"data": [result(solved, "data")]})
        data.write_input_tables(context)
        context._commit()

    write(False)
    write(False)
    (tmp_path / "tables/crops.csv").write_text("mine")
    with pytest.raises(InputError, match="exists, with other content"):
        write(False)
    assert (tmp_path / "tables/crops.csv").read_text() == "mine"
    write(True)
    assert "wheat" in (tmp_path / "tables/crops.csv").read_text()


def test_all_shipped_runs_pass_the_checks(solved):
    notes = solved.run("Check results", scenarios=",".join(SCENARIOS)).notes[1:]
    assert [note for note in notes if not note.startswith("Passed")] == []
    assert len(notes) == 3 + 3 * (1 + len(SCENARIOS)) + 1


def spoil(path, symbol, labels, factor):
    cubes = {info.name: read_cube(path, info.name) for info in list_symbols(path)}
    changed = {k: v * factor if set(labels) <= set(k) else v for k, v in cubes[symbol].to_dict().items()}
    cubes[symbol] = Cube.from_records(symbol, cubes[symbol].domains, changed)
    write_gdx(path, cubes.values())


@pytest.mark.parametrize(
    ("name", "symbol", "labels", "factor", "check"),
    [
        ("carbon_price", "v_land", ["cropland", "2050"], 1.0001, "land balances"),
        ("carbon_price", "v_demand", ["milk", "2020"], 0.9999, "product balances"),
        ("carbon_price", "v_price", [REGION, "wheat"], 1.5, "price gaps within the cost of trade"),
        ("carbon_price", "v_emissions", ["2020"], 5, "a carbon price does not raise priced emissions"),
        ("calibration", "v_herd", ["pigs"], 1.002, "areas and herds within the forcing band"),
        ("calibration", "v_price", ["pork"], 1.02, "prices within one step"),
        ("calibration", "p_cost_crop_area", ["wheat"], 0.5, "observed areas and herds are optimal"),
    ],
)
def test_each_check_fails_on_a_spoilt_result(copy, name, symbol, labels, factor, check):
    spoil(result(copy, name), symbol, labels, factor)
    chosen = name if name in SCENARIOS else ""
    assert failed_checks(copy, scenarios=chosen, with_baseline="OFF") == [f"{name}: {check}"]


def test_every_named_view_has_numbers_with_units(solved):
    def opened(*names):
        return api.open_results([result(solved, name) for name in names], definition="landuse")

    for title, view in solved.definition.views.items():
        is_calibration = view["symbol"] == "p_calibration"
        results = opened("calibration") if is_calibration else opened("baseline", "carbon_price")
        layout = {key: view[key] for key in ("rows", "columns", "filters") if key in view}
        table = results.table(view["symbol"], **layout)
        assert table.attrs["synthetic"] and table.notna().any(axis=None), title
        assert table.attrs["unit"] or is_calibration, title
        if is_calibration:
            assert list(table.columns) == ["observed", "free", "calibrated"]
            assert not table["free"].equals(table["observed"])


@pytest.fixture(scope="module")
def exported(solved):
    return solved.run("Export IAMC table", scenarios="carbon_price").files


def test_the_export_has_the_results_in_the_standard_units(solved, exported):
    with open(exported["csv"], encoding="utf-8-sig", newline="") as file:
        rows = {(r["Scenario"], r["Region"], r["Variable"], r["Unit"]): r for r in csv.DictReader(file)}

    def value(variable, unit, year="2050"):
        return float(rows["carbon_price", REGION, variable, unit][year])

    def stored(symbol, *labels, year="2050"):
        return records(solved, "carbon_price", symbol).get((*labels, year), 0)

    forest = sum(stored("p_landCover", REGION, f"{kind}_forest") for kind in ("managed", "unmanaged"))
    net_exports = stored("v_trade", REGION, "synthetic_02", "milk") - stored(
        "v_trade", "synthetic_02", REGION, "milk"
    )
    expected = {
        ("Land Cover|Forest", "million ha"): forest / 1000,
        ("Emissions|Kyoto Gases|AFOLU", "Mt CO2-equiv/yr"): stored("p_emissions", REGION, "Total") / 1000,
        ("Agricultural Production|Crops|Wheat", "million t DM/yr"): (
            stored("v_production", REGION, "wheat") * 0.87 / 1000
        ),
        ("Trade|Agriculture|Livestock|Milk", "million t DM/yr"): net_exports * 0.13 / 1000,
        ("Price|Agriculture|Food Products|Crops|Wheat [Index]", "Index (2020 = 1)"): (
            stored("v_price", REGION, "wheat") / stored("v_price", REGION, "wheat", year="2020")
        ),
        ("Price|Carbon", "USD/t CO2"): 100,
    }
    assert {key: value(*key) for key in expected} == pytest.approx(expected)
    assert value("Price|Carbon", "USD/t CO2", "2040") == 70


def test_a_name_in_the_export_is_never_a_formula(tmp_path):
    runs = {"=1+1": {("north", "Land Cover", "million ha"): {2000: -1.0}}}
    write_iamc(tmp_path / "t.csv", tmp_path / "t.xlsx", runs, synthetic=False)
    assert ",'=1+1,north,Land Cover,million ha,-1.0" in (tmp_path / "t.csv").read_text("utf-8")
    assert openpyxl.load_workbook(tmp_path / "t.xlsx")["data"]["B2"].data_type == "s"


def test_pyam_loads_the_export_and_finds_that_it_adds_up(exported, tmp_path):
    environment = Path(os.environ.get("CAPRI_PYAM", ROOT / ".venv/pyam"))
    python = environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        pytest.skip(f"pyam's environment {environment} is absent; packaging/run_tests.py prepares it")
    lines = exported["csv"].read_text("utf-8").splitlines()
    lines = [
        lines[0],
        *(
            line
            for line in lines
            if f"baseline,{REGION},Land Cover|Pasture" not in line and ",Land Cover" in line
        ),
    ]
    (tmp_path / "spoilt.csv").write_text("\n".join(lines), "utf-8")
    files = exported["csv"], exported["workbook"], tmp_path / "spoilt.csv"
    command = [python, "-I", Path(__file__).with_name("check_with_pyam.py"), *files]
    done = subprocess.run(command, capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    text, workbook, spoilt = json.loads(done.stdout)
    for found in (text, workbook):
        assert found["model"] == ["CAPRI Workbench land use (synthetic data)"]
        assert found["scenario"] == ["baseline", "carbon_price"]
        assert found["region"] == ["World", REGION, "synthetic_02"]
        assert found["year"] == [2000, 2020, 2040, 2050]
        assert {"Land Cover", "Agricultural Demand", "Emissions|Kyoto Gases|AFOLU"} <= set(found["totals"])
        assert found["wrong_totals"] == found["wrong_worlds"] == []
    assert text["values"] == workbook["values"]
    assert list(workbook["meta"].values()) == ["synthetic"]
    assert (spoilt["wrong_totals"], spoilt["wrong_worlds"]) == (["Land Cover"], ["Land Cover|Pasture"])
