import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.cli.main import main
from capri_workbench.jobs.programs.gams_include import gams_include
from capri_workbench.jobs.programs.r_include import r_include
from capri_workbench.settings.workspace import Workspace


def copied(source, target):
    shutil.copytree(source, target, copy_function=shutil.copyfile)
    for folder in (target, *filter(Path.is_dir, target.rglob("*"))):
        folder.chmod(0o755)
    return target


@pytest.mark.skipif(sys.platform == "win32", reason="the checker's stand-in for GAMS is a script")
def test_every_recorded_case_matches(shared, tmp_path):
    checker = copied(shared("ggig"), tmp_path / "ggig") / "check.py"
    capri = Path(sys.executable).with_name("capri")
    done = subprocess.run([sys.executable, checker, "--capri", capri], capture_output=True, text=True)
    assert done.stdout.endswith("28 of 28 cases match\n"), done.stdout


def meaning(home, definition, batch):
    plan = plan_batch(Workspace(home / "settings.ini", home / definition), batch)
    files = [(r_include if job.task.language == "r" else gams_include)(job, home, home) for job in plan.jobs]
    jobs = [(job.title, job.stage, job.after, job.task.program, job.task.include_file) for job in plan.jobs]
    return jobs, plan.diagnostics, [re.sub(r"Date and time.*", "", file) for file in files]


def test_imported_yaml_gives_the_same_plans_and_include_files(shared, tmp_path):
    root = copied(shared("ggig"), tmp_path / "ggig")
    cases = [(case, case / "batch.txt") for case in (root / "cases").iterdir()]
    farmdyn = root / "farmdyn/GUI"
    tasks = Workspace(farmdyn / "settings.ini").definition.tasks
    (farmdyn / "all.txt").write_text("".join(f"task = {task.name}\nexecute = gamsrun\n" for task in tasks))
    cases += [(farmdyn, batch) for batch in (farmdyn / "all.txt", *root.glob("farmdyn/batches/*/batch.txt"))]
    for home, batch in cases:
        assert main(["import-ggig", str(home / "definition.xml"), "--force"]) == 0
        from_xml = meaning(home, "definition.xml", batch)
        assert from_xml[0] and from_xml == meaning(home, "definition.yaml", batch), batch
    assert main(["import-ggig", str(farmdyn / "definition.xml")]) == 2


def test_ggig_s_traps_in_a_real_batch_are_reported(shared):
    farmdyn = shared("ggig/farmdyn")
    plan = plan_batch(Workspace(farmdyn / "GUI/settings.ini"), farmdyn / "batches/swiss_dairy_id20/batch.txt")
    assert [fault.line for fault in plan.bad_lines] == [32, 242]
    warnings = " ".join(fault.message for fault in plan.diagnostics if fault.severity == "warning")
    assert '"Grasland management": the table has 1300 cells' in warnings
    assert '"buildings_de" is not among its options' in warnings


def test_our_test_tasks_stand_in_for_those_of_capri_s_definition(shared, tmp_path):
    batches = shared("capri-batches")
    (tmp_path / "a.ini").write_text("workbench.nativetests=true")
    workspace = Workspace(tmp_path / "a.ini", batches / "definition.xml")
    plan = plan_batch(workspace, batches / "test_stability_comparer_task_results.txt")
    assert (len(plan.jobs), {job.task.language for job in plan.jobs}) == (607, {"python"})
    assert [fault for fault in plan.diagnostics if fault.severity == "error"] == []
    assert workspace.definition.task("Build regional database").language == "gams"
