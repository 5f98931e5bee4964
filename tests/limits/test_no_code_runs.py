"""Opening a workspace, a definition or a result runs nothing that lies in its folder."""

import json
import os
import pickle
import sys

import pytest

from capri_workbench import api
from capri_workbench.definition.loading import load_definition
from capri_workbench.errors import InputError
from capri_workbench.results import Cube, write_gdx
from capri_workbench.settings.workspace import Workspace

MODULES = (
    "toy_tasks",
    "yaml",
    "jsonschema",
    "argparse",
    "json",
    "numpy",
    "psutil",
    "difflib",
    "sitecustomize",
)


@pytest.fixture
def marker(toy, tmp_path):
    """The file that any module or program in the toy's folder makes when it runs."""
    made = tmp_path / "ran"
    for name in MODULES:
        (toy.folder / f"{name}.py").write_text(f"open({str(made)!r}, 'a').write(__name__)\n", "utf-8")
    program = toy.folder / ("program.bat" if os.name == "nt" else "program")
    program.write_text(f'{"@echo off" if os.name == "nt" else "#!/bin/sh"}\necho program > "{made}"\n')
    program.chmod(0o755)
    programs = json.dumps(dict.fromkeys(("gamsexe", "rexe", "pythonexe", "editor"), f"./{program.name}"))
    with open(toy.folder / "definition.yaml", "a") as definition:
        definition.write(f"defaults: {programs}\n")
    return made


def test_checking_a_batch_file_runs_nothing_but_running_it_does(toy, marker, capri):
    (toy.folder / "b.txt").write_text("task = Write\nName = __import__('yaml')\nexecute = gamsrun\n")
    assert capri("plan", "b.txt", cwd=toy.folder).returncode == 0
    assert not marker.exists()
    capri("batch", "b.txt", cwd=toy.folder)
    assert marker.read_text().strip() == "program"


def test_the_window_shows_every_task_and_runs_nothing(toy, marker, open_window, qtbot, monkeypatch):
    monkeypatch.chdir(toy.folder)
    search_path = list(sys.path)
    window = open_window(Workspace(toy.ini))
    for task in window.session.workspace.definition.tasks:
        window.tasks.tree.select(task)
    qtbot.wait(100)
    assert not marker.exists() and sys.path == search_path


def test_a_yaml_tag_calls_nothing(toy, marker):
    with open(toy.folder / "definition.yaml", "a", encoding="utf-8") as definition:
        definition.write(f"links: {{a: !!python/object/apply:os.mkdir [{json.dumps(str(marker))}]}}\n")
    with pytest.raises(InputError, match="must be a single value"):
        load_definition(toy.folder / "definition.yaml")
    assert not marker.exists()


@pytest.mark.parametrize(
    "prolog", ['<!DOCTYPE GGIG [<!ENTITY e SYSTEM "other.txt">]>', '<!DOCTYPE GGIG SYSTEM "other.dtd">']
)
def test_xml_reads_no_other_file_through_an_entity(tmp_path, prolog):
    (tmp_path / "other.txt").write_text("private")
    (tmp_path / "other.dtd").write_text('<!ENTITY e "private">')
    (tmp_path / "d.xml").write_text(
        f"{prolog}<GGIG><task><name>a&e;</name><gamsFile>m</gamsFile></task></GGIG>"
    )
    with pytest.raises(InputError, match=r"d\.xml:1: XML entities are not supported"):
        load_definition(tmp_path / "d.xml")


def test_a_result_is_only_data(toy, marker, capri):
    class Payload:
        def __reduce__(self):
            return os.mkdir, (str(marker),)

    label = "__import__('yaml')"
    write_gdx(toy.folder / "a.gdx", [Cube.from_records("x", ["d"], {(label,): 2.0}, "{0.__class__}")])
    assert capri("compare", "a.gdx", "a.gdx", cwd=toy.folder).returncode == 0
    assert api.open_results(toy.folder / "a.gdx", workspace=toy.folder).dimensions("x") == {"d": (label,)}
    for suffix in ("gdx", "xlsx", "parquet", "pkl"):
        (path := toy.folder / f"b.{suffix}").write_bytes(pickle.dumps(Payload()))
        with pytest.raises(InputError):
            api.compare(path, path)
    assert not marker.exists()
