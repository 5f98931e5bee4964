import json

import gamspy_base
import pytest
from gams import transfer
from PySide6.QtWidgets import QFileDialog, QMenu

from capri_workbench.gui.explorer.provenance import ProvenancePanel
from capri_workbench.jobs.provenance import provenance_path, read_provenance
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.task import InputError

TASK = "Prepare national database"


@pytest.fixture
def bundled(open_window, tmp_path):
    return open_window(create_workspace(tmp_path))


@pytest.fixture
def result(bundled, finish, tmp_path):
    """Norway's result of a run for two countries, after which the panel was reset."""
    bundled.tasks.tree.select(bundled.session.workspace.definition.task(TASK))
    panel = bundled.tasks.panel
    panel.values.typed |= {"countries": "NL,NO", "solver": "PIQP"}
    bundled.start.trigger()
    finish(bundled.jobs.model.runs[0])
    panel.reset_all.click()
    assert panel.values.changed() == {}
    return next(tmp_path.glob("output/results/**/coco1_outputNO.gdx"))


def gams_result(path, records):
    container = transfer.Container(system_directory=gamspy_base.directory)
    transfer.Set(container, "s_META", ["*", "*"], records=records)
    container.write(str(path))
    return path


def test_an_older_task_comes_back_from_the_menu(bundled, result, monkeypatch):
    bundled.tasks.tree.select(bundled.session.workspace.definition.task("Compile RDP data"))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(result), ""))
    bundled.older.trigger()
    values = bundled.tasks.panel.values
    assert (values.task.name, values.typed) == (TASK, {"countries": "NL,NO", "solver": "PIQP"})


def test_the_panel_shows_task_settings_and_versions(bundled, result, qtbot):
    panel = ProvenancePanel(bundled.session)
    qtbot.addWidget(panel)
    panel.show_files({"mine": result})
    qtbot.waitUntil(panel.load.isEnabled)
    groups = map(panel.tree.topLevelItem, range(panel.tree.topLevelItemCount()))
    shown = {g.text(0): {c.text(0): c.text(1) for c in map(g.child, range(g.childCount()))} for g in groups}
    assert shown["Run"]["Task"] == TASK and "Warning" not in shown["Run"]
    assert sorted(shown["Changed settings"].values()) == ["NL,NO", "PIQP"]
    assert {"Python", "numpy"} <= shown["Versions"].keys()
    with qtbot.waitSignal(panel.load_wanted) as wanted:
        panel.load.click()
    assert wanted.args == [result]


def test_a_finished_job_opens_in_the_explorer_which_loads_its_settings(bundled, result, qtbot):
    bundled.jobs.table.selectRow(1)
    qtbot.waitUntil(bundled.jobs.explore.isEnabled)
    with qtbot.waitSignal(bundled.jobs.results_wanted) as wanted:
        bundled.jobs.explore.click()
        if menu := bundled.jobs.findChild(QMenu):
            menu.actions()[0].trigger()
    assert wanted.args == [result] and bundled.companions.explorer.isVisible()
    bundled.companions.explorer.load_wanted.emit(result)
    assert bundled.tasks.panel.values.typed["solver"] == "PIQP"


def test_a_gams_result_gives_its_latest_run_and_names_what_is_not_loaded(bundled, tmp_path):
    records = [
        (TASK, "Task", TASK),
        (TASK, "Date and time", "2026-02-01 10:00:00"),
        (TASK, "Countries", "DE,NO"),
        (TASK, "Base year", "2017 [default]"),
        (TASK, "Colour", "green"),
        ("Earlier", "Task", "Earlier"),
        ("Earlier", "Date and time", "2025-02-01 10:00:00"),
    ]
    bundled.tasks.load_older_task(gams_result(tmp_path / "res.gdx", records))
    panel = bundled.tasks.panel
    assert (panel.values.task.name, panel.values.typed) == (TASK, {"countries": "DE,NO"})
    assert panel.notice.text().endswith("not loaded: Colour.")


@pytest.mark.parametrize(
    ("content", "cause"), [("{", "damaged"), ("[]", "damaged"), (json.dumps({"version": 2}), "newer version")]
)
def test_a_bad_record_is_named(tmp_path, content, cause):
    provenance_path(tmp_path / "res.gdx").write_text(content)
    with pytest.raises(InputError, match=cause):
        read_provenance(tmp_path / "res.gdx")


def test_a_file_without_a_record_says_so(tmp_path):
    with pytest.raises(InputError, match="nothing says how"):
        read_provenance(gams_result(tmp_path / "res.gdx", None))
