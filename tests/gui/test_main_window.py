import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from capri_workbench.gui.theme import colour, is_dark
from capri_workbench.jobs.records import State
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.settings.setup import processor_count


def show(window, name):
    window.tasks.tree.select(window.session.workspace.definition.task(name))
    return window.tasks.panel


def setting(panel, title):
    return panel.reveal(panel.values.task.control(title))


def retype(qtbot, line, text):
    line.selectAll()
    qtbot.keyClicks(line, text)


def test_opening_every_panel_changes_no_value(open_window, toy, tmp_path):
    for workspace in (toy, create_workspace(tmp_path / "bundled")):
        window = open_window(workspace)
        for task in workspace.definition.tasks:
            panel = show(window, task.name)
            for control in task.controls.values():
                panel.reveal(control)
            assert panel.values.typed == {}
    panel = show(open_window(toy), "Everything")
    assert setting(panel, "Tolerance").editor.line.text() == "1e-6"
    assert setting(panel, "Home").editor.box.currentText() == "NO"


def test_a_change_is_marked_and_can_be_reset(window, qtbot):
    panel = show(window, "Everything")
    year = setting(panel, "Year")
    assert not year.reset.isVisible()
    qtbot.keyClick(year.editor.box, Qt.Key.Key_Up)
    assert panel.values.changed() == {"Year": "2035"}
    assert (year.title.property("tone"), panel.tabs.tabText(1)) == ("changed", "Solver •")
    qtbot.mouseClick(year.reset, Qt.MouseButton.LeftButton)
    assert (panel.values.changed(), year.editor.line.text()) == ({}, "2030")


def test_a_bad_value_shows_its_fault_and_blocks_the_start(window, qtbot, answer):
    tolerance = setting(show(window, "Everything"), "Tolerance")
    retype(qtbot, tolerance.editor.box, "7")
    assert tolerance.fault.isVisible() and "maximum of 1" in tolerance.fault.text()
    seen = answer("OK")
    window.start.trigger()
    assert "Tolerance" in seen[0] and window.jobs.model.items == []


def test_conditions_show_and_enable(window):
    panel = show(window, "Everything")
    assert setting(panel, "Cows") is None and '"Animals"' in panel.notice.text()
    assert not setting(panel, "Note").isEnabled()
    setting(panel, "Countries").editor.all.click()
    assert setting(panel, "Note").isEnabled()
    setting(panel, "Animals").editor.box.click()
    assert setting(panel, "Cows").isVisible()


def test_all_and_none_act_on_the_filtered_items(window, qtbot):
    panel = show(window, "Everything")
    editor = setting(panel, "Countries").editor
    qtbot.keyClicks(editor.filter, "germ")
    editor.all.click()
    assert panel.values.typed["countries"] == "DE,NO"
    editor.filter.clear()
    editor.none.click()
    assert panel.values.typed["countries"] == ""


