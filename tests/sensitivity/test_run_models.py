"""Studies of the bundled model on the real data, and of FarmDyn with a stand-in for GAMS."""

import csv
import json
import re
import shutil
import sys

import pytest

from capri_workbench.jobs.records import Run, State
from capri_workbench.results import Cube, read_cube, write_gdx
from capri_workbench.sensitivity.findings_file import read_findings
from capri_workbench.sensitivity.running.planning import plan_study
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.settings.workspace import Workspace

# It keeps the include file that it was given. A herd of 43 is infeasible, and the others leave a result.
STAND_IN = """#!{python} -IS
import re, shutil, sys
from pathlib import Path
words = dict(zip(sys.argv[2::2], sys.argv[3::2]))
include = Path(words["--scen"] + ".gms").read_text("utf-8")
results = Path(re.search(r"SETGLOBAL resdir ['\\"](.*)['\\"]", include)[1])
(results / "seen.gms").write_text(include, "utf-8")
print("--- Starting execution", flush=True)
if "nCows 43" in include:
    Path(words["-o"]).write_text("\\n     MODEL   m_farm\\n**** MODEL STATUS      4 Infeasible\\n")
elif not Path("idle").exists():
    shutil.copyfile("prepared.gdx", results / "expFarms/res_farm.gdx")
"""
FARM_STUDY = """\
version: 1
task: Single farm run
factors:
  cows: {setting: Number of cows, min: 41, max: 44, whole: true}
  silage: {setting: Crop prices, row: GrasSil, column: conv, min: 20, max: 90}
design: {draws: 4, seconds: 0.05}
indicators:
  profit: {file: expFarms/res_*.gdx, symbol: p_res, labels: [profit], model: none}
"""


def rows_of(folder):
    with open(folder / "results.csv", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for GAMS is a script")
def test_each_farmdyn_draw_gets_its_values_in_its_include_file(shared, tmp_path, manager, finish):
    root = shutil.copytree(shared("ggig/farmdyn"), tmp_path / "farmdyn", copy_function=shutil.copyfile)
    for folder in (root, *filter(lambda path: path.is_dir(), root.rglob("*"))):
        folder.chmod(0o755)
    (root / "gams/exp_starter.gms").write_text("$include '%scen%.gms'\n")
    (root / "stand_in").write_text(STAND_IN.format(python=sys.executable))
    (root / "stand_in").chmod(0o755)
    write_gdx(root / "gams/prepared.gdx", [Cube.from_records("p_res", ["item"], {("Profit",): 7.0})])
    Workspace(root / "GUI/settings.ini").save({"gamsexe": "../stand_in", "scratchdir": "../scratch"})
    workspace, folder = Workspace(root / "GUI/settings.ini"), root / "results/studies/farm"
    (path := root / "farm.yaml").write_text(FARM_STUDY)

    def run(resume=False):
        manager.start(made := Run(plan_study(workspace, path, "run"), resume))
        return [record.state for record in finish(made)[1:5]], rows_of(folder)

    _, rows = run()
    assert sorted(float(row["cows"]) for row in rows) == [41, 42, 43, 44]
    for row in rows:
        own, cows = folder / f"draws/000{row['draw']}", round(float(row["cows"]))
        include = (own / "results/seen.gms").read_text("utf-8")
        prices = include.partition("PARAMETER p_cropPrice")[2]
        assert f"$SETGLOBAL nCows {cows}\n" in include and f"{own}/scratch" in include
        assert float(re.search(r"'GrasSil'\.'conv' (\S+)", prices)[1]) == pytest.approx(float(row["silage"]))
        assert float(re.search(r"'MaizSil'\.'conv' (\S+)", prices)[1]) == pytest.approx(54.9)
        assert (row["status"], row["profit"]) == (("infeasible", "") if cows == 43 else ("ok", "7.0"))
        assert len(list(own.glob("logs/*/*.gms"))) == 1
    (folder / "design.pdf").unlink()
    states, _ = run(resume=True)
    assert states == [State.REUSED if row["status"] == "ok" else State.FAILED for row in rows]
    (root / "gams/idle").touch()
    assert {(row["status"], row["profit"]) for row in run()[1]} == {("failed", ""), ("infeasible", "")}


def test_the_shipped_study_recovers_the_calibrated_elasticities(shared, tmp_path, capri):
    """benchmarks/study.py does the same with all 200 draws."""
    create_workspace(tmp_path, data=str(shared("capri-2017")))
    path = tmp_path / "studies/crop_prices.yaml"
    text = path.read_text().replace("draws: 200", "draws: 14").replace('"2017"]', '"2017"], terms: linear')
    path.write_text(re.sub(r"  (barley|beet)Area.*\n", "", text).replace("-10, max: 10", "-1, max: 1"))
    done = capri("batch", "batchfiles/crop_price_study.txt", "--jobs", 1, "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    results = tmp_path / "output/results"
    baseline = read_cube(results / "capmod/res_2_1717baseline_calNL.gdx", "DATAOUT").to_dict()
    models = read_findings(results / "studies/crop_prices").models
    for model, factor, crop in zip(models, ("wheat", "potatoes"), ("SWHE", "POTA"), strict=True):
        calibrated = {key[0]: value for key, value in baseline.items() if key[2:4] == (crop, "ELAS")}
        slope = sum(baseline[region, "", crop, "LEVL", "2017"] * e for region, e in calibrated.items()) / 100
        assert {term.term: term.estimate for term in model.coefficients}[factor] == pytest.approx(slope, 0.02)
    with open(json.loads(done.stdout)["report"], encoding="utf-8") as report:
        assert "results from 14 of 14 draws" in report.read()
    done = capri("study", "crop_prices", "--only-design", "--compile-only", "--json", cwd=tmp_path)
    assert [(job["task"], job["status"]) for job in json.loads(done.stdout)["jobs"]] == [
        ("Design study", "ok")
    ]
