"""The shipped batch files and the study, with real child processes on a tiny world."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.settings.new_workspace import create_workspace


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture(scope="module")
def demo(capri, tmp_path_factory):
    """The study joins the demo's batch, so that one set of workers serves both."""
    folder = create_workspace(tmp_path_factory.mktemp("landuse"), "landuse").folder
    batch = folder / "batchfiles/stability_test.txt"
    tiny = "MACRO = regions 2\nMACRO = landUnits 4\nMACRO = periodLength 50\n"
    batch.write_text(f"{tiny}{batch.read_text()}include = policy_mix_study.txt\n")
    edit(folder / "studies/policy_mix.yaml", "draws: 30", "draws: 8")
    (folder / "caprinew.ini").unlink()  # The demo makes the workspace.
    done = capri("demo", "--model", "landuse", "--dir", folder, "--jobs", 1, "--json")
    assert done.returncode == 0, done.stderr
    return folder, json.loads(done.stdout)


def test_the_stability_test_compares_every_stage_and_experiment(demo):
    _, told = demo
    assert {(c["task"], c["file2"].rpartition("_")[2]) for c in told["comparisons"]} == {
        (stage, experiment)
        for stage in ("data", "calibration", "baseline", "scenario")
        for experiment in ("clean", "restart2", "rnd1", "solver2", "oldmach")
    }
    assert not any(c["counts"][">zero"] for c in told["comparisons"] if "restart2" in c["file2"])
    assert any(c["counts"][">zero"] for c in told["comparisons"] if "solver2" in c["file2"])
    # docs/landuse.md names the results that the optimum leaves open.
    moved = {c["symbol"] for c in told["comparisons"] if c["counts"][">0.001"]}
    assert moved <= {"v_resource_price", "v_price", "p_prices"}
    report = Path(told["report"]).read_text("utf-8")
    assert "SYNTHETIC DATA" in report and "Passed: carbon_price: land balances" in report


def test_the_experiments_really_solve_in_different_ways(demo):
    _, told = demo
    files = sorted(Path(told["report"]).parent.glob("*.log"), key=lambda path: int(path.stem))
    logs = [path.read_text("utf-8") for path in files]
    baselines = [log for log in logs if log.startswith("Run baseline")]
    clean, restart1, restart2, rnd1, solver2, *_ = (
        sum(int(count.replace(",", "")) for count in re.findall(r"([\d,]+) iterations", log))
        for log in baselines
    )
    assert restart1 == restart2 < clean / 10
    assert len({clean, rnd1, solver2}) == 3
    checkpoints = {path.stem for path in demo[0].glob("output/experiments/results_rnd1/checkpoints/**/*.gdx")}
    assert {"002_production", "002_period_2050"} <= checkpoints


def test_the_study_finds_that_a_carbon_price_lowers_emissions(demo):
    with open(demo[0] / "output/results/studies/policy_mix/results.csv", encoding="utf-8-sig") as file:
        draws = list(csv.DictReader(file))
    assert [draw["status"] for draw in draws] == ["ok"] * 8
    factors = [[float(draw[name]) for name in ("carbonPrice", "dietShift")] + [1] for draw in draws]
    slopes = np.linalg.lstsq(factors, [float(draw["emissions"]) for draw in draws], rcond=None)[0]
    assert slopes[0] < 0 and slopes[1] < 0
    assert all(float(draw["forest"]) > float(draw["cropland"]) > 0 for draw in draws)


def test_supported_features_has_every_task_and_scenario(tmp_path):
    workspace = create_workspace(tmp_path, "landuse")
    plan = plan_batch(workspace, tmp_path / "batchfiles/supported_features.txt")
    assert plan.diagnostics == []
    own = {task.name for task in workspace.definition.tasks if "landuse" in task.program}
    assert {job.task.name for job in plan.jobs} == own
    scenarios = {job.values.parsed().get("scenario") for job in plan.jobs} - {None}
    assert scenarios == {path.stem for path in (tmp_path / "scenarios").iterdir()}