def test_a_table_takes_a_block_from_a_german_spreadsheet(window, qtbot):
    panel = show(window, "Everything")
    prices = setting(panel, "Prices")
    prices.editor.table.setCurrentCell(0, 0)
    QApplication.clipboard().setText("1,5\t6\r\n7\t8\r\n")
    qtbot.keyClick(prices.editor.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert panel.values.parsed()["prices"] == {"wheat": {"low": 1.5, "high": 6}, "rye": {"low": 7, "high": 8}}
    prices.editor.table.item(1, 1).setText("1,234")
    assert "1.234 or 1234" in prices.fault.text()


def test_the_keyboard_alone_finds_a_setting_and_runs_its_task(window, qtbot, finish):
    window.activateWindow()
    qtbot.waitActive(window)
    qtbot.waitUntil(window.isActiveWindow)
    qtbot.keyClick(window, Qt.Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(QApplication.focusWidget(), "toleran")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    retype(qtbot, QApplication.focusWidget(), "1e-9")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_F5)
    assert finish(window.jobs.model.runs[0])[0].published["values"]["tolerance"] == 1e-9
    window.copy.trigger()
    assert "\n  Tolerance = 1e-9\n" in QApplication.clipboard().text()


def test_values_task_and_layout_come_back_after_a_restart(open_window, toy, qtbot):
    window = open_window(toy)
    retype(qtbot, setting(show(window, "Read"), "Name").editor.line, "NO 2")
    window.jobs.setSizes([500, 400])
    window.processors.setValue(3)
    split = window.jobs.sizes()[0] / sum(window.jobs.sizes())
    window.close()
    again = open_window(toy.reopened())
    assert (again.tasks.panel.values.task.name, again.tasks.panel.values.changed()) == (
        "Read",
        {"Name": "NO 2"},
    )
    assert again.jobs.sizes()[0] / sum(again.jobs.sizes()) == pytest.approx(split, abs=0.03)
    assert again.session.manager.processors == 3


def test_a_running_job_shows_progress_and_its_log_and_can_be_stopped(window, qtbot, finish):
    retype(qtbot, setting(show(window, "Act"), "Action").editor.line, "half way")
    window.start.trigger()
    qtbot.waitUntil(lambda: "trouble" in window.jobs.log.toPlainText(), timeout=30_000)
    model, log = window.jobs.model, window.jobs.log.document()
    qtbot.waitUntil(lambda: model.cell(model.items[0], "Progress") == "50%")
    assert log.findBlockByNumber(1).text() == "Łódź is half done"
    assert log.findBlockByNumber(1).layout().formats() == []
    (marked,) = log.findBlockByNumber(2).layout().formats()
    assert marked.format.foreground().color() == colour("error")
    window.stop.trigger()
    assert finish(model.runs[0])[0].state is State.STOPPED
    assert not window.stop.isEnabled()


def test_a_gigabyte_of_output_does_not_swell_the_window(window, qtbot, finish):
    retype(qtbot, setting(show(window, "Act"), "Action").editor.line, "flood")
    before = psutil.Process().memory_info().rss
    window.start.trigger()
    (record,) = finish(window.jobs.model.runs[0])
    size = record.log.stat().st_size
    record.log.unlink()
    assert size > 2**30 and record.state is State.OK
    assert psutil.Process().memory_info().rss - before < 100 * 2**20
    assert "the last line" in window.jobs.log.toPlainText()


def test_closing_during_a_run_asks_first(window, qtbot, answer):
    retype(qtbot, setting(show(window, "Act"), "Action").editor.line, "hold")
    window.start.trigger()
    answer("Cancel")
    assert not window.close()
    answer("Stop them")
    assert window.close() and window.jobs.model.items[0].state is State.STOPPED


def test_the_settings_dialog_checks_saves_and_takes_effect(window, toy, qtbot):
    toy.save({"strange.key": "kept", "numberofprocessors": "99"})
    window.settings.trigger()
    dialog = QApplication.activeModalWidget()
    assert dialog.tabs.count() == 6 and "caprinew.ini" in dialog.save.text()
    dialog.count_processors.click()
    dialog.fields["workbench.theme"].setCurrentText("Dark")
    dialog.fields["datdir"].setText("nowhere")
    dialog.save.click()
    assert dialog.isVisible() and dialog.faults["datdir"].isVisible()
    dialog.fields["datdir"].setText(".")
    dialog.save.click()
    assert is_dark() and window.processors.value() == processor_count()
    assert window.tasks.panel.values.setup.dat == toy.folder
    assert toy.reopened().get("strange.key") == "kept"


def test_the_windows_fit_a_small_screen(open_window, tmp_path):
    window = open_window(create_workspace(tmp_path))
    for task in window.session.workspace.definition.tasks:
        show(window, task.name)
    for each in (window, window.companions.show_batch()):
        assert each.minimumSizeHint().width() <= 1366 and each.minimumSizeHint().height() <= 690


def test_iterations_are_plotted_while_the_job_runs(window, qtbot):
    retype(qtbot, setting(show(window, "Act"), "Action").editor.line, "iterate")
    window.start.trigger()
    details = window.jobs.details

    def points():
        return details.convergence and [list(line.yData) for line in details.convergence.plot.listDataItems()]

    qtbot.waitUntil(lambda: points() == [[0.1, 0.01, 0.001]], timeout=30_000)
    assert details.convergence.isVisible() and window.jobs.model.items[0].state is State.RUNNING


def test_a_scenario_is_edited_and_saved_as_a_copy(open_window, tmp_path):
    window = open_window(create_workspace(tmp_path))
    panel = show(window, "Run scenario without market model")
    editor = setting(panel, "Scenario description").editor
    original = tmp_path / f"scenarios/{editor.box.currentData()}.yaml"
    before = original.read_text(encoding="utf-8")
    editor.edit.click()
    dialog = QApplication.activeModalWidget()
    dialog.name.setText("mine")
    dialog.text.setPlainText("a: b\n  c: [")
    dialog.save.click()
    assert "Line 2" in dialog.fault.text()
    dialog.text.setPlainText(before + "# mine\n")
    dialog.save.click()
    assert (tmp_path / "scenarios/mine.yaml").read_text(encoding="utf-8") == before + "# mine\n"
    assert (editor.box.currentText(), original.read_text(encoding="utf-8")) == ("mine", before)
