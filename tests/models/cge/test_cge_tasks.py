"""The model's tasks in this process, on a tiny world and on the published matrices."""

import csv
import re
import shutil
from collections import Counter
from dataclasses import replace
from functools import cache, partial

import pytest

from capri_models.cge.data.synthetic import synthetic_database
from capri_models.cge.reporting import INDICATORS
from capri_models.cge.results.assumptions import assumptions_cube, read_assumptions
from capri_models.cge.specification import Closure
from capri_models.cge.tasks.data import write_input_tables
from capri_workbench import api
from capri_workbench.results import Cube, list_symbols, read_cube, write_gdx
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.shipped import shipped
from capri_workbench.task import Context, Folders, InputError

SCENARIOS = sorted(path.stem for path in shipped("resources/models/cge/scenarios").glob("*.yaml"))
SYNTHETIC = "Synthetic data: these are not observations."
REGION = "synthetic1"


@pytest.fixture(scope="module")
def solved(module_bench):
    bench = module_bench.of_model("cge", synthetic_regions="2", synthetic_sectors="2", last_year="2030")
    tasks = ("Build database", "Calibrate model", "Run baseline", "Run comparative statics")
    for job in [*map(bench.run, tasks), *(bench.run("Run scenario", scenario=name) for name in SCENARIOS)]:
        assert job.infeasible == [] and job.notes[0] == SYNTHETIC
    return bench


@pytest.fixture
def copy(solved, tmp_path):
    return replace(solved, folder=shutil.copytree(solved.folder, tmp_path / "copy"))


def result(bench, name):
    return bench.folder / "results/cge" / ("scenarios" * (name in SCENARIOS)) / f"{name}.gdx"


def cube(bench, name):
    return read_cube(result(bench, name), "p_cube").to_dict()


