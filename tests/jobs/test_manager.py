import datetime
import json
import os
import sys

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.jobs.log_tail import LogTail
from capri_workbench.jobs.records import State


def states(run):
    return [record.state.value for record in run.records]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_values_arrive_typed(start, finish):
    (record,) = finish(start("task = Everything\nCountries = bl000000,no\nYear = 2040.0\nexecute = gamsrun"))
    expected = {
        "countries": ["BE", "LU", "NO"],
        "home": "NO",
        "animals": False,
        "tolerance": 1e-6,
        "year": 2040,
        "prices": {"wheat": {"low": 1, "high": 3}, "rye": {"low": 2, "high": 4}},
    }
    assert {key: record.published["values"][key] for key in expected} == expected


def test_the_processor_limit_holds_and_can_change_during_a_run(start, finish, manager, qtbot, toy):
    run = start("task = Act\nAction = hold\nItems = all\nexecute = gamsrun")
    qtbot.waitUntil(lambda: states(run).count("running") == 2)
    qtbot.wait(100)
    assert states(run) == ["running"] * 2 + ["queued"] * 6
    manager.set_processors(3)
    qtbot.waitUntil(lambda: states(run).count("running") == 3)
    manager.set_processors(1)
    (toy.folder / "go").touch()
    records = finish(run)
    assert run.went_well
    for later in records[3:]:
        assert all(other.ended <= later.started for other in records[: later.job.number - 1])


def test_threads_are_shared_out_and_workers_stay_warm(start, finish, manager):
    text = """
        number of processors = 4
        task = Act
        Action = tell
        execute = gamsrun
        Items = i1,i2
        execute = gamsrun
        """
    alone, first, second = (record.published["facts"] for record in finish(start(text)))
    assert [facts["threads"] for facts in (alone, first, second)] == [4, 2, 2]
    assert alone["pid"] == first["pid"] != second["pid"]
    assert alone["random"] == first["random"] != second["random"]
    assert manager.processors == 2


def test_each_environment_has_its_own_workers(start, finish):
    text = """
        task = Act
        Action = tell
        execute = gamsrun
        vector instructions = off
        random seed = 1
        execute = gamsrun
        """
    new, old = (record.published["facts"] for record in finish(start(text)))
    assert (new["vector"], old["vector"]) == (None, "off")
    assert new["random"] != old["random"]


def test_an_edited_task_is_imported_again(start, finish, toy):
    finish(start("task = Act\nexecute = gamsrun"))
    (toy.folder / "toy_tasks.py").write_text("def act(context):\n    context.note('edited')\n")
    assert finish(start("task = Act\nexecute = gamsrun"))[0].notes == ["edited"]


@pytest.mark.parametrize(
    ("action", "code", "words"),
    [
        ("raise", 1, "ZeroDivisionError"),
        ("refuse", 2, "prices.csv:3: the price is no number"),
        ("exit", 5, "exited with 5"),
        ("abort", None, "process"),
        ("vanish", 0, "in the middle of the job"),
        ("infeasible", 0, "Infeasible in DE11"),
        ("fail a check", 0, "Failed checks: balances"),
        ("forget", 0, "from an earlier run"),
    ],
)
def test_a_failure_says_why_keeps_the_old_result_and_skips_its_readers(
    start, finish, toy, action, code, words
):
    results = toy.folder / "output/results"
    results.mkdir(parents=True)
    (results / "a.txt").write_text("old")
    run = start(
        f"""
        task = Write
        Action = {action}
        execute = gamsrun
        task = Read
        Name = b
        execute = gamsrun
        Source = B
        Name = c
        execute = gamsrun
        task = Act
        execute = gamsrun
        """
    )
    failed, reader, second_reader, _ = finish(run)
    assert states(run) == ["failed", "skipped", "skipped", "ok"]
    assert words in failed.reason
    assert failed.return_code == code or (code is None and failed.return_code != 0)
    assert "Job 1, Write, failed" in reader.reason and "a.txt" in reader.reason
    assert "Job 2, Read, was skipped" in second_reader.reason
    assert [(path.name, path.read_text()) for path in results.iterdir()] == [("a.txt", "old")]


def test_a_parallel_job_waits_for_the_one_that_writes_its_input(start, finish):
    text = """
        startParallel
        task = Write
        Action = nap
        execute = gamsrun
        task = Read
        Name = b
        execute = gamsrun
        collectParallel
        """
    writer, reader = finish(start(text))
    assert (reader.state, reader.started >= writer.ended) == (State.OK, True)


def test_two_runs_do_not_write_one_file_at_once(start, finish):
    runs = [start("number of processors = 1\ntask = Write\nAction = nap\nexecute = gamsrun")]
    runs.append(start("number of processors = 4\ntask = Write\nexecute = gamsrun"))
    order = []
    for run in runs:
        run.listeners.append(order.append)
    first, second = (finish(run)[0] for run in runs)
    assert [record for record in order if record] == [first, second]


def test_compiling_checks_inputs_and_runs_nothing(start, finish, toy):
    text = """
        task = Write
        Action = raise
        execute = gamsrun
        task = Read
        execute = gamsrun
        Source = z
        execute = gamsrun
        """
    run = start(text, compile_only=True)
    assert "z.txt does not exist" in finish(run)[2].reason
    assert states(run) == ["ok", "ok", "failed"]
    assert not (toy.folder / "output/results").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="uses a script as the program")
