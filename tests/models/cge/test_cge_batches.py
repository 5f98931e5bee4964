"""The shipped batch files and the study, with real child processes on a tiny world."""

import csv
import json
import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.results import read_cube
from capri_workbench.settings.new_workspace import create_workspace

BATCH = r"""
MACRO = regions 2
MACRO = sectors 2
MACRO = periodLength 10
MACRO = variants rnd1\solver2
include = stability_test.txt
include = supported_features.txt

task = Run study
  Study = policy_mix
execute = gamsrun

batchname = faulty
task = Build database
  Matrix file = lopsided.csv
  Override results_out: = lopsided
execute = gamsrun
task = Run comparative statics
  Scenario description = carbon_tax
  Also free = saving_rate
execute = gamsrun
task = Count equations
  Also fix = cpi[synthetic1]; gdp_real
execute = gamsrun
task = Run scenario
  Scenario description = impossible
execute = gamsrun
"""
FAULTY = 4
LOPSIDED = """,goods,labour,household,investment
goods,,,7,2
labour,10,,,
household,,10,,
investment,,,2,
"""


@pytest.fixture(scope="module")
def run(capri, tmp_path_factory):
    """One batch, so that one worker serves all its parts."""
    folder = create_workspace(tmp_path_factory.mktemp("cge"), "cge").folder
    study = folder / "studies/policy_mix.yaml"
    study.write_text(study.read_text().replace("draws: 30", "draws: 6"))
    (folder / "lopsided.csv").write_text(LOPSIDED)
    (folder / "scenarios/impossible.yaml").write_text("productivity: -90")
    (folder / "batchfiles/all.txt").write_text(BATCH)
    done = capri("batch", "batchfiles/all.txt", "--jobs", 1, "--json", cwd=folder)
    told = json.loads(done.stdout)
    assert told["jobs"], done.stderr
    return folder / "output/results", told["jobs"], unescape(Path(told["report"]).read_text("utf-8"))


def test_every_task_and_scenario_runs(run):
    results, jobs, _ = run
    assert [job for job in jobs[:-FAULTY] if job["status"] != "ok"] == []
    workspace = create_workspace(results.parents[1], "cge")
    assert {task.name for task in workspace.definition.tasks if ".cge." in task.program} <= {
        job["task"] for job in jobs
    }
    scenarios = {path.stem for path in workspace.folder.glob("scenarios/*")} - {"impossible"}
    assert scenarios <= {path.stem for path in results.glob("cge/scenarios/*.gdx")}


def test_the_experiments_solve_in_different_ways_and_agree(run):
    results, jobs, _ = run
    logs = [Path(job["log"]).read_text("utf-8") for job in jobs if job["task"] == "Run baseline"]
    clean, restart1, rnd1, solver2, *_ = (sum(map(int, re.findall(r"(\d+) iterations", log))) for log in logs)
    assert restart1 == 0 < clean < min(rnd1, solver2)
    _, *comparisons = map(json.loads, (results / "stability/all_comparisons.txt").read_text().splitlines())
    assert {(c["task"], c["file2"].rpartition("_")[2]) for c in comparisons} == {
        (stage, experiment)
        for stage in ("data", "calibration", "baseline", "scenario")
        for experiment in ("clean", "rnd1", "solver2")
    }
    assert all(c["synthetic"] for c in comparisons)
    assert {c["symbol"] for c in comparisons if c["counts"][">0.001"]} <= {"variables"}
    for experiment in ("rnd1", "solver2"):
        first, second = (
            read_cube(results / f"cge/scenarios/policy_mix_{name}.gdx", "variables").to_dict()
            for name in ("restart1", experiment)
        )
        assert first != second == pytest.approx(first, rel=1e-9, abs=1e-10)


def test_the_shipped_batch_files_plan_all_six_experiments_without_a_fault(tmp_path):
    workspace = create_workspace(tmp_path, "cge")
    plans = {path.stem: plan_batch(workspace, path) for path in tmp_path.glob("batchfiles/*.txt")}
    assert [fault for plan in plans.values() for fault in plan.diagnostics] == []
    assert [job.task.name for job in plans["stability_test"].jobs].count("Run scenario") == 6


def test_the_study_finds_what_moves_emissions_and_welfare(run):
    with open(run[0] / "studies/policy_mix/results.csv", encoding="utf-8-sig") as file:
        draws = list(csv.DictReader(file))
    assert [draw["status"] for draw in draws] == ["ok"] * 6
    factors = [[float(draw[n]) for n in ("tariffCut", "carbonTax", "productivity")] + [1] for draw in draws]
    outcomes = [[float(draw[name]) for name in ("exports", "emissions", "welfare")] for draw in draws]
    assert np.sign(np.linalg.lstsq(factors, outcomes, rcond=None)[0].diagonal()).tolist() == [1, -1, 1]


def test_a_failure_names_its_cause_and_writes_nothing(run):
    results, jobs, _ = run
    unbalanced, not_square, _, unsolved = failed = jobs[-FAULTY:]
    assert [job["status"] for job in failed] == ["failed"] * FAULTY
    assert "goods: -1" in unbalanced["reason"] and "household: +1" in unbalanced["reason"]
    assert "not square" in not_square["reason"] and "saving_rate[synthetic1]" in not_square["reason"]
    assert re.search(r"Infeasible in impossible.* 2030.*\w\[synthetic", unsolved["reason"])
    assert not any("Traceback" in Path(job["log"]).read_text("utf-8") for job in failed)
    for pattern in ("lopsided/**/*.*", "**/statics/carbon_tax*", "output/**/cge/**/impossible*"):
        assert list(results.parents[1].glob(pattern)) == []


def test_the_report_has_a_table_of_checks_with_the_failed_one_first(run):
    table = run[2].partition('id="checks"')[2].partition("</table>")[0]
    rows = re.findall(r">(passed|failed)</span><td>([^<]*)", table)
    assert rows[0] == ("failed", "Equations against variables")
    assert {name.split(" in ")[0] for verdict, name in rows[1:] if verdict == "passed"} == {
        "Equations against variables",
        "Residuals at the initial point",
        "Price homogeneity",
        "Walras's law",
        "Matrix and macro balances",
        "No shock gives the baseline",
    }
    assert f"{len(rows) - 1} passed, 1 failed" in table
    assert "zero_profit" in table and "price_level" in table and "…" not in table
