from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.definition.loading import load_definition
from capri_workbench.definition.options import Option
from capri_workbench.definition.search import search
from capri_workbench.definition.table import Grid
from capri_workbench.definition.yaml_reader import check_schema, read_yaml
from capri_workbench.errors import InputError
from capri_workbench.settings.values import TaskValues
from capri_workbench.shipped import shipped

SMALL = """version: 1
worksteps: {Work: [Run]}
controls:
  size: {type: number, title: Size, default: 3, max: 9}
tasks:
  Run:
    python: m:f
    controls: [size]
"""


@pytest.mark.parametrize(
    "path", sorted(shipped("resources/definitions").glob("*.yaml")), ids=lambda p: p.name
)
def test_bundled_definitions_follow_the_schema_and_a_typo_in_them_would_not(path):
    document = read_yaml(path)
    check_schema(document)
    document["task"] = {}
    with pytest.raises(InputError, match='Did you mean "tasks"'):
        check_schema(document)


def test_scalars_stay_as_typed(toy):
    values = TaskValues(toy.definition.task("everything"), toy.setup())
    assert [values.by_title()[title] for title in ("Countries", "Home", "Tolerance")] == ["NO", "NO", "1e-6"]
    assert values.options(values.task.controls["home"].options).codes == ["DE", "NO", "010"]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("type: number", "type: numbr", 4, 'Did you mean "number"'),
        ("default: 3", "defalt: 3", 4, 'Did you mean "default"'),
        ("default: 3", "default: 30", 4, "above the maximum of 9"),
        ("max: 9", "max: many", 4, "not a number"),
        ("max: 9", "options: [a]", 4, 'no use for "options"'),
        ("[size]", "[sice]", 8, 'Did you mean "size"'),
        ("[size]", "size", 8, "must be a list"),
        ("[Run]", "[Run, Rum]", 2, 'unknown task "Rum"'),
        ("m:f", "m:f\n    python: m:g", 8, "occurs twice"),
        ("m:f", "m:f\n    fan_out: size", 8, "multichoice"),
        ("m:f", 'm:f\n    writes: {a: "{result_out}/a"}', 8, 'Did you mean "results_out"'),
        ("max: 9", "show_if: {big: true}", 4, 'no control "big"'),
        ("version: 1", "version: 2", 1, "update the program"),
        ("version: 1", "version: 1\ninclude: [gone.yaml]", 2, "does not exist"),
        ("    controls", "   controls", 8, "Check the indents"),
        ("[size]", "*size", 8, "aliases"),
        ("[size]", "[" * 50 + "]" * 50, 8, "limit"),
    ],
)
def test_a_fault_names_its_line_and_cause(tmp_path, old, new, line, words):
    (tmp_path / "d.yaml").write_text(SMALL.replace(old, new))
    with pytest.raises(InputError, match=words) as caught:
        load_definition(tmp_path / "d.yaml")
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "d.yaml"), line)


def test_a_python_tag_runs_nothing(tmp_path):
    (tmp_path / "d.yaml").write_text(SMALL + f"name: !!python/object/apply:os.mkdir ['{tmp_path}/made']")
    with pytest.raises(InputError):
        load_definition(tmp_path / "d.yaml")
    assert not (tmp_path / "made").exists()


@given(st.integers(0, len(SMALL)), st.integers(0, 12), st.text("{}[]:,-'\" \nab1*&!|>", max_size=6))
def test_a_damaged_definition_loads_or_is_refused_in_words(tmp_path, place, cut, junk):
    (tmp_path / "d.yaml").write_text(SMALL[:place] + junk + SMALL[place + cut :])
    with suppress(InputError):
        assert load_definition(tmp_path / "d.yaml").tasks


@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 3), st.randoms())
def test_a_table_reads_what_it_wrote(rows, columns, layers, random):
    grid = Grid(*(tuple(Option(f"x{n}") for n in range(count)) for count in (rows, columns, layers)))
    numbers = [repr(random.uniform(-9, 9)) for _ in grid.cells]
    assert list(grid.read(grid.write(numbers)).values()) == numbers


def test_search_finds_tasks_titles_and_help(toy):
    def found(query):
        return [
            (task.name, [control.title for control in controls])
            for task, controls in search(toy.definition, query)
        ]

    assert found("TOLERANCE") == [("Everything", ["Tolerance"])]
    assert found("farms where") == [("Everything", ["Countries"])]
    assert found("everyth") == [("Everything", [])]
    assert found("zebra") == []
