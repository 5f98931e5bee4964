import datetime
import json
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.batch import keywords
from capri_workbench.batch.completion import completions
from capri_workbench.batch.planner import plan_batch
from capri_workbench.batch.writing import batch_text
from capri_workbench.errors import InputError
from capri_workbench.jobs.queue import next_time_of_day
from capri_workbench.names import name_key
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace
from capri_workbench.text_document import TextDocument


def names(plan):
    return [step.values.by_title()["Name"] for step in plan.steps]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("supported_features", 305),
        ("system_stability_experiments", 1176),
        ("test_stability_comparer_task_results", 607),
    ],
)
def test_capri_s_real_files_expand_as_in_ggig(shared, tmp_path, monkeypatch, name, count):
    folder = shared("capri-batches")
    monkeypatch.setattr(keywords, "is_program", lambda path: True)
    plan = plan_batch(Workspace(tmp_path / "none.ini", folder / "definition.xml"), folder / f"{name}.txt")
    expected = [json.loads(line) for line in (folder / f"expected/{name}.jsonl").read_text().splitlines()]
    assert (len(plan.steps), plan.bad_lines) == (count, [])
    assert all("data folder" in warning.message for warning in plan.diagnostics)
    for step, job in zip(plan.steps, expected, strict=True):
        task = step.values.task
        assert (task.name, step.line, step.block) == (job["task"], job["line"], job["parallel"])
        assert step.values.setup.gams.as_posix() == job["gamsexe"].replace("\\", "/")
        typed = {name_key(task.controls[key].title): text for key, text in step.values.typed.items()}
        assert typed == {name_key(title): text for title, text in job["set"].items()}


def test_the_damaged_print_of_a_real_file_gets_faults_with_lines(shared, tmp_path):
    paper = shared("papers/capri-stable-release.txt").read_text(encoding="utf-8")
    annex = paper.rpartition("Annex II: Batch routine")[2].partition("Annex III")[0]
    workspace = Workspace(tmp_path / "none.ini", shared("capri-batches/definition.xml"))
    plan = plan_batch(workspace, tmp_path / "annex.txt", text=annex)
    (typo,) = (fault for fault in plan.diagnostics if "gamsexec" in fault.message)
    assert "gamsexec" in annex.split("\n")[typo.line - 1]
    assert 'Did you mean "gamsexe"' in typo.message


def test_macros_loops_and_conditions(plan):
    made = plan(
        r"""
        macro = bas 12
        MACRO = Year 20%BAS%
        MACRO = bas 17
        MACRO = empty
        ontext
        task = nonsense
        offtext
        TASK=write
        FOR c = DK \ SE\NO
          IF %c% = dk\fi
            for n = 8,9
              Name = %c%%n%%empty%
              execute = GamsRun
            endfor
          ELSE IF %c%=se
            Name = a * b = %year% and 50% of 60%
            execute = gamsrun
          ELSE
            * Name = never
            Name = %Action%-%1
            execute = gamsrun
          END IF
        ENDFOR
        Name = %c%
        execute = gamsrun
        task = Write
        execute = gamsrun
        exit
        ENDFOR
        """,
        arguments=["one"],
    )
    assert made.diagnostics == []
    assert names(made) == ["DK8", "DK9", "a * b = 2012 and 50% of 60%", "nothing-one", "NO", "a"]


def test_all_faults_come_at_once_and_the_good_lines_remain(plan):
    made = plan(
        """
        MACRO = baseyear 2030
        task = Everythink
        task = Everything
        Yaer = 2030
        Year = %baseyaer%
        Year = 2200
        Tolerance = 1,500
        Countries = DE,Norway
        Animals = perhaps
        Prices = 0,1,2
        execute = gamsrum
        collectparalel
        Year = 2040
        execute = gamsrun
        ENDIF
        task = Write
        startParallel
        execute = gamsrun
        Name = A
        execute = gamsrun
        IF a = b
          Nane = x
        """
    )
    expected = [
        (2, 'Did you mean "Everything"'),
        (4, 'Did you mean "Year"'),
        (5, 'Did you mean "baseyear"'),
        (5, "not a number"),
        (6, "above the maximum of 2100"),
        (7, "decimal point"),
        (8, 'Did you mean "NO"'),
        (9, "not ON, OFF"),
        (10, "4 cells"),
        (11, 'Did you mean "gamsrun"'),
        (12, 'Did you mean "collectParallel"'),
        (15, "no IF"),
        (17, "never closed"),
        (20, "line 18 run in parallel and both write"),
        (21, "never closed"),
        (22, "not reached"),
    ]
    assert [fault.line for fault in made.diagnostics] == [line for line, _ in expected]
    for fault, (_, words) in zip(made.diagnostics, expected, strict=True):
        assert words in fault.message
    assert made.bad_lines == made.diagnostics[:-1]
    assert made.steps[0].values.changed() == {"Year": "2040"}


def test_a_missing_program_is_a_warning_that_still_blocks_the_run(plan):
    made = plan("python engine = nowhere/python\ntask = Act\nexecute = gamsrun")
    assert [fault.severity for fault in made.bad_lines] == ["warning"]
    assert len(made.jobs) == 1


