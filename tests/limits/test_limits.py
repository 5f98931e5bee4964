import re
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_workbench.batch import expansion
from capri_workbench.batch.planner import plan_batch
from capri_workbench.errors import InputError
from capri_workbench.settings.workspace import Workspace

ROOT = Path(__file__).parents[2]
# How each row of the page begins, and its constant.
ROWS = {
    "Size of a batch": "files.MAX_TEXT_BYTES",
    "Lines in a batch": "batch.syntax.MAX_LINES",
    "Jobs": "jobs.plan.MAX_JOBS",
    "Passes": "batch.expansion.MAX_LOOP_PASSES",
    "Lines run": "batch.expansion.MAX_LINES_RUN",
    "Uses of macros": "batch.macros.MAX_MACRO_USES",
    "Characters that macros": "batch.macros.MAX_LINE_LENGTH",
    "Characters run": "batch.macros.MAX_EXPANDED_CHARACTERS",
    "Nested blocks": "batch.syntax.MAX_NESTING",
    "Nested includes": "batch.expansion.MAX_INCLUDE_DEPTH",
    "Lines with faults": "batch.findings.MAX_FAULTS",
    "Lines in an ini": "settings.properties.MAX_LINES",
    "Processors": "settings.setup.MAX_PROCESSORS",
    "Lines with text": "stability.comparison_list.MAX_LINES_ABOVE_HEADER",
    "Included files": "definition.size.MAX_INCLUDED_FILES",
    "Controls": "definition.size.MAX_CONTROLS",
    "Tasks": "definition.size.MAX_TASKS",
    "Entries": "definition.size.MAX_ENTRIES",
    "Items of a range": "definition.options.MAX_RANGE_ITEMS",
    "Cells of a table control": "definition.table.MAX_CELLS",
    "Records of a GDX": "results.small_gdx.MAX_RECORDS",
    "Files that one": "settings.values.MAX_PATHS",
    "Faults listed": "definition.size.MAX_FAULTS",
    "XML tags": "definition.ggig.xml_reader.MAX_TAGS",
    "Nested XML": "definition.ggig.xml_reader.MAX_DEPTH",
    "Characters of one": "definition.ggig.context.MAX_TEXT",
    "Characters of all": "definition.ggig.context.MAX_EXPANDED",
    "Parts": "definition.ggig.dependencies.MAX_TERMS",
    "Size of a YAML": "reading.yaml_parser.MAX_YAML_BYTES",
    "YAML keys": "reading.yaml_parser.MAX_NODES",
    "Nested YAML": "reading.yaml_parser.MAX_DEPTH",
    "Changes": "capri_models.capri.scenarios.reading.MAX_CHANGES",
    "Size of a table": "reading.sheets.MAX_TABLE_BYTES",
    "Lines of such": "reading.sheets.MAX_LINES",
    "Line of its header": "reading.headers.MAX_HEADER_LINE",
    "Size of a number": "reading.table.MAX_MAGNITUDE",
    "Size of an Excel": "reading.workbooks.MAX_UNPACKED_BYTES",
    "Cells of a workbook": "reading.workbooks.MAX_CELLS",
    "Text in a workbook": "reading.workbooks.MAX_TEXT_CHARACTERS",
    "Regions": "capri_models.capri.data.sources.MAX_REGIONS",
    "Social accounting": "capri_models.cge.data.reading.MAX_REGIONS",
    "Accounts of such": "capri_models.cge.data.reading.MAX_ACCOUNTS",
    "Dimensions": "results.kernel.library.MAX_DIMENSION",
    "Bytes of a GDX": "results.labels.MAX_LABEL_BYTES",
    "Size of a CSV": "results.table_files.MAX_CSV_BYTES",
    "Files side by side": "gui.explorer.exploration.MAX_FILES",
    "Values of one": "explore.source.MAX_RECORDS",
    "Rows on": "gui.explorer.table_model.MAX_ROWS",
    "Columns on": "gui.explorer.table_model.MAX_COLUMNS",
    "Cells of a table in Python": "explore.table.MAX_FRAME_CELLS",
    "Cells copied": "gui.explorer.exporting.MAX_COPIED_CELLS",
    "Cells of an exported": "explore.export.view_sheet.MAX_CELLS",
    "Columns of an exported": "explore.export.view_sheet.MAX_COLUMNS",
    "Rows of an exported": "explore.export.xlsx.MAX_ROWS",
    "Size of a boundary": "explore.maps.features.MAX_BYTES",
    "Factors": "sensitivity.study_file.factors.MAX_FACTORS",
    "Choices of a factor": "sensitivity.study_file.factors.MAX_CHOICES",
    "Indicators": "sensitivity.study_file.indicators.MAX_INDICATORS",
    "Rules": "sensitivity.sampling.rules.MAX_RULES",
    "Names, numbers": "sensitivity.sampling.rules.MAX_RULE_PARTS",
    "Nested levels of a rule": "sensitivity.sampling.rules.MAX_RULE_NESTING",
    "Draws of a design": "sensitivity.sampling.size.MAX_DRAWS",
    "Draws times": "sensitivity.sampling.size.MAX_VALUES",
    "Seconds of search": "sensitivity.sampling.size.MAX_SECONDS",
    "Squares": "sensitivity.meta.selection.MAX_SECOND_ORDER_TERMS",
    "Points": "explore.maps.features.MAX_POINTS",
    "Rows or columns": "explore.maps.layers.MAX_LINES",
    "Items in each": "explore.maps.layers.MAX_CHOICES",
}


