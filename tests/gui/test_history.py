import json
import subprocess
import sys

import pytest
from PySide6.QtCore import QItemSelectionModel

from capri_workbench import api
from capri_workbench.batch.planner import plan_batch, plan_one_task
from capri_workbench.cli.main import main
from capri_workbench.jobs.journal.reading import past_runs

TWO_FILES = "task = Write\nName = a\nexecute = gamsrun\nName = b\nexecute = gamsrun\n"


def states(run):
    return [record.state.value for record in run.records]


@pytest.fixture
def run_text(window, toy, finish):
    def ran(text):
        (toy.folder / "b.txt").write_text(text)
        run = window.session.start(plan_batch(toy, toy.folder / "b.txt"))
        finish(run)
        return run

    return ran


@pytest.fixture
def history_of(window, qtbot):
    def shown(count):
        history = window.companions.show_history()
        qtbot.waitUntil(
            lambda: [run.state for run in history.runs.items] == ["ended"] * count, timeout=20_000
        )
        return history

    return shown


@pytest.fixture
def press(qtbot, finish):
    def pressed(window, button):
        with qtbot.waitSignal(window.session.manager.run_started, timeout=20_000) as started:
            button.click()
        finish(started.args[0])
        return started.args[0]

    return pressed


def test_two_runs_differ_by_what_was_changed(run_text, history_of, qtbot, toy, capsys):
    run_text("task = Act\nItems = i1,i2,i3\nexecute = gamsrun\n")
    run_text("task = Act\nItems = i1,i2\nName = <b>\nexecute = gamsrun\n")
    history = history_of(2)
    qtbot.waitUntil(lambda: len(history.details.jobs.items) == 2)
    assert history.details.jobs.cell(history.details.jobs.items[0], "Peak memory").endswith("MB")
    flags = QItemSelectionModel.SelectionFlag
    history.table.selectionModel().select(history.runs.index(1, 0), flags.Select | flags.Rows)
    expected = [
        ("Act, 2 jobs", "Name", "a", "<b>"),
        ("Act, 2 jobs", "Items", "i1,i2,i3", "i1,i2"),
        ("Act (i3)", "(the job itself)", "planned", "(absent)"),
    ]
    qtbot.waitUntil(lambda: history.details.differences.items == expected)
    assert not history.again.isEnabled()
    history.table.selectRow(1)
    assert history.again.isEnabled() and not history.resume.isEnabled()

    def ask(*words):
        code = main(["history", "--ini", str(toy.ini), *words])
        return code, capsys.readouterr().out

    later, earlier = (str(run["id"]) for run in json.loads(ask("--json")[1])["runs"])
    found = json.loads(ask(earlier, later, "--json")[1])["differences"]
    assert [tuple(entry.values()) for entry in found] == expected
    assert [job["rc"] for job in json.loads(ask(earlier, "--json")[1])["jobs"]] == [0, 0, 0]
    assert "3 ok" in ask()[1] and "Act (i3)" in ask(earlier)[1] and ask("99")[0] == 2


def test_resume_says_why_and_start_again_asks_for_the_text(
    window, run_text, history_of, press, answer, toy, qtbot
):
    run_text(TWO_FILES)
    (toy.setup().results / "b.txt").unlink()
    run = press(window, history_of(1).resume)
    assert states(run) == ["reused", "ok"]
    assert "b.txt" in window.jobs.model.cell(run.records[1], "Message")
    qtbot.waitUntil((run.folder / "run.json").exists)
    assert "Not reused" in run.report.read_text() and "1 reused" in run.report.read_text()
    (toy.folder / "b.txt").write_text("task = Act\nexecute = gamsrun\n")
    history = history_of(2)
    answer("The text that ran")
    assert states(press(window, history.again)) == ["ok", "ok"]
    history = history_of(3)
    answer("The file as it is now")
    assert [record.job.task.name for record in press(window, history.again).records] == ["Act"]


def test_a_task_starts_again_with_its_own_settings(window, toy, finish, history_of, press):
    values = window.session.values(toy.definition.task("Write"))
    values.typed["name"] = "then"
    finish(window.session.start(plan_one_task(values, False)))
    values.typed["name"] = "now"
    assert press(window, history_of(1).again).records[0].job.values.changed() == {"Name": "then"}


def test_the_batch_dialog_estimates_and_resumes(window, run_text, toy, qtbot, press):
    run_text(TWO_FILES)
    dialog = window.companions.show_batch()
    dialog.source.file_bar.open(toy.folder / "b.txt")
    qtbot.waitUntil(lambda: dialog.estimate.text().startswith("About"))
    dialog.resume.click()
    assert states(press(window, dialog.start_button)) == ["reused", "reused"]
    result = api.run_batch(toy.folder / "b.txt", workspace=toy.folder, resume=True, quiet=True)
    assert [job.status for job in result.jobs] == ["reused", "reused"]


def test_a_killed_run_is_offered_until_it_is_dismissed(open_window, toy, qtbot):
    (toy.folder / "b.txt").write_text(
        f"keep order = on\n{TWO_FILES}task = Act\nAction = hold\nexecute = gamsrun\n"
    )
    command = [sys.executable, "-m", "capri_workbench", "batch", "b.txt"]
    with subprocess.Popen(command, cwd=toy.folder, stderr=subprocess.DEVNULL) as process:
        try:
            qtbot.waitUntil(
                lambda: any(r.counts.get("ok") == 2 for r in past_runs(toy.folder)), timeout=60_000
            )
        finally:
            process.kill()
    first, second = open_window(toy), open_window(toy)
    qtbot.waitUntil(lambda: first.offer.isVisible() and second.offer.isVisible())
    assert "2 ok, 1 unfinished" in first.offer.message.text()
    second.offer.buttons["Dismiss"].click()
    qtbot.waitUntil(lambda: past_runs(toy.folder)[0].is_dismissed and not second.offer._reader.is_busy)
    assert not second.offer.isVisible()
    with qtbot.waitSignal(first.session.manager.run_started) as started:
        first.offer.buttons["Resume"].click()
    qtbot.waitUntil(lambda: states(started.args[0]) == ["reused", "reused", "running"], timeout=20_000)


def test_a_damaged_journal_is_named(open_window, toy, qtbot):
    (toy.folder / "output").mkdir(exist_ok=True)
    (toy.folder / "output" / "journal.sqlite").write_text("not a database " * 100)
    history = open_window(toy).companions.show_history()
    qtbot.waitUntil(lambda: "journal.sqlite" in history.status.text())
