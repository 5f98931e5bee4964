"""Faults placed in a model must be found: their kind, task, country, labels and checkpoint."""

import json
import re
import shutil

import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.errors import InputError
from capri_workbench.settings.workspace import Workspace
from capri_workbench.stability.explain import REPORT_OPTIONS, Options, Verdict, explain_list, read_explanation
from capri_workbench.stability.explain.reproduction import write_reproduction


def test_a_clean_model_is_reproducible(tested, capri):
    for task in tested("clean").tasks().values():
        assert (task.verdict, task.source, task.findings, task.remarks) == (
            Verdict.REPRODUCIBLE,
            None,
            [],
            [],
        )
    refused = capri("explain", "--reproduce", "again.txt", cwd=tested("clean").folder)
    assert (refused.returncode, "nothing to reproduce" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("test", "name", "verdict", "job", "step", "place"),
    [
        ("first", "data", Verdict.START_VALUES, "Data", "solve", "FR710000, rows FEED and FENE"),
        ("first", "cal", Verdict.SOLVER, "Calibrate", "report", "DE210000, row PRIC"),
        ("first", "cal_sim", Verdict.MACHINE, "Simulate", "read", "NL510000, row YILD"),
        ("second", "data", Verdict.MACHINE, "Data", "report", "DE810000, row TINY"),
        ("second", "cal", Verdict.NOT_REPRODUCIBLE, "Calibrate", "solve", "NL110000, row LEVL"),
        ("second", "cal_sim", Verdict.SOLVER, "Simulate", "solve", "FR310000, rows PRIC and COST"),
    ],
)
def test_each_fault_is_found(tested, test, name, verdict, job, step, place):
    task = tested(test).tasks()[name]
    assert (task.verdict, task.inherited_from) == (verdict, [])
    assert task.findings[0].concentration.sentence == f"All deviations above 0.001 are in region {place}."
    assert (task.source.task, task.source.item) == (job, place[:2])
    assert (task.source.first_movement.checkpoint, task.source.first_movement.symbol) == (step, f"p_{step}")


def test_noise_before_the_movement_and_a_second_cause_are_named(tested):
    assert tested("first").tasks()["cal"].source.first_difference.checkpoint == "read"
    tasks = tested("second").tasks()
    assert (tasks["cal_sim"].also, tasks["cal"].also) == ([Verdict.START_VALUES], [])
    assert "region DE410000, row YILD" in tasks["cal_sim"].findings[1].concentration.sentence
    (further,) = tasks["cal_sim"].further_sources
    assert (further.experiment, further.item, further.first_movement.checkpoint) == ("rnd1", "DE", "read")
    assert explain_list(tested("second").list).chains == []


def test_a_floor_hides_noise_on_tiny_numbers_and_nothing_else(tested):
    tasks = tested("second").tasks(Options(floor=1e-6))
    assert [t.verdict for t in tasks.values()] == [
        Verdict.REPRODUCIBLE,
        Verdict.NOT_REPRODUCIBLE,
        Verdict.SOLVER,
    ]
    assert "below the floor only: oldmach" in tasks["data"].reason


def test_the_chained_test_tells_the_start_from_the_heirs(tested):
    tasks = tested("chained").tasks()
    assert [task.inherited_from for task in tasks.values()] == [[], ["data"], ["data"]]
    assert {(task.source.task, task.source.item) for task in tasks.values()} == {("Data", "FR")}
    chains = explain_list(tested("chained").list).chains
    assert [(c.experiment, c.starts_in, c.carries_to, c.fades_in) for c in chains] == [
        ("solver2", ["data"], ["cal", "cal_sim"], []),
        ("oldmach", ["cal"], [], ["cal_sim"]),
    ]
    assert "starts in data (FR) and carries to cal (24 moved) and cal_sim (24 moved)" in chains[0].sentence


@pytest.mark.parametrize(
    ("test", "task", "count"),
    [("first", "data", 24), ("first", "cal_sim", 12), ("second", "cal", 12), ("chained", "cal_sim", 24)],
)
def test_the_written_batch_file_shows_the_difference_again(copied, capri, test, task, count):
    moved = copied(test)

    def results():
        paths = (moved.folder / "output" / name for name in ("experiments", "results"))
        return {path: path.stat().st_mtime_ns for folder in paths for path in folder.rglob("*")}

    before, batch = results(), moved.folder / "again.txt"
    assert capri("explain", moved.list, "--task", task, "--reproduce", batch).returncode == 0
    assert str(moved.folder.parent.parent) not in batch.read_text("utf-8")
    ran = capri("batch", batch, "--json", cwd=moved.folder)
    assert [job["status"] for job in json.loads(ran.stdout)["jobs"]] == ["ok"] * 3
    (again,) = explain_list(moved.folder / "output/reproduce/again/stability/all_comparisons.txt").tasks
    assert again.evidence[0].moved == count
    assert results() == before


