import json
import re
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

from capri_workbench.results import read_cube
from capri_workbench.settings.workspace import Workspace

SEARCH_TEST = """
FOR experiment = clean\\restart1\\restart2\\rnd1
  task = Search
  IF %experiment% = rnd1
    Random start = ON
  ENDIF
  Override restart_in: = output/experiments/restart_clean
  Override restart_out: = output/experiments/restart_%experiment%
  Override results_out: = output/experiments/results_%experiment%
  execute = gamsrun
  task = Copy experiment results
  Experiment = %experiment%
  execute = gamsrun
ENDFOR
FOR experiment = restart2\\rnd1
  task = Compare task results
  First file = roots_restart1
  Second file = roots_%experiment%
  execute = gamsrun
ENDFOR
task = Merge comparison results
execute = gamsrun
"""
MERGE_BASE_YEAR = """
task = Copy experiment results
Experiment root folder = output/experiments
Experiment = clean
execute = gamsrun
task = Merge country data
Countries = all
Additional input data identifier = _clean
Additional result type identifier = _clean
Result folder name (e.g. "capreg") = capmod
File name prefix (e.g. "res_08") = res_2_1717baseline_cal
GAMS symbol name (e.g. data2) = DATAOUT
execute = gamsrun
"""


def differing(comparisons, experiment, bound=">zero"):
    chosen = [entry for entry in comparisons if entry["file2"].endswith(f"_{experiment}")]
    assert chosen and all(entry["counts"]["N"] for entry in chosen)
    return sum(entry["counts"][bound] for entry in chosen)


def test_the_demo_on_real_data(capri, shared, small_workspace, tmp_path):
    small_workspace(tmp_path, shared("capri-2017"))
    done = capri("demo", "--dir", tmp_path, "--data", shared("capri-2017"), "--json")
    comparisons = json.loads(done.stdout)["comparisons"]
    assert done.returncode == 0
    assert {entry["symbol"] for entry in comparisons} >= {"DATA2", "DATAOUT", "p_pmpCnst", "p_pmpQuadPact"}
    assert all(entry["file1"].endswith("_restart1") and "synthetic" not in entry for entry in comparisons)
    assert differing(comparisons, "restart2") == 0
    assert differing(comparisons, "solver2") > 0
    table = shared("papers/capri-stable-release.txt").read_text(encoding="utf-8").partition("| N tot |")[2]
    rows = set(re.findall(r"^\| (\w+) \|", table.partition("| Total")[0], re.M))
    assert len(rows) == 17 and {entry["task"] for entry in comparisons} == rows


