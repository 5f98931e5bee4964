import shutil

import pytest

from capri_workbench.jobs.manager import JobManager
from capri_workbench.jobs.programs import listing
from capri_workbench.jobs.programs.installations import bundled_gams, find_gams_programs, probe
from capri_workbench.jobs.records import Run, State

PARALLEL = "task = Run\nstartParallel\nFOR n = 1,4\nLabel = v%n%\nexecute = gamsrun\nENDFOR\ncollectParallel"
# Written after the layout of GAMS's listings. No licensed GAMS was at hand to record one.
COMPILE_ERROR = """GAMS 54.6.1  Page 1
   7  x(i) = y(i);
****         $140,171
**** LINE      3 INCLUDE     C:\\my model\\data.gms
**** LINE      5 INPUT       C:\\my model\\model.gms
Error Messages

140  Unknown symbol
171  Domain violation for set

**** 2 ERROR(S)   0 WARNING(S)
"""


def solve(model, status):
    return f"""
               S O L V E      S U M M A R Y

     MODEL   {model}           OBJECTIVE  z
     SOLVER  CONOPT              FROM LINE  66

**** SOLVER STATUS     1 Normal Completion
**** MODEL STATUS      {status}
**** OBJECTIVE VALUE              153.6750
"""


@pytest.mark.parametrize("model", ["$include '%scen%.gms'", "$include incgen/run.gms"])
def test_parallel_jobs_overlap_and_each_gets_its_own_files(ggig, qtbot, finish, model):
    (ggig.model / "model.gms").write_text(model)
    (ggig.model / "hold").touch()
    run = ggig.start(PARALLEL)
    qtbot.waitUntil(lambda: run.records[1].log.with_suffix(".json").exists(), timeout=30_000)
    assert run.records[0].state is State.RUNNING
    (ggig.model / "hold").unlink()
    calls = [ggig.call(record) for record in finish(run)]
    assert all(f"$SETGLOBAL label v{number}\n" in call["include"] for number, call in enumerate(calls, 1))
    assert all(len({call[key] for call in calls}) == 4 for key in ("--scen", "-scrdir", "-o"))
    assert {path.name for path in (ggig.model / "incgen").iterdir()} <= {"run.gms"}


def test_two_runs_at_once_share_no_scratch_folder(ggig, qtbot, finish, manager):
    manager.set_processors(1)  # Otherwise the first job would take both.
    (ggig.model / "hold").touch()
    runs = [ggig.start(f"task = Run\nLabel = {name}\nexecute = gamsrun") for name in "ab"]
    jobs = [run.records[0] for run in runs]
    qtbot.waitUntil(lambda: any(job.state is State.RUNNING for job in jobs), timeout=30_000)
    manager.set_processors(2)
    qtbot.waitUntil(lambda: all(job.state is State.RUNNING for job in jobs), timeout=30_000)
    (ggig.model / "hold").unlink()
    first, second = (ggig.call(finish(run)[0]) for run in runs)
    assert first["-scrdir"] != second["-scrdir"]
    assert "label a\n" in first["include"] and "label b\n" in second["include"]


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("a $call rm x", "'a $call rm x'"),
        ("it's", '"it\'s"'),
        ('say "Łódź"', "'say \"Łódź\"'"),
        ("a;b", "'a;b'"),
    ],
)
def test_a_value_stays_text(ggig, typed, written):
    (record,) = ggig.run(f"task = Run\nLabel = {typed}\nexecute = gamsrun")
    assert f"\n$SETGLOBAL label {written}\n" in ggig.call(record)["include"]
    assert f'$SETGLOBAL curDir "{ggig.model}"' in ggig.call(record)["include"]


def test_a_value_that_gams_cannot_take_as_text_is_refused(ggig):
    ggig.define(
        "<control><type>text</type><title>Rows</title><value>0</value>"
        "<gamsName>option limrow</gamsName></control>"
    )
    plan = ggig.plan(
        "task = Run\nLabel = it's \"x\"\nRows = 1; execute 'x'\nLabel = %1", arguments=["a\n$call x"]
    )
    for fault, words in zip(plan.bad_lines, ("both kinds", "one word", "line break"), strict=True):
        assert words in fault.message


