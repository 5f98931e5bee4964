"""Inputs that once crashed a reader or changed on saving, cut down to their cause."""

import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from capri_workbench.batch.planner import plan_batch, plan_one_task
from capri_workbench.errors import InputError
from capri_workbench.settings.properties import read_properties, update_properties
from capri_workbench.settings.workspace import Workspace

SEEDS = Path(__file__).parents[2] / "benchmarks/fuzz_seeds"
YAML, XML = ((SEEDS / f"seed.{kind}").read_text() for kind in ("yaml", "xml"))


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("memory 1õ=i1", "memory 1õ", "i1"),
        ("gamsexe=ÿ\fe", "gamsexe", "ÿ\fe"),
        ("a=.ä", "a", ".ä"),
        ("a=b\\ä", "a", "bä"),
        ("a=b\\", "a", "b"),
    ],
)
def test_saving_one_key_leaves_another_as_it_was(tmp_path, line, key, value):
    (ini := tmp_path / "a.ini").write_text(line, "utf-8")
    update_properties(ini, {"saved": "1"})
    assert {key: setting.value for key, setting in read_properties(ini).items()} == {key: value, "saved": "1"}


def outcome(folder, name, text):
    """What the user is told on opening the workspace, starting each task and checking the batch file."""
    shutil.copy(SEEDS / "seed.yaml", folder / "d.yaml")
    files = {"caprinew.ini": f"definition=d.{'xml' if name == 'd.xml' else 'yaml'}", "b.txt": "", name: text}
    for file, content in files.items():
        (folder / file).write_text(content, "utf-8")
    try:
        workspace = Workspace(folder / "caprinew.ini")
        for task in workspace.definition.tasks:
            workspace.saved_values(task).changed()
            with suppress(InputError):
                plan_one_task(workspace.saved_values(task), compile_only=False)
        told = [*workspace.definition.warnings, *plan_batch(workspace, folder / "b.txt").diagnostics]
        return "\n".join(map(str, told)) or "read"
    except InputError as error:
        return str(error)


FINDS = {
    "long definition name": ("caprinew.ini", "definition=" + "a" * 300, "caprinew.ini:1: the definition"),
    "long folder name": ("b.txt", "dat dir = " + "a" * 300, "b.txt:1: warning: the data folder"),
    "deep path": ("b.txt", "include = " + "a/" * 1500, "b.txt:1: error:"),
    "long XML include": ("d.xml", XML.replace("<g>", f'<xi:include href="{"a" * 300}"/><g>'), "not exist"),
    "NUL in a folder": ("d.yaml", YAML.replace("*.yaml", "\\0/x"), "read"),
    "base that names itself": (
        "d.yaml",
        YAML.replace("overrides: results_out", 'base: "{d}"').replace("{results_out}", "{d}"),
        "read",
    ),
}


@pytest.mark.parametrize(("name", "text", "told"), FINDS.values(), ids=FINDS)
def test_a_find_is_read_or_refused_in_words(tmp_path, name, text, told):
    said = outcome(tmp_path, name, text)
    assert said == "read" if told == "read" else told in said
