import os
import random
import sqlite3
import sys

import pytest
from openpyxl import Workbook

from capri_workbench.jobs.journal.database import journal_path
from capri_workbench.jobs.journal.estimates import estimate
from capri_workbench.jobs.journal.reading import past_jobs, past_runs
from capri_workbench.jobs.records import Run
from capri_workbench.settings.workspace import Workspace

DEFINITION = """
version: 1
name: Files
include: [folders]
worksteps: {Files: [Mix, Add, Gather, Blind, Tabulate, Program]}
controls:
  source: {type: text, title: From, default: none}
  target: {type: text, title: To, default: a}
  word: {type: text, title: Word, default: x}
tasks:
  Mix:
    python: mixing:mix
    controls: [source, target, word, all_folders]
    reads: {source: {path: "{results_in}/{source}.txt", optional: true}}
    writes: {target: "{results_out}/{target}.txt"}
  Add:
    python: mixing:add
    controls: [target, word]
    updates: {target: "{results_out}/{target}.txt"}
  Gather:
    python: mixing:gather
    reads: {all: "{results_in}/*.txt"}
    writes: {target: "{results_out}/sum.txt"}
  Blind:
    python: mixing:blind
    controls: [word]
  Tabulate:
    python: mixing:tabulate
    controls: [word]
    reads: {table: "{workspace}/levels.csv"}
    writes: {target: "{results_out}/level.txt"}
  Program:
    gams: model.gms
    controls: [word]
"""
TASKS = """
from spice import SALT

def text(path):
    return path.read_text() if path.exists() else ""

def blind(context):
    if (context.folders.workspace / f"fail {context.values['word']}").exists():
        raise ValueError("told to")
    context.note(context.values["word"])
    context.publish("word", context.values["word"])

def mix(context):
    blind(context)
    context.output("target").write_text(f"({text(context.input('source'))}{context.values['word']}{SALT})")

def add(context):
    blind(context)
    context.output("target").write_text(text(context.input("target")) + context.values["word"])

def tabulate(context):
    from capri_workbench.task import read_table
    ((_, _, level),) = read_table(context.input("table"), ["region", "level"]).entries()
    context.output("target").write_text(str(level))

def gather(context):
    found = sorted(context.folders.results_in.glob("[a-r]*.txt"))
    context.output("target").write_text("".join(map(text, found)))
"""


@pytest.fixture
def toy(tmp_path):
    folder = tmp_path / "Jörg & Søn"
    (folder / "output/results").mkdir(parents=True)
    for name, text in {
        "definition.yaml": DEFINITION,
        "mixing.py": TASKS,
        "spice.py": "SALT = ''",
        "caprinew.ini": "definition=definition.yaml\nnumberofprocessors=2\n",
    }.items():
        (folder / name).write_text(text)
    return Workspace(folder / "caprinew.ini")


@pytest.fixture
def results(toy):
    return toy.folder / "output/results"


@pytest.fixture
def go(manager, plan, qtbot):
    def run_batch(*steps, resume=True):
        planned = plan("\n".join(steps))
        assert not planned.bad_lines
        run = Run(planned, resume=resume)
        with qtbot.waitSignal(manager.run_ended, timeout=60_000):
            manager.start(run)
        return run

    return run_batch


def mix(source, target, word="x", more=""):
    return f"task = Mix\nFrom = {source}\nTo = {target}\nWord = {word}\n{more}\nexecute = gamsrun"


def add(target, word):
    return f"task = Add\nTo = {target}\nWord = {word}\nexecute = gamsrun"


def blind(word, task="Blind"):
    return f"task = {task}\nWord = {word}\nexecute = gamsrun"


def states(run):
    return " ".join(record.state.value for record in run.records)


def reasons(run):
    return [record.rerun_reason for record in run.records]


def contents(results):
    return {path.name: path.read_text() for path in results.glob("*.txt")}


CHAIN = mix("in", "a"), mix("a", "b"), mix("b", "c")


def test_a_finished_batch_is_reused_with_its_notes_and_logs(go):
    first = go(*CHAIN, blind("w"))
    assert reasons(first) == ["It did not run before."] * 4
    for _ in range(2):
        again = go(*CHAIN, blind("w"))
        assert states(again) == "reused reused reused reused" and again.went_well
        assert [(r.log, r.notes, r.published) for r in again.records] == [
            (r.log, r.notes, r.published) for r in first.records
        ]
    assert states(go(*CHAIN, blind("w"), resume=False)) == "ok ok ok ok"