def test_exp_and_ref_files_and_the_thread_allowance(ggig):
    first, second = map(
        ggig.call,
        ggig.run("task = Run\nexecute = gamscompile\nexecute = gamsrun", documentation=ggig.root / "doc"),
    )
    assert (first["-expand"], second["-rf"]) == (
        str(ggig.root / "doc/Run.exp"),
        str(ggig.root / "doc/Run_2.ref"),
    )
    assert (first["-a"], "-a" in second, second["threads"]) == ("c", False, "2")


def test_compile_errors_reach_the_job_and_the_report(ggig):
    (ggig.model / "listing.txt").write_text(COMPILE_ERROR, newline="\r\n")
    (ggig.model / "code.txt").write_text("2")
    (record,) = ggig.run("task = Run\nexecute = gamsrun")
    assert (
        record.reason
        == "GAMS returned 2: the model has a compilation error. Compilation error 140: Unknown symbol."
    )
    assert record.findings[1][:3] == (
        "Compilation error 171: Domain violation for set",
        "C:\\my model\\data.gms",
        3,
    )
    assert "data.gms, line 3: Compilation error 140" in record.run.report.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "state", "words"),
    [
        (solve("m", "2 Locally Optimal"), State.OK, None),
        (
            solve("m", "4 Infeasible") + solve("other", "1 Optimal"),
            State.FAILED,
            "Model m: status 4 Infeasible",
        ),
        (solve("m", "5 Locally Infeasible") + solve("m", "1 Optimal"), State.OK, "Model m: status 5"),
        (solve("m", "7 Feasible Solution"), State.OK, "status 7"),
    ],
)
def test_return_code_0_with_an_unsolved_model_is_a_failure(ggig, text, state, words):
    (ggig.model / "listing.txt").write_text(text)
    (record,) = ggig.run("task = Run\nexecute = gamsrun")
    assert (record.state, record.return_code) == (state, 0)
    assert [words in finding.message for finding in record.findings] == ([True] if words else [])