def test_folders_outlive_a_task_line_and_overrides_do_not(plan, toy):
    made = plan(
        """
        res dir = a\\b
        task = Write
        Override results_out: = c
        execute = gamsrun
        task = Write
        execute = gamsrun
        """
    )
    assert [job.writes[0].path for job in made.jobs] == [
        str(toy.folder / p) for p in ("c/a.txt", "a/b/a.txt")
    ]


def test_an_included_file_shares_macros_and_names_itself_in_faults(plan, toy):
    (toy.folder / "part.txt").write_text(
        "Name = %m%\nexecute = gamsrun\nNane = 1\ninclude = part.txt\nexit\nx"
    )
    made = plan("MACRO = m z\ntask = Write\ninclude = PART.txt\nexecute = gamsrun")
    assert names(made) == ["z", "z"]
    assert [(fault.file, fault.line) for fault in made.diagnostics] == [
        (str(toy.folder / "part.txt"), n) for n in (3, 4)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "FOR a = 1,999999999999\nENDFOR",
        "FOR a = 1,1000\nFOR b = 1,1000\nENDFOR\nENDFOR",
        "MACRO = a xx\nFOR n = 1,99\nMACRO = a %a%%a%\nENDFOR",
        "IF a = a\n" * 5000,
        "task = Act\nItems = all\nFOR n = 1,20000\nexecute = gamsrun\nENDFOR",
    ],
    ids=["range", "nested", "doubling", "depth", "jobs"],
)
def test_a_file_past_a_limit_is_refused(plan, text):
    with pytest.raises(InputError, match=r"batch\.txt:\d+: .*limit"):
        plan(text)


@given(
    st.lists(st.lists(st.text("abc", min_size=1, max_size=2), min_size=1, max_size=3), min_size=1, max_size=4)
)
def test_nested_loops_are_the_cartesian_product(plan, lists):
    loops = [f"FOR v{depth} = " + "\\".join(items) for depth, items in enumerate(lists)]
    name = "-".join(f"%v{depth}%" for depth in range(len(lists)))
    text = "\n".join(
        ["task = Write", *loops, f"Name = {name}", "execute = gamsrun", *["ENDFOR"] * len(lists)]
    )
    assert names(plan(text)) == ["-".join(items) for items in product(*lists)]


LINES = [
    *(
        "FOR a = 1,2",
        "FOR b =",
        "ENDFOR",
        "IF %a% = 1",
        "IF",
        "ELSEIF a",
        "ELSE",
        "ENDIF",
        "ontext",
        "offtext",
        "exit",
    ),
    *("startParallel", "collectParallel", "task = Write", "task = Everything", "task =", "execute = gamsrun"),
    *(
        "MACRO =",
        "MACRO = a %",
        "Name = %a%",
        "=",
        "%1",
        "include =",
        "timer = 9",
        "Prices = ,",
        "Year = 1e999",
    ),
]


@given(
    st.lists(st.sampled_from(LINES) | st.text(max_size=8).filter(lambda text: "\n" not in text), max_size=25)
)
def test_any_text_gives_a_plan_whose_lines_exist(plan, lines):
    made = plan("*\n" + "\n".join(lines))
    assert all(2 <= fault.line <= len(lines) + 1 for fault in made.diagnostics)
    assert all(lines[step.line - 2] == "execute = gamsrun" for step in made.steps)


def test_copied_batch_text_gives_the_same_values(plan, toy):
    typed = {"countries": "DE,NO", "tolerance": "1e-9", "prices": "0,5,6,0,7,8", "note": "a = b * c"}
    values = TaskValues(toy.definition.task("Everything"), toy.setup(), typed)
    made = plan(batch_text(values))
    assert (made.diagnostics, made.steps[0].values.typed) == ([], typed)


def test_completion(toy):
    assert completions(toy, "task = every") == ("every", ["Everything"])
    assert completions(toy, "task = Everything\n  tol") == ("tol", ["Tolerance = "])
    assert completions(toy, "task = Everything\nCountries = DE, n") == ("n", ["NO"])
    assert completions(toy, "MACRO = year 1\nName = %y") == ("y", ["year%"])


def test_saving_keeps_the_encoding_and_the_line_ends(tmp_path):
    (tmp_path / "b.txt").write_bytes("* Jörg\r\n".encode("cp1252"))
    document = TextDocument(tmp_path / "b.txt")
    document.save(document.text + "exit\n")
    assert (tmp_path / "b.txt").read_bytes() == "* Jörg\r\nexit\r\n".encode("cp1252")


def test_a_timer_that_has_passed_means_tomorrow():
    now = datetime.datetime(2026, 1, 1, 12, 0, 30)
    assert next_time_of_day(datetime.time(12, 0), now) == datetime.datetime(2026, 1, 1, 12, 0)
    assert next_time_of_day(datetime.time(11, 59), now) == datetime.datetime(2026, 1, 2, 11, 59)


def test_a_job_whose_folder_line_is_misspelt_is_left_out(plan):
    made = plan("task = Write\nOverride result_out: = x\nexecute = gamsrun\ntask = Write\nexecute = gamsrun")
    assert [fault.line for fault in made.bad_lines] == [2, 3]
    assert [step.line for step in made.steps] == [5]


def test_a_default_gives_way_to_a_macro(plan):
    text = "MACRO = a 1\ndefault = A 2\ndefault = b 3\ntask = Write\nName = %a%%b%\nexecute = gamsrun"
    assert names(plan(text)) == ["13"]