def test_a_reproduction_keeps_users_text_and_files(copied):
    moved = copied("first")
    note = moved.folder / "output/experiments/results_solver2/checkpoints/calibrate/DE/job.json"
    note.write_text(note.read_text().replace("5% more", "%solver% %1\\nexit"))
    workspace, batch = Workspace(moved.folder / "caprinew.ini"), moved.folder / "b.txt"
    source = moved.tasks()["cal"].source
    write_reproduction(source, workspace, batch)
    plan = plan_batch(workspace, batch)
    assert (plan.diagnostics, plan.jobs[1].values.changed()["Remark"]) == ([], "%solver% %1 exit")
    with pytest.raises(InputError, match="exists already"):
        write_reproduction(source, workspace, batch)
    note.write_text(note.read_text().replace("experiments", "elsewhere"))
    with pytest.raises(InputError, match="another machine"):
        write_reproduction(source, workspace, moved.folder / "c.txt")


def test_changed_files_cost_the_details_and_not_the_verdict(copied):
    moved = copied("first")
    model = moved.list.parents[1] / "model"
    shutil.copyfile(model / "cal_restart1.gdx", model / "cal_solver2.gdx")
    shutil.rmtree(moved.folder / "output/experiments/results_oldmach/checkpoints")
    explanation = explain_list(moved.list)
    assert "cal_solver2.gdx: the file has changed" in explanation.warnings[0]
    _, changed, without_notes = explanation.tasks
    assert (changed.verdict, changed.findings) == (Verdict.SOLVER, [])
    assert "no checkpoints" in without_notes.source.sentence
    # A list that has no origins finds its files too, and notices the change by counting again.
    moved.list.write_text(re.sub(r', "origin": \{.*?\}', "", moved.list.read_text()))
    older = explain_list(moved.list)
    assert [task.findings for task in older.tasks] == [task.findings for task in explanation.tasks]
    assert "has changed since DATA was counted" in older.warnings[0]


def test_the_merge_task_stores_and_reports_the_explanation(tested, tmp_path):
    test = tested("first")
    stored = test.list.with_name("explanation.json")
    assert read_explanation(stored) == explain_list(test.list, REPORT_OPTIONS)
    page = test.report.read_text("utf-8")
    for text in ("Sensitive to start values", "region FR710000, rows FEED and FENE", "p_solve", "SYNTHETIC"):
        assert text in page
    for damage in (('"version": 1', '"version": 2'), ('"moved": 0', '"moved": "0"'), ("{", "[")):
        (tmp_path / "e.json").write_text(stored.read_text().replace(*damage))
        with pytest.raises(InputError, match=r"e\.json"):
            read_explanation(tmp_path / "e.json")


@pytest.mark.parametrize("limit", [{"max_records": 1}, {"max_seconds": 0.0}])
def test_limits_leave_out_details_and_say_so(tested, limit):
    explanation = explain_list(tested("first").list, Options(**limit))
    assert "capri explain" in explanation.warnings[0]
    assert (explanation.tasks[0].verdict, explanation.tasks[0].findings) == (Verdict.START_VALUES, [])


def test_the_command_takes_a_workspace_or_two_files(tested, capri):
    test = tested("first")
    assert "cal: Sensitive to the solver version" in capri("explain", cwd=test.folder).stdout
    files = [test.list.parents[1] / "model" / f"cal_{name}.gdx" for name in ("restart1", "solver2")]
    content = json.loads(capri("explain", *files, "--class", "zero", "--top", "3", "--json").stdout)
    (finding,) = content["tasks"][0]["findings"]
    assert (finding["count"], len(finding["largest"]), finding["largest"][0]["labels"][2]) == (24, 3, "PRIC")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--class 5", "no class"),
        ("--floor nan", "not a number"),
        ("--task dta", 'Did you mean "data"'),
        ("--symbol x", "no symbol"),
        ("a.gdx", "second one"),
        ("a b c", "Name two files"),
        ("test.txt", "not a list"),
        ("output/experiments", "no stability test"),
    ],
)
def test_the_command_refuses_bad_input(tested, capri, words, cause):
    done = capri("explain", *words.split(), cwd=tested("first").folder)
    assert (done.returncode, cause in done.stderr) == (2, True)