@pytest.mark.parametrize("chunk", [7, 100, 10_000])
def test_a_finding_has_its_line_however_the_listing_is_cut_into_chunks(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(listing, "_CHUNK_BYTES", chunk)
    text = "**** Exec Error at line 5: division by zero (0)\n" + "filler\n" * 50 + solve("m", "4 Infeasible")
    (tmp_path / "a.lst").write_text(text)
    error, unsolved = listing.Listing(tmp_path / "a.lst").findings
    assert (error.line, error.message) == (1, "Exec Error at line 5: division by zero (0)")
    assert "MODEL STATUS" in text.split("\n")[unsolved.line - 1]


def test_a_declared_result_from_an_earlier_run_is_a_failure(ggig):
    definition = "version: 1\nworksteps: {W: [Run]}\ntasks: {Run: {gams: model, writes: {result: old.gdx}}}"
    (ggig.gui / "own.yaml").write_text(definition)
    (ggig.gui / "old.gdx").touch()
    ggig.define(ini="gamsexe=../stand_in\nmodeldir=../gams\ndefinition=own.yaml")
    assert "from an earlier run" in ggig.run("task = Run\nexecute = gamsrun")[0].reason


def test_a_flag_spelt_otherwise_than_the_model_tests_it_gets_a_warning(ggig):
    ggig.define("<control><type>checkbox</type><title>Trade</title><gamsName>trade</gamsName></control>")
    (ggig.model / "model.gms").write_text('$ifi "%trade%"=="true" $include trade.gms')
    assert (
        "tests for true or false"
        in ggig.plan("task = Run\nTrade = ON\nexecute = gamsrun").diagnostics[0].message
    )
    assert ggig.plan("task = Run\nTrade = true\nexecute = gamsrun").diagnostics == []


def test_real_gams_accepts_our_arguments_and_refuses_a_wrong_one(ggig):
    ggig.define(ini="gamsoptions=threads 0 pw=200")
    text = 'task = Run\ngams options = --note="a b"\nexecute = gamsrun\n'
    text += "gams options = nonsense=1\nexecute = gamsrun"
    good, bad = ggig.run(text, documentation=ggig.root / "doc")
    assert good.return_code == (0 if probe(bundled_gams()).works else 7)
    assert '--note "a b"' in good.log.read_text(encoding="utf-8")
    assert bad.return_code == 6 and "option is wrong" in bad.reason


def test_a_small_model_runs_through_licensed_gams(ggig):
    installation = next((found for found in map(probe, find_gams_programs(None)) if found.works), None)
    if installation is None:
        pytest.skip("no GAMS on this machine has a working licence")
    ggig.define(ini=f"gamsexe={installation.program.as_posix()}")
    (ggig.model / "model.gms").write_text(
        "$include '%scen%.gms'\nvariable z; equation e; e.. z =l= %label%; z.lo = 0;\n"
        "model m /all/; solve m max z using lp;\n"
    )
    solved, infeasible, broken = ggig.run(
        "task = Run\nFOR v = 1\\-1\\nothing\nLabel = %v%\nexecute = gamsrun\nENDFOR"
    )
    assert (solved.state, infeasible.state, broken.return_code) == (State.OK, State.FAILED, 2)
    assert "Infeasible" in infeasible.reason and "140" in broken.findings[0].message


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_a_real_r_script_gets_its_settings_as_text(ggig, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    ggig.define(
        "<task><name>Plot</name><gamsFile>plot.r</gamsFile><incFile>inc.r</incFile><type>R</type></task>"
        "<control><type>multilist</type><title>Items</title><options>a,b c</options>"
        "<value>all</value></control>"
        "<control><type>spinner</type><title>2 bins</title><range>0,9,1</range><value>3</value></control>"
    )
    (ggig.model / "plot.r").write_text(
        'source(commandArgs(TRUE)[1])\nif (label == "stop") stop("as asked")\n'
        'cat(label, Items[[2]], `2_bins` * 2, basename(dirname(curdir)), sep = "|")\n'
    )
    label = 'Łódź"); quit(status=9) # \\n'
    text = (
        f"task = Plot\nLabel = {label}\nexecute = Rrun\nLabel = stop\nexecute = Rrun\nexecute = gamscompile"
    )
    good, failed, compiled = ggig.run(text)
    assert good.log.read_text(encoding="utf-8") == f"{label}|b c|6|{ggig.root.name}"
    assert (failed.return_code, "as asked" in failed.reason, compiled.state) == (1, True, State.OK)


def test_ggig_s_command_line_runs_on_past_bad_lines_unless_strict(ggig, capri):
    (ggig.gui / "b.txt").write_text("task = Run\nLable = x\nLabel = %1\nexecute = gamsrun")
    words = ("batch", "model.ini", "model.xml", "b.txt", "first")
    assert capri(*words, "--strict", cwd=ggig.gui).returncode == 2
    assert not (ggig.model / "incgen").exists()
    done = capri(*words, cwd=ggig.gui)
    assert done.returncode == 0 and done.stderr.index("b.txt:2: error") < done.stderr.index("[1/1]")
    assert "label first\n" in (ggig.model / "incgen/run.gms").read_text(encoding="utf-8")


@pytest.mark.parametrize("model", ["$include '%scen%.gms'", "$include incgen/run.gms"])
def test_two_workbenches_never_read_each_other_s_include_file(ggig, finish, model):
    (ggig.model / "model.gms").write_text(model)
    other = JobManager(1)
    runs = [Run(ggig.plan("scratch dir = b\ntask = Run\nLabel = b\nexecute = gamsrun"))]
    other.start(runs[0])
    runs.append(ggig.start("task = Run\nLabel = a\nexecute = gamsrun"))
    second, first = (ggig.call(finish(run)[0])["include"] for run in runs)
    other.close()
    assert "label a\n" in first and "label b\n" in second


def test_an_execute_without_instances_is_a_bad_line(ggig):
    ggig.define(
        "<task><name>Each</name><gamsFile>model</gamsFile><instances>Farms</instances></task>"
        "<control><type>multilist</type><title>Farms</title><options>a,b</options></control>"
    )
    assert "selects nothing" in ggig.plan("task = Each\nexecute = gamsrun").bad_lines[0].message
