import json
import os
import shutil
import subprocess
import sys
import threading
import time
from collections import namedtuple
from pathlib import Path

import psutil
import pytest

from capri_workbench.cli import doctor as command
from capri_workbench.cli.main import main
from capri_workbench.doctor import examination
from capri_workbench.doctor.checks import CHECKS, Check
from capri_workbench.doctor.findings import Situation
from capri_workbench.doctor.probes import folders, gdx, programs, software, solvers, workspace
from capri_workbench.jobs.programs.installations import bundled_gams
from capri_workbench.results.kernel import library

needs_scripts = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")


def by_check(findings):
    return {finding.check: finding for finding in findings}


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def situation_of(ini):
    situation = Situation(str(ini))
    return situation, next(workspace.open_workspace(situation))


def test_the_command_names_what_is_broken_and_checks_the_rest(capri, toy, tmp_path, monkeypatch):
    broken = tmp_path / "broken"
    broken.mkdir()
    (broken / "PySide6.py").write_text("raise ImportError('DLL load failed')")
    (broken / "pandas.py").write_text("raise OSError('blocked by policy')")
    (broken / "piqp.py").write_text("import os; print('illegal instruction', flush=True); os._exit(3)")
    monkeypatch.setenv("PYTHONPATH", str(broken))
    (toy.folder / ".Rprofile").write_text("file.create('ran')")
    before = sorted(toy.folder.rglob("*"))
    done = capri("doctor", "--json", cwd=toy.folder)
    told = json.loads(done.stdout)
    checks = {check["check"]: check for check in told["checks"]}
    assert (done.returncode, told["healthy"]) == (1, False)
    assert {check.title for check in CHECKS} < checks.keys()
    assert {name for name, check in checks.items() if check["status"] == "fault"} == {"Qt", "Libraries"}
    assert "DLL load failed" in checks["Qt"]["detail"]
    assert "pandas does not load: blocked by policy" in checks["Libraries"]["detail"]
    # The toy model needs no solver.
    assert checks["PIQP"]["status"] == "warning"
    assert "crashed (code 3). illegal instruction" in checks["PIQP"]["detail"]
    for name in ("Workspace", "Python", "HiGHS", "Pyomo", "GDX files", "Folders", "GAMS"):
        assert checks[name]["status"] == "ok", checks[name]
    assert checks["R"]["status"] == ("ok" if shutil.which("Rscript") else "note")
    assert all(bool(check["remedy"]) == (check["status"] != "ok") for check in checks.values())
    assert sorted(toy.folder.rglob("*")) == before
    (tmp_path / "empty.gms").write_text("* empty\n")
    gams = subprocess.run([bundled_gams(), "empty.gms"], cwd=tmp_path, capture_output=True)
    assert ("exits with 7" in checks["GAMS licence"]["detail"]) == (gams.returncode == 7)


def test_it_works_without_a_workspace(tmp_path, monkeypatch, capsys):
    qt = [check for check in CHECKS if check.title == "Qt"]
    monkeypatch.setattr(command, "examine", lambda *given: examination.examine(*given, qt))
    monkeypatch.chdir(tmp_path)
    assert main(["doctor"]) == 0
    text = capsys.readouterr().out
    assert "There is no caprinew.ini" in text and "draws on" in text and text.endswith("No faults.\n")