def rows(path):
    with open(path, encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def verdicts(job):
    return [note.partition(":")[0] for note in job.notes if note.startswith(("Passed", "FAILED"))]


def test_the_baseline_grows_as_the_data_says(solved):
    world, baseline = synthetic_database(2, 2, 0), cube(solved, "baseline")
    for region, (expected,) in zip(world.regions, world.gdp_path([2030]) * world.gdp[:, None], strict=True):
        assert baseline["gdp_real", region, "total", "2030"] == pytest.approx(expected, rel=1e-9)


def test_each_shipped_scenario_reaches_what_its_file_says(solved):
    def world(name, indicator, year="2030"):
        return cube(solved, name).get((indicator, "World", "total", year), 0)

    assert world("no_shock", "ev") == 0
    assert world("tariff_removal", "tariff_revenue") == 0 < world("baseline", "tariff_revenue")
    assert world("tariff_removal", "exports") > 1.005 * world("baseline", "exports")
    assert cube(solved, "carbon_tax")["carbon_price", REGION, "total", "2030"] == pytest.approx(
        10 + 50 * 9 / 14
    )
    assert 0.7 < world("carbon_tax", "emissions") / world("baseline", "emissions") < 0.98
    cap = (1 - 0.2 * 9 / 14) * world("baseline", "emissions", "2020")
    assert world("emissions_cap", "emissions") == pytest.approx(cap)
    assert world("productivity_shock", "ev") > 0.04 * world("baseline", "consumption")


def test_the_csv_files_hold_the_cube_and_a_balanced_matrix_for_each_year(solved):
    folder = result(solved, "policy_mix").parent
    listed = rows(folder / "policy_mix_cube.csv")
    assert {row["data"] for row in listed} == {"synthetic"}
    keys = ("indicator", "region", "item", "year")
    own = {tuple(map(row.get, keys)): float(row["value"]) for row in listed if not row["partner"]}
    assert own == cube(solved, "policy_mix")
    gaps = Counter()
    for cell in rows(folder / "policy_mix_sam.csv"):
        gaps[cell["year"], cell["region"], cell["row"]] += float(cell["value"])
        gaps[cell["year"], cell["region"], cell["column"]] -= float(cell["value"])
    assert {year for year, *_ in gaps} == {"2020", "2025", "2030"}
    assert max(map(abs, gaps.values())) < 1e-6


def test_every_symbol_says_that_it_is_synthetic(solved):
    for path in solved.folder.glob("res*/cge/**/*.gdx"):
        for symbol in list_symbols(path):
            assert read_cube(path, symbol.name).description.startswith("SYNTHETIC"), (path, symbol.name)


def test_every_named_view_has_numbers(solved):
    opened = cache(partial(api.open_results, definition="cge"))
    indicators = {key[0] for key in cube(solved, "policy_mix")}
    assert indicators == INDICATORS.keys() <= solved.definition.labels.keys()
    for title, view in solved.definition.views.items():
        file = result(solved, "calibration" if view["symbol"] == "p_parameters" else "policy_mix")
        layout = {key: view[key] for key in ("rows", "columns", "filters") if key in view}
        table = opened(file).table(view["symbol"], **layout)
        assert table.notna().any(axis=None), title
        assert set(view.get("filters", {}).get("indicator", ())) <= indicators


def test_the_explorer_opens_a_symbol_with_a_view_and_not_the_larger_solution(
    solved, open_window, qtbot, tmp_path
):
    window = open_window(create_workspace(tmp_path, "cge"))
    window.explorer.trigger()
    explorer = window.companions.explorer
    explorer.open_files([result(solved, "baseline")])
    qtbot.waitUntil(lambda: explorer.exploration.table is not None, timeout=60_000)
    assert explorer.exploration.view.symbol in ("p_cube", "p_sam")


def test_the_saved_baseline_as_start_solves_no_shock_at_once(copy, capsys):
    copy.run("Run scenario", scenario="no_shock", from_baseline="ON", override_restart_in="none")
    assert capsys.readouterr().out.count(": 0 iterations") == 3


def test_a_scenario_takes_the_baselines_closure(copy):
    copy.run("Run baseline", fiscal="fixed_spending", energy_efficiency="3", override_restart_in="none")
    copy.run("Run scenario", scenario="no_shock")
    assert cube(copy, "baseline") != pytest.approx(cube(copy, "policy_mix"))
    again = {key: value for key, value in cube(copy, "no_shock").items() if key in cube(copy, "baseline")}
    assert again == pytest.approx(cube(copy, "baseline"), abs=1e-7)


def test_the_log_says_that_a_large_shock_was_reached_in_steps(copy, capsys):
    (copy.folder / "scenarios/large.yaml").write_text("tariff_rate: 1000")
    assert copy.run("Run comparative statics", scenario="large").tracked
    assert re.search(r"reached in \d+ steps", capsys.readouterr().out)


def test_a_closure_comes_back_from_its_file(tmp_path):
    fix = (f"trade[{'x' * 50},a b,a b]", *(f"v{n}" for n in range(11)))
    closure = Closure(numeraire="wage", fix=fix, free=("price[Wage]",))
    write_gdx(tmp_path / "a.gdx", [assumptions_cube(synthetic_database(1, 2, 0), closure, 0.02)])
    assert read_assumptions(tmp_path / "a.gdx") == (replace(closure, free=("price[wage]",)), 0.02)


def test_a_changed_database_asks_for_a_new_baseline_and_ignores_old_start_values(copy, capsys):
    copy.run("Build database", synthetic_seed="1")
    with pytest.raises(InputError, match='Run "Run baseline" again'):
        copy.run("Run scenario")
    copy.run("Run baseline", last_year="2021")
    assert "made from other data" in capsys.readouterr().out


def test_the_checks_of_stored_runs_fail_on_a_changed_result(copy):
    chosen = {"scenarios": "emissions_cap", "statics": "tariff_removal"}
    assert verdicts(copy.run("Check balances", **chosen)) == ["Passed"] * 3
    path = result(copy, "baseline")
    cubes = {symbol.name: read_cube(path, symbol.name) for symbol in list_symbols(path)}
    old = cubes["variables"]
    moved = {
        key: value + 0.01 * (key[0] in ("household_saving", "output")) for key, value in old.to_dict().items()
    }
    write_gdx(path, (cubes | {"variables": Cube.from_records(old.name, old.domains, moved)}).values())
    for task in ("Check balances", "Check Walras's law"):
        assert verdicts(copy.run(task, **chosen)) == ["FAILED", "Passed", "Passed"]
    assert verdicts(copy.run("Check no-shock run")) == ["FAILED"]
    with pytest.raises(InputError, match="nothing to check"):
        copy.run("Check balances", with_baseline="OFF")


def test_the_written_tables_serve_as_a_data_folder_and_are_not_overwritten(copy):
    def write():
        folders = Folders(**dict.fromkeys(Folders.__annotations__, copy.folder))
        values = {"tables_folder": "mine", "overwrite": False}
        context = Context(values=values, folders=folders, _reads={"data": [result(copy, "data")]})
        write_input_tables(context)
        context._commit()

    write()
    copy.dat = copy.folder / "mine"
    (copy.dat / "about.csv").write_text("base_year,synthetic\n2011,no\n")
    with pytest.raises(InputError, match="exists, with other content"):
        write()
    before = read_cube(result(copy, "statics/tariff_removal"), "p_cube").to_dict()
    copy.run("Build database")
    job = copy.run("Run comparative statics")
    assert job.notes == [] and job.records("result", "p_cube") == pytest.approx(before)


def test_aggregation_keeps_the_worlds_gdp(copy):
    (copy.folder / "map.csv").write_text(
        "set;member;aggregate\nregion;synthetic1;all\nregion;synthetic2;all\n"
    )
    before = cube(copy, "baseline")["gdp_nominal", "World", "total", "2020"]
    copy.run("Build database", mapping_file="map.csv")
    job = copy.run("Run comparative statics")
    assert job.records("result", "p_cube")["gdp_nominal", "all", "total", "base"] == pytest.approx(before)
    assert job.notes == [SYNTHETIC]


def test_japan_runs_as_published(copy, shared):
    assert (
        SYNTHETIC
        not in copy.run(
            "Build database", matrix_file=str(shared("published/sam_japan_2005.csv")), base_year="2005"
        ).notes
    )
    records = copy.run("Run comparative statics").records("result", "p_cube")
    totals = {(name, period): value for (name, _, item, period), value in records.items() if item == "total"}
    assert totals["gdp_nominal", "base"] == pytest.approx(510_648.154)
    assert totals["imports", "shock"] > totals["imports", "base"]
    assert ("tariff_revenue", "shock") not in totals
    baseline = copy.run("Run baseline", last_year="2010").records("result", "p_cube")
    assert {key[-1] for key in baseline} == {"2005", "2010"}
    assert "left out" in copy.run("Run scenario", scenario="policy_mix").notes[0]


def test_kenya_names_its_accounts_and_runs_once_balanced(copy, shared):
    published = str(shared("published/sam_kenya_2019_ifpri.csv"))
    with pytest.raises(InputError, match="75"):
        copy.run("Build database", matrix_file=published)
    changes = rows(copy.run("Build database", matrix_file=published, balance="ON").files["changes"])
    assert 0 < max(abs(float(row["after"]) - float(row["before"])) for row in changes) < 5
    records = copy.run("Run comparative statics", scenario="productivity_shock").records("result", "p_cube")
    gdp = [value for (name, *_), value in records.items() if name == "gdp_real"]
    assert gdp[1] / gdp[0] == pytest.approx(1.05, abs=0.005)
    assert verdicts(copy.run("Check balances", with_baseline="OFF", statics="productivity_shock")) == [
        "Passed"
    ]