def test_each_cause_of_a_rerun_is_named(go, results, toy):
    go(*CHAIN)
    (results / "b.txt").unlink()
    run = go(*CHAIN)
    assert states(run) == "reused ok reused" and reasons(run)[1].endswith("b.txt is missing.")
    (results / "in.txt").write_text("1")
    assert reasons(go(*CHAIN))[0].endswith("in.txt is new.")
    before = (results / "in.txt").stat()
    (results / "in.txt").write_text("2")
    os.utime(results / "in.txt", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert [reason[-18:] for reason in reasons(go(*CHAIN))[1:]] == [
        "a.txt has changed.",
        "b.txt has changed.",
    ]
    (results / "in.txt").write_text("2")
    assert states(go(*CHAIN)) == "reused reused reused"
    assert reasons(go(*CHAIN[:2], mix("b", "c", "y"))) == ["", "", '"Word" changed: x -> y.']
    assert reasons(go("random seed = 3", CHAIN[0])) == ['"random seed" changed: 0 -> 3.']
    assert states(go("retries = 2\nnumber of processors = 1\nscratch dir = s", CHAIN[0])) == "reused"
    (toy.folder / "spice.py").write_text("SALT = '!'")
    assert reasons(go(CHAIN[0])) == ["Its code, or a library, has changed."]


def test_one_experiment_never_reuses_anothers_job(go):
    def experiment(name):
        return f"batchname = {name}", mix("in", "a"), blind("w")

    go(*experiment("restart1"))
    assert states(go(*experiment("restart2"))) == "ok ok"
    assert states(go(mix("in", "a", more="Override results_out: = other"))) == "ok"


def test_jobs_without_files_resume_by_their_place(go, toy):
    steps = blind("1"), blind("2"), blind("3")
    (toy.folder / "fail 2").touch()
    go(*steps)
    assert states(go(*steps)) == "reused failed reused"
    (toy.folder / "fail 2").unlink()
    run = go(*steps)
    assert states(run) == "reused ok ok"
    assert "failed" in reasons(run)[1] and "job 2, Blind, has run again" in reasons(run)[2]
    assert states(go(steps[0], mix("in", "a"), steps[2])) == "reused ok ok"
    assert states(go(*steps)) == "reused ok ok"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for GAMS is a shell script")
def test_a_gams_job_runs_again_when_a_file_that_it_includes_changes(go, toy):
    (toy.folder / "gams").write_text("#!/bin/sh\n")
    (toy.folder / "gams").chmod(0o755)
    (toy.folder / "model.gms").write_text("$include %scen%\n$if set x $batinclude 'Sub\\part' 1\n")
    (toy.folder / "sub").mkdir()
    (toy.folder / "sub/part.gms").write_text("scalar a /1/;")
    steps = "gamsexe = ./gams", blind("1", "Program")
    assert [states(go(*steps)) for _ in range(2)] == ["ok", "reused"]
    (toy.folder / "sub/part.gms").write_text("scalar a /2/;")
    assert reasons(go(*steps)) == ["Its code, or a library, has changed."]


def test_an_input_that_a_later_job_replaced_is_made_again(go, results):
    steps = mix("in", "a", "1"), mix("a", "b"), mix("in", "a", "2"), mix("a", "c")
    go(*steps)
    assert states(go(*steps)) == "reused reused reused reused"
    (results / "b.txt").unlink()
    assert states(go(*steps)) == "ok ok ok reused"
    assert contents(results) == {"a.txt": "(2)", "b.txt": "((1)x)", "c.txt": "((2)x)"}


def test_an_addition_that_the_journal_missed_is_not_made_twice(go, results, toy):
    steps = add("list", "1"), add("list", "2")
    go(*steps)
    with sqlite3.connect(journal_path(toy.folder)) as database:
        database.executescript(
            "DELETE FROM outcomes; UPDATE runs SET has_ended = 0;"
            "UPDATE jobs SET state = 'queued', attempts = 0, code = NULL"
        )
    assert past_runs(toy.folder)[0].state == "interrupted"
    assert states(go(*steps, add("list", "3"))) == "reused reused ok"
    assert contents(results) == {"list.txt": "123"}


def in_turn(steps):
    """The second method: what the steps leave when they run one after the other."""
    files = {}
    for kind, source, target, word in steps:
        if kind == "gather":
            files["sum.txt"] = "".join(text for name, text in sorted(files.items()) if name != "sum.txt")
        elif kind == "add":
            files[f"{target}.txt"] += word
        else:
            files[f"{target}.txt"] = f"({files.get(f'{source}.txt', '')}{word})"
    return files


def test_random_plans_give_the_results_of_a_run_in_turn_whatever_happens_to_them(go, results, toy):
    reused = 0
    for seed in range(5):
        draw = random.Random(seed)
        steps = [("mix", "none", name, name) for name in "abc"] + [
            (draw.choice(["mix", "mix", "mix", "add", "add", "gather"]), *draw.choices("abc", k=2), str(n))
            for n in range(7)
        ]
        for damage in ("fail", "delete", "edit", "setting", "nothing"):
            failure = toy.folder / f"fail {draw.choice(steps)[3]}"
            if damage == "delete":
                (results / f"{draw.choice('abc')}.txt").unlink()
            elif damage == "edit":
                (results / f"{draw.choice('abc')}.txt").write_text("edited")
            elif damage == "setting":
                place = draw.randrange(len(steps))
                steps[place] = (*steps[place][:3], "new")
            batch = [
                {"mix": mix(*step[1:]), "add": add(*step[2:]), "gather": "task = Gather\nexecute = gamsrun"}[
                    step[0]
                ]
                for step in steps
            ]
            if damage == "fail":
                for path in results.iterdir():
                    path.unlink()
                failure.touch()
                go(*batch, resume=False)
                failure.unlink()
            run = go(*batch)
            assert contents(results) == in_turn(steps), (seed, damage, steps, reasons(run))
            reused += states(run).count("reused")
        assert "ok" not in states(run), (seed, steps, reasons(run))
    assert reused > 75


def test_the_journal_holds_the_run_and_gives_an_estimate(go, plan, toy):
    assert estimate(plan(CHAIN[0]), 2) is None
    run = go(*CHAIN, resume=False)
    (past,) = past_runs(toy.folder)
    assert (past.state, past.counts, past.report) == ("ended", {"ok": 3}, run.report)
    assert past.source == run.plan.source and "numpy" in past.versions
    jobs = past_jobs(toy.folder, past.id)
    assert [(job.settings["To"], job.return_code, job.log) for job in jobs] == [
        (name, 0, record.log) for name, record in zip("abc", run.records, strict=True)
    ]
    assert all(5e6 < job.peak_bytes < 5e8 for job in jobs)
    assert estimate(run.plan, 2) == (pytest.approx(sum(record.seconds for record in run.records)), 3, 3)


@pytest.mark.parametrize("fault", ["damaged", "newer"])
def test_an_unreadable_journal_is_left_alone_and_stops_only_a_resume(go, toy, fault):
    path = journal_path(toy.folder)
    if fault == "damaged":
        path.write_bytes(b"no database" * 100)
    else:
        with sqlite3.connect(path) as database:
            database.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    run = go(CHAIN[0], resume=False)
    assert run.went_well and fault in run.fault
    run = go(CHAIN[0])
    assert states(run) == "stopped" and fault in run.records[0].reason
    assert path.read_bytes() == before


def test_neither_a_compilation_nor_another_function_counts_as_the_work(go, toy):
    go(blind("1").replace("gamsrun", "gamscompile"), add("list", "1").replace("gamsrun", "gamscompile"))
    assert states(go(blind("1"), add("list", "1"))) == "ok ok"
    object.__setattr__(toy.definition.task("Add"), "program", "mixing:blind")
    assert states(go(blind("1"), add("list", "1"))) == "reused ok"


def test_a_workbook_in_place_of_a_csv_file_is_an_input_like_any_other(go, toy, results):
    def save(level):
        book = Workbook()
        book.active.append(["region", "level"])
        book.active.append(["NO", level])
        book.save(toy.folder / "Levels.xlsx")

    step = blind("x", "Tabulate")
    save(1.5)
    assert [states(go(step)), states(go(step))] == ["ok", "reused"]
    save(2.5)
    assert "Levels.xlsx has changed" in reasons(go(step))[0]
    assert contents(results) == {"level.txt": "2.5"}