@pytest.mark.parametrize("script", ["no program", "#!/bin/sh\necho hello; echo broken >&2; exit 9"])
def test_an_interpreter_that_cannot_serve_fails_the_job_only(start, finish, toy, script):
    (toy.folder / "python").write_text(script)
    (toy.folder / "python").chmod(0o755)
    run = start("python engine = ./python\ntask = Act\nexecute = gamsrun\npython engine =\nexecute = gamsrun")
    failed = finish(run)[0]
    assert states(run) == ["failed", "ok"]
    assert "cannot start" in failed.reason or "broken" in failed.log.read_text()


def test_a_task_that_reads_its_input_stream_gets_nothing(start, finish):
    assert finish(start("task = Act\nAction = read input\nexecute = gamsrun"))[0].notes == ["''"]


def test_stop_ends_the_whole_tree_and_a_new_run_starts_at_once(start, finish, manager, qtbot, toy):
    run = start("task = Write\nAction = spawn\nexecute = gamsrun\nexecute = gamsrun")
    qtbot.waitUntil(lambda: bool(run.records[0].notes), timeout=30_000)
    manager.stop(run)
    again = start("task = Write\nexecute = gamsrun")
    finish(run), finish(again)
    assert (states(run), states(again)) == (["stopped", "stopped"], ["ok"])
    qtbot.waitUntil(lambda: all(map(is_gone, json.loads(run.records[0].notes[0]))))
    assert os.listdir(toy.folder / "output/results") == ["a.txt"]
    assert os.listdir(toy.folder / "output/temp") == []


@pytest.mark.parametrize("moment", ["queued", "starting"])
def test_stop_works_before_the_job_is_under_way(start, finish, manager, moment):
    run = start("task = Act\nAction = hold\nexecute = gamsrun")
    if moment == "queued":
        manager.stop(run)
    else:
        manager.job_changed.connect(lambda record: record.state is State.RUNNING and manager.stop(run))
    finish(run)
    assert states(run) == ["stopped"]


def test_stop_after_current_and_kill_one(start, finish, manager, qtbot, toy):
    run = start("task = Act\nAction = hold\nItems = i1,i2,i3,i4\nexecute = gamsrun")
    qtbot.waitUntil(lambda: states(run).count("running") == 2)
    manager.kill(run.records[0])
    qtbot.waitUntil(lambda: states(run) == ["stopped", "running", "running", "queued"])
    manager.stop_after_current(run)
    (toy.folder / "go").touch()
    finish(run)
    assert states(run) == ["stopped", "ok", "ok", "stopped"]


def test_a_timer_holds_the_batch(start, finish, manager, qtbot):
    later = datetime.datetime.now() + datetime.timedelta(hours=2)
    run = start(f"task = Act\nexecute = gamsrun\ntimer = {later:%H:%M}\nexecute = gamsrun")
    qtbot.waitUntil(lambda: run.records[1].reason == f"Waits until {later:%H:%M}", timeout=30_000)
    assert states(run) == ["ok", "queued"]


@given(st.text("aŁ€🐄\n", max_size=40), st.randoms())
def test_a_log_s_tail_never_splits_a_character(tmp_path, text, random):
    data, read, written = text.encode(), "", 0
    (tmp_path / "log").write_bytes(b"")
    tail = LogTail(tmp_path / "log")
    while written < len(data):
        written += random.randint(1, 3)
        (tmp_path / "log").write_bytes(data[:written])
        read += tail.read()
    assert read == text


def test_no_comparison_joins_an_earlier_test_s_list_when_the_clearing_one_fails(start, finish):
    run = start(
        """
        task = Compare task results
        First file = gone
        Second file = gone
        Clear cumulative list of all comparisons done = ON
        execute = gamsrun
        Clear cumulative list of all comparisons done = OFF
        execute = gamsrun
        """
    )
    assert "all_comparisons.txt" in finish(run)[1].reason
    assert states(run) == ["failed", "skipped"]


def test_a_failed_writer_is_not_hidden_by_a_compile_or_by_a_second_run(start, finish):
    finish(start("task = Write\nexecute = gamsrun"))
    read = "task = Read\nName = b\nexecute = gamsrun"
    first = start(f"task = Write\nAction = raise\nexecute = gamsrun\nexecute = gamscompile\n{read}")
    second = start(read)
    finish(first), finish(second)
    assert (states(first), states(second)) == (["failed", "ok", "skipped"], ["skipped"])


def test_a_job_harms_neither_the_next_one_nor_the_report(start, finish):
    run = start("task = Act\nFOR a = pollute\\publish junk\\tell\nAction = %a%\nexecute = gamsrun\nENDFOR")
    records = finish(run)
    assert records[2].published["facts"]["vector"] is None
    assert "3 jobs: 3 ok" in run.report.read_text(encoding="utf-8") and "left out" in records[1].notes[0]


def test_jobs_that_add_to_one_file_overlap_and_still_add_in_order(start, finish, qtbot, toy):
    passes = "FOR n = 1,4\nName = %n%\nIF %n% = 2\nAction = raise\nENDIF\n"
    passes += "execute = gamsrun\nAction = nothing\nENDFOR"
    run = start(f"task = Append\nstartParallel\nAction = hold\n{passes}\ncollectParallel")
    qtbot.waitUntil(lambda: run.records[2].notes == ["computed"], timeout=30_000)
    assert states(run) == ["running", "failed", "running", "queued"]
    (toy.folder / "go").touch()
    finish(run)
    assert (toy.folder / "list.txt").read_text() == "134"