def test_the_page_states_the_limits_that_the_code_has():
    rows = re.findall(r"^\| (.*) \| ([\d,e]+)( MB)? \|$", (ROOT / "docs/limits.md").read_text("utf-8"), re.M)
    assert len(rows) == len(ROWS)
    for start, constant in ROWS.items():
        module, _, name = constant.rpartition(".")
        value = getattr(import_module(module if "capri_" in module else f"capri_workbench.{module}"), name)
        [(number, is_megabytes)] = [row[1:] for row in rows if row[0].startswith(start)]
        assert float(number.replace(",", "")) * (2**20 if is_megabytes else 1) == value, start


def test_no_reader_has_a_limit_that_the_page_lacks():
    package = ROOT / "app/capri_workbench"
    constants = {
        ".".join((*path.relative_to(package).with_suffix("").parts, name))
        for folder in ("batch", "definition", "reading", "settings")
        for path in (package / folder).rglob("*.py")
        for name in re.findall(r"^(MAX_\w+) =", path.read_text("utf-8"), re.M)
    }
    assert constants and not constants - set(ROWS.values())


GOOD = """version: 1
worksteps: {W: [T]}
tasks: {T: {gams: m, controls: [a], writes: {w: "{a}{a}"}}}
controls:
  a: {type: multichoice, options: [i1*i400], default: i1}
"""
RANGES = ",".join(["1*10000"] * 101)
XML = "<GGIG><g><attr>{}</attr></g><task><name>T</name><gamsFile>m</gamsFile></task>{}</GGIG>"
CONTROL = "<control><type>multilist</type><title>A</title>{}</control>"
PAST_A_LIMIT = {
    "1,000,000 lines. Is": {"b.txt": "\n" * 1_000_001},
    "1,000,000 lines. Split": {"b.txt": "FOR n = 1,100000\n" + "a = i1\n" * 10 + "ENDFOR"},
    "2,000,000 times": {"b.txt": "MACRO = m\nMACRO = x " + "%m%" * 2_000_001},
    "200,000,000 characters": {"b.txt": f"task = T\nFOR n = 1,999\nuser = {'x' * 300_000}\nENDFOR"},
    "1,000 lines": {"b.txt": "ENDIF\n" * 1002},
    "100,000 lines": {"caprinew.ini": "\n" * 100_001},
    "100,000. Select": {"b.txt": "task = T\na = all\nexecute = gamsrun"},
    "1,000,000 entries": {"d.yaml": GOOD.replace("i1*i400", RANGES)},
    "100,000. Split": {"d.yaml": GOOD + "  t: {type: table, rows: [1*999], columns: [1*999], default: '0'}"},
    "100 faults": {"d.yaml": GOOD.replace("[a]", f"[a{''.join(f', x{n}' for n in range(101))}]")},
    "100 included": {"d.yaml": GOOD + "include: [0.yaml]"}
    | {f"{n}.yaml": f"version: 1\ninclude: [{n + 1}.yaml]" for n in range(101)},
    "300,000 tags": {"d.xml": XML.format("", "<a/>" * 300_000)},
    "10,000. Split": {"d.xml": XML.format("", "<control/>" * 10_001)},
    "1,000. Split": {"d.xml": XML.format("", "<task/>" * 1000)},
    "4,000,000 characters": {"d.xml": XML.format("", CONTROL.format(f"<value>{RANGES}</value>"))},
    "200 parts": {
        "d.xml": XML.format("", CONTROL.format(f"<dependsOnAll>{'A:a,b,c:any/' * 30}</dependsOnAll>"))
    },
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused(tmp_path, limit):
    files = {"b.txt": "", "caprinew.ini": "", "d.yaml": GOOD} | PAST_A_LIMIT[limit]
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"limit of {limit}"):
        definition = tmp_path / ("d.xml" if "d.xml" in files else "d.yaml")
        plan_batch(Workspace(tmp_path / "caprinew.ini", definition), tmp_path / "b.txt")


LINES = st.sampled_from(
    [
        *("execute = gamsrun", "execute = gamsrun", "task = Act", "Items = all", "Items = i1,i%n%", "exit"),
        *("Name = %n%", "Name = 2", "Action = x", "MACRO = n %Name%", "res dir = r%n%"),
    ]
)
OPENERS = st.sampled_from(["FOR n = 1,3", "FOR n = 1,%n%", "IF %n% = 1\\3", "IF %Name% = 2"])
BLOCKS = st.recursive(
    LINES,
    lambda inner: st.builds(
        lambda opener, body: "\n".join([opener, *body, "END" + opener.split()[0]]),
        OPENERS,
        st.lists(inner, min_size=1, max_size=4),
    ),
    max_leaves=8,
)


@settings(max_examples=60)
@given(st.lists(BLOCKS, min_size=1, max_size=4))
def test_counting_ahead_agrees_with_the_full_check(plan, monkeypatch, blocks):
    """A file exactly at the limits passes. One job past them, it is refused before any job is checked."""
    text = "\n".join(["MACRO = n 2", "task = Act", "Name = 1", "execute = gamsrun", *blocks])
    text = text.replace("task = Act", "task = Act\nName = 1")
    runs, run = [], expansion.Expansion.run
    with monkeypatch.context() as patch:
        patch.setattr(expansion.Expansion, "run", lambda self, *rest: (runs.append(self), run(self, *rest)))
        patch.setattr(expansion, "_SECONDS_TO_COUNTING", 1e9)
        jobs = len(plan(text).jobs)
        patch.setattr(expansion, "_SECONDS_TO_COUNTING", -1)
        patch.setattr(expansion, "MAX_LINES_RUN", runs[0]._lines_run)
        patch.setattr(expansion, "MAX_JOBS", jobs)
        assert len(plan(text).jobs) == jobs
        patch.setattr(expansion, "MAX_JOBS", jobs - 1)
        with pytest.raises(InputError, match="jobs"):
            plan(text)
        assert runs[-1]._maker.steps == []