def test_a_hanging_check_is_ended_with_what_it_started(tmp_path, monkeypatch):
    (tmp_path / "hanging.py").write_text(
        "import pathlib, subprocess, sys\n"
        "def probe(situation):\n"
        "    child = subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(60)'])\n"
        "    pathlib.Path(__file__).with_name('pid').write_text(str(child.pid))\n"
        "    child.wait()\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    pid, clock = tmp_path / "pid", time.monotonic
    # The time is up as soon as the probe hangs.
    late = staticmethod(lambda: clock() + (1000 if pid.exists() and pid.read_text() else 0))
    monkeypatch.setattr(examination, "time", type("Clock", (), {"monotonic": late}))
    (finding,), _ = examination._run(Check("Slow", "hanging:probe", "Wait."), Situation(), threading.Event())
    assert finding == ("Slow", "fault", "The check gave no answer within 60 s.", "Wait.")
    running = {p.pid for p in psutil.process_iter(["status"]) if p.info["status"] != psutil.STATUS_ZOMBIE}
    assert int(pid.read_text()) not in running


def test_a_process_that_keeps_the_pipe_open_is_not_waited_for(tmp_path, monkeypatch):
    (tmp_path / "leaving.py").write_text(
        "import subprocess, sys\n"
        "def probe(situation):\n"
        "    command = [sys.executable, '-S', '-c', 'import time; time.sleep(90)']\n"
        "    yield 'Quick', 'ok', subprocess.Popen(command, stdout=sys.stdout).pid\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (finding,), _ = examination._run(Check("Quick", "leaving:probe"), Situation(), threading.Event())
    assert finding.status == "ok"
    psutil.Process(finding.detail).kill()


def test_a_solver_must_give_the_right_answer():
    assert next(solvers.piqp(Situation())).status == "ok"
    assert solvers.judged("PIQP", "piqp", [3, 2]).status == "fault"


def test_a_faulty_ini_is_named_with_its_line(toy):
    toy.ini.write_text("definition=definition.yaml\nnumberofprocessors=many\n")
    situation, finding = situation_of(toy.ini)
    assert finding.status == "fault" and "caprinew.ini:2:" in finding.detail
    assert situation.languages is None
    assert situation_of(toy.folder / "absent.ini")[1].status == "fault"


def test_a_cluster_needs_its_tools(toy, monkeypatch):
    toy.save({"workbench.executor": "dask", "workbench.cluster": "slurm"})
    monkeypatch.setenv("PATH", str(toy.folder))
    assert "sbatch is not on the PATH" in next(workspace.cluster(situation_of(toy.ini)[0])).detail
    monkeypatch.setattr("capri_workbench.settings.cluster.find_spec", lambda name: None)
    finding = next(workspace.cluster(situation_of(toy.ini)[0]))
    assert finding.status == "fault" and "capri-workbench[cluster]" in finding.detail


@needs_scripts
@pytest.mark.parametrize(
    ("behaviour", "languages", "check", "status", "words"),
    [
        ("echo '*** License expired'; exit 7", ["gams"], "GAMS licence", "fault", "License expired"),
        ("exit 7", ["python"], "GAMS licence", "warning", "this workspace has none"),
        ("echo 'GAMS Demo license'", ["gams"], "GAMS licence", "warning", "small models"),
        ("exit 0", ["gams"], "GAMS licence", "ok", "runs an empty model"),
        ("exit 5", ["gams"], "GAMS", "fault", "returned 5"),
    ],
)
def test_what_gams_answers(tmp_path, behaviour, languages, check, status, words):
    situation = Situation(languages=languages, programs={"gams": script(tmp_path / "gams", behaviour)})
    finding = by_check(programs.gams(situation))[check]
    assert finding.status == status and words in finding.detail


@needs_scripts
def test_programs_that_are_absent_or_something_else(tmp_path, monkeypatch):
    other = script(tmp_path / "other", "echo Python 3.8.10")
    situation = Situation(languages=["gams", "r"], programs={"gams": "absent", "r": other, "python": other})
    found = by_check([*programs.gams(situation), *programs.r(situation), *software.python(situation)])
    for check, words in {"GAMS": "no program", "R": "as Rscript does", "Python for tasks": "too old"}.items():
        assert found[check].status == "fault" and words in found[check].detail
    monkeypatch.setenv("PATH", str(tmp_path))
    assert next(programs.r(Situation(languages=["python"]))).status == "note"


def test_without_gamspy_base_or_the_kernel(monkeypatch):
    monkeypatch.setattr(gdx, "find_spec", lambda name: None)
    monkeypatch.setattr(library, "_loaded", lambda: None)
    statuses = [(finding.check, finding.status) for finding in gdx.library_and_kernel(Situation())]
    assert statuses == [("GDX files", "fault"), ("Comparison kernel", "warning")]


def test_folders_in_bad_places(toy, monkeypatch):
    (toy.folder / "taken").write_text("")
    long = "x" * 80 + "/" + "y" * 80
    toy.save(
        {"resdir": "OneDrive - Institut/res", "restartdir": "taken/a", "scratchdir": long, "datdir": "gone"}
    )
    before = sorted(toy.folder.rglob("*"))
    situation, _ = situation_of(toy.ini)
    found = by_check(folders.folders(situation))
    assert found["Restart folder"][1:3] == ("fault", f"{toy.folder / 'taken'} is a file, not a folder.")
    assert found["Data folder"].status == "fault"
    assert "OneDrive synchronises: result folder." in found["Synchronised"].detail
    assert found["Long path"].status == "warning" and "Network drive" not in found

    def refuse(source, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "replace", refuse)
    found = by_check(folders.folders(situation))
    assert "Access is denied" in found["Result folder"].detail and "Folders" not in found
    assert sorted(toy.folder.rglob("*")) == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no table of mounts")
def test_a_network_folder(tmp_path, monkeypatch):
    mount = namedtuple("Mount", "mountpoint fstype")
    monkeypatch.setattr(
        psutil, "disk_partitions", lambda all: [mount("/", "ext4"), mount(str(tmp_path), "nfs4")]
    )
    found = by_check(folders.folders(Situation(written_folders={"Scratch folder": str(tmp_path / "a")})))
    assert "scratch folder" in found["Network drive"].detail


@pytest.mark.parametrize(
    ("free", "status", "amount"),
    [(2**26, "fault", "64 MB"), (2**31, "warning", "2.0 GB"), (2**36, "ok", "64.0 GB")],
)
def test_free_disk(tmp_path, monkeypatch, free, status, amount):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: namedtuple("Usage", "free")(free))
    finding = by_check(folders.folders(Situation()))["Free disk"]
    assert finding.status == status and finding.detail.startswith(amount)


def test_the_manual_names_every_check():
    page = (Path(__file__).parents[2] / "docs/troubleshooting.md").read_text(encoding="utf-8")
    assert [check.title for check in CHECKS if check.title not in page] == []
