import pytest
from PySide6.QtCore import QSettings, QStandardPaths

from capri_workbench.errors import InputError
from capri_workbench.gui import workspaces
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.shipped import MODELS


@pytest.fixture
def documents(tmp_path, monkeypatch):
    memory = str(tmp_path / "memory.ini")
    monkeypatch.setattr(workspaces, "_memory", lambda: QSettings(memory, QSettings.Format.IniFormat))
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path / "Documents"))
    return tmp_path / "Documents"


def ticked(window):
    return [model for model, action in window.model_menu.models.items() if action.isChecked()]


@pytest.mark.parametrize("model", sorted(MODELS.keys() - {"capri"}))
def test_the_window_switches_to_a_model_and_back(model, open_window, answer, documents, tmp_path):
    window = open_window(create_workspace(tmp_path / "mine"))
    answer("Cancel")
    window.model_menu.models[model].trigger()
    assert ticked(window) == ["capri"]
    assert not documents.exists()

    answer("Use it")
    window.model_menu.models[model].trigger()
    workspace = window.session.workspace
    assert (ticked(window), workspace.folder) == ([model], documents / f"CAPRI Workbench {model}")
    assert workspace.definition.name in window.windowTitle()
    assert not window.welcome.isVisible()
    assert (workspace.folder / "batchfiles" / "stability_test.txt").is_file()
    assert not (workspace.folder / "scenarios" / "premium_cut.yaml").exists()

    window.model_menu.models["capri"].trigger()
    assert (ticked(window), window.session.workspace.folder) == (["capri"], tmp_path / "mine")


def test_one_models_files_are_not_added_to_anothers_workspace(tmp_path):
    create_workspace(tmp_path)
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(InputError, match='of the model "capri", not of "landuse"'):
        create_workspace(tmp_path, "landuse")
    assert sorted(tmp_path.rglob("*")) == before