def test_the_whole_chain_on_all_real_regions(capri, real_chain, tmp_path):
    shutil.copytree(real_chain, tmp_path, dirs_exist_ok=True)
    (tmp_path / "b.txt").write_text(MERGE_BASE_YEAR)
    done = capri("batch", "b.txt", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    result = read_cube(
        tmp_path / "output/results/capmod/res_2_1717baseline_cal_clean.gdx", "DATAOUT"
    ).to_dict()
    assert len({key[0] for key in result if len(key[0]) == 4}) == 192
    wheat = sum(value for key, value in result.items() if len(key[0]) == 4 and key[2:4] == ("SWHE", "LEVL"))
    assert wheat == pytest.approx(18_239.375, abs=1e-3)


def test_the_demo_gives_the_same_files_at_any_thread_count_and_on_a_second_run(
    capri, small_demo, small_workspace, tmp_path
):
    def outcome(folder, told):
        assert differing(told["comparisons"], "restart2") == 0
        assert all(entry["synthetic"] for entry in told["comparisons"])
        files = sorted((folder / "output/experiments").rglob("*.gdx"))
        return told["comparisons"], [file.read_bytes() for file in files]

    one_at_a_time = outcome(*small_demo)
    small_workspace(tmp_path)
    for jobs in (5, 2):
        done = capri("demo", "--dir", tmp_path, "--jobs", jobs, "--json")
        assert done.returncode == 0
        assert outcome(tmp_path, json.loads(done.stdout)) == one_at_a_time


def test_a_start_dependent_task_is_caught(capri, toy):
    (toy.folder / "b.txt").write_text(SEARCH_TEST)
    assert capri("batch", "b.txt", cwd=toy.folder).returncode == 0
    for experiment, is_stable in (("restart2", True), ("rnd1", False)):
        files = (toy.folder / f"output/results/roots_{name}.gdx" for name in ("restart1", experiment))
        (comparison,) = json.loads(capri("compare", *files, "--json").stdout)["comparisons"]
        assert (comparison["counts"][">0.1"] == 0) == is_stable
        row = next(
            line
            for line in (toy.folder / "output/results/stability/histogram.csv").read_text().splitlines()
            if experiment in line
        )
        assert ",".join(map(str, comparison["counts"].values())) in row


def test_every_supported_feature_runs(features_run):
    folder, told = features_run
    jobs = told["jobs"]
    assert {(job["status"], job["rc"]) for job in jobs} == {("ok", 0)}
    tasks = Workspace(folder / "caprinew.ini").definition.tasks
    assert {job["task"] for job in jobs} >= {task.name for task in tasks if "capri_models" in task.program}


def test_the_whole_test_compiles_in_an_empty_workspace(capri, tmp_path):
    capri("init", tmp_path)
    assert capri("batch", "batchfiles/stability_test.txt", "--compile-only", cwd=tmp_path).returncode == 0
    assert not list(tmp_path.rglob("*.gdx"))


def test_bad_lines_stop_a_batch_unless_they_are_skipped(capri, toy):
    (toy.folder / "b.txt").write_text(
        "task = Write\nNane = x\nexecute = gamsrun\nAction = raise\nexecute = gamsrun"
    )
    planned = capri("plan", "b.txt", "--json", cwd=toy.folder)
    assert planned.returncode == 2
    assert [
        (job["task"], job["line"], job["settings"]["Action"]) for job in json.loads(planned.stdout)["jobs"]
    ] == [
        ("Write", 3, "nothing"),
        ("Write", 5, "raise"),
    ]
    refused = capri("batch", "b.txt", cwd=toy.folder)
    assert refused.returncode == 2 and "b.txt:2: error" in refused.stderr
    assert not (toy.folder / "output").exists()
    done = capri("batch", toy.folder / "b.txt", "--ini", toy.ini, "--skip-bad-lines", "--json")
    assert done.returncode == 1
    assert [(job["status"], job["rc"]) for job in json.loads(done.stdout)["jobs"]] == [
        ("ok", 0),
        ("failed", 1),
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "Wrte"], 'Did you mean "Write"'),
        (["run", "Everything", "--set", "Year=1"], "below the minimum"),
        (["run", "Write", "--set", "Name"], "no = sign"),
        (["plan", "gone.txt"], "does not exist"),
        (["plan", "."], "folder"),
        (["plan", "toy_tasks.py", "--ini", "gone.ini"], "does not exist"),
        (["batch", "caprinew.ini", "--definition", "toy_tasks.py"], "toy_tasks.py"),
        (["demo", "--data", "gone"], "does not exist"),
    ],
)
def test_bad_input_is_worded_and_exits_with_2(capri, toy, words, message):
    done = capri(*words, "--json", cwd=toy.folder)
    assert done.returncode == 2 and message in done.stderr
    assert json.loads(done.stdout)["diagnostics"]


def logged_processes(workspace):
    logs = "".join(log.read_text() for log in workspace.folder.glob("output/batch/*/1.log"))
    return {int(pid) for line in re.findall(r"children (.*) started", logs) for pid in line.split()}


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_process_outlives_the_command(toy, name):
    words = [sys.executable, "-m", "capri_workbench", "run", "Write", "--set", "Action=spawn"]
    with psutil.Popen(words, cwd=toy.folder, stderr=subprocess.DEVNULL) as command:
        deadline = time.monotonic() + 60
        while not (spawned := logged_processes(toy)) and time.monotonic() < deadline:
            time.sleep(0.05)
        family = command.children(recursive=True)  # The one that keeps the machine awake too.
        command.send_signal(getattr(signal, name))
    _, alive = psutil.wait_procs(family, timeout=3)
    assert len(spawned) == 3 and spawned <= {process.pid for process in family}
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    assert list((toy.folder / "output/results").iterdir()) == []
