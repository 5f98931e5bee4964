"""What would trip a user who follows the tutorial."""

from capri_workbench.batch.planner import plan_one_task
from capri_workbench.gui.job_list.job_model import JobModel
from capri_workbench.jobs.records import Run
from capri_workbench.settings.new_workspace import create_workspace


def test_two_scenarios_of_one_task_differ_in_the_job_list(qapp, tmp_path):
    workspace, model = create_workspace(tmp_path), JobModel()
    values = workspace.saved_values(workspace.definition.task("Run scenario with market model"))
    for typed in ({}, {"scenario": "reference", "simulation_years": "2030"}):
        values.typed = typed
        model.add_run(Run(plan_one_task(values, False)))
    assert [model.cell(record, "Job") for record in model.items] == [
        "Run scenario with market model",
        "Run scenario with market model: reference, 2030",
    ]


def test_another_batch_file_shows_its_text_and_not_the_last_one_s_jobs(window, toy, qtbot):
    dialog = window.companions.show_batch()
    for name in "ab":
        (toy.folder / f"{name}.txt").write_text("task = Act\nexecute = gamsrun\n")
    dialog.source.file_bar.open(toy.folder / "a.txt")
    dialog.start()
    qtbot.waitUntil(lambda: dialog.run is not None, timeout=30_000)
    for name, tab in (("a", "&Jobs"), ("b", "&Text")):
        dialog.source.file_bar.open(toy.folder / f"{name}.txt")
        assert dialog.tabs.tabText(dialog.tabs.currentIndex()) == tab
