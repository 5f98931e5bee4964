import pytest
from PySide6.QtCore import QObject, Qt, QUrl, Slot
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QLabel

from capri_workbench.settings.new_workspace import create_workspace


@pytest.fixture
def dialog_with(window, toy, qtbot):
    def opened(text):
        (toy.folder / "b.txt").write_text(text)
        dialog = window.companions.show_batch()
        with qtbot.waitSignal(dialog.source.checked):
            dialog.source.file_bar.open(toy.folder / "b.txt")
        return dialog

    return opened


def started(dialog, qtbot):
    dialog.start_button.click()
    qtbot.waitUntil(lambda: dialog.run is not None, timeout=30_000)
    return dialog.run


def test_faults_are_marked_and_the_user_decides(dialog_with, qtbot, answer, finish):
    dialog = dialog_with("task = Act\nItms = all\nexecute = gamsrun\n")
    assert list(dialog.source.editor.faults) == [2] and dialog.source.editor.extraSelections()
    seen = answer("Cancel")
    dialog.start_button.click()
    qtbot.waitUntil(lambda: bool(seen))
    assert 'Did you mean "Items"' in seen[0] and dialog.run is None
    answer("Run without the bad lines")
    assert [record.state.value for record in finish(started(dialog, qtbot))] == ["ok"]


def test_typing_completes_previews_and_saves(dialog_with, qtbot, toy):
    dialog = dialog_with("")
    editor = dialog.source.editor
    for typed in ("tas", "Ac", "\nIte", "al", "\nexecu", "gamsr"):
        if typed.startswith("\n"):
            qtbot.keyClick(editor, Qt.Key.Key_Return)
        qtbot.keyClicks(editor, typed.strip())
        qtbot.keyClick(editor.completer.popup(), Qt.Key.Key_Return)
    assert editor.text() == "task = Act\nItems = all\nexecute = gamsrun"
    qtbot.waitUntil(lambda: len(dialog.preview.items) == 8)
    assert (toy.folder / "b.txt").read_text() == ""
    dialog.source.file_bar.save_button.click()
    assert (toy.folder / "b.txt").read_text() == editor.text()


def test_another_editor_s_changes_are_not_overwritten_unasked(dialog_with, qtbot, toy, answer):
    dialog = dialog_with("* old")
    dialog.source.editor.insertPlainText("* mine ")
    (toy.folder / "b.txt").write_text("* theirs")
    answer("Cancel")
    dialog.source.file_bar.save_button.click()
    assert (toy.folder / "b.txt").read_text() == "* theirs"


def test_only_compile_and_the_report_button(dialog_with, qtbot, finish):
    class Browser(QObject):
        @Slot(QUrl)
        def visit(self, url):
            self.path = url.toLocalFile()

    dialog = dialog_with("task = Act\nAction = raise\nexecute = gamsrun\n")
    dialog.compile_only.click()
    finish(started(dialog, qtbot))
    assert dialog.run.went_well and dialog.progress.value() == dialog.progress.maximum() == 1
    browser = Browser()
    QDesktopServices.setUrlHandler("file", browser, "visit")
    dialog.report.click()
    QDesktopServices.unsetUrlHandler("file")
    assert browser.path == dialog.run.report.as_posix()


def test_the_three_ways_to_stop(dialog_with, qtbot, finish):
    dialog = dialog_with("task = Act\nAction = hold\nItems = i1,i2,i3,i4\nexecute = gamsrun\n")
    run = started(dialog, qtbot)

    def wait_for(*states):
        qtbot.waitUntil(lambda: tuple(record.state.value for record in run.records) == states)

    wait_for("running", "running", "queued", "queued")
    dialog.jobs.table.selectRow(2)
    dialog.jobs.table.selectRow(0)
    dialog.jobs.kill.click()
    wait_for("stopped", "running", "running", "queued")
    dialog.stop_later.click()
    wait_for("stopped", "running", "running", "stopped")
    dialog.stop_now.click()
    finish(run)
    assert dialog.start_button.isEnabled() and not dialog.stop_now.isEnabled()


def test_the_stability_test_runs_through_the_window_on_real_data(
    open_window, small_workspace, shared, tmp_path, qtbot, finish
):
    window = open_window(small_workspace(tmp_path, shared("capri-2017"), variants="solver2"))
    window.batch.trigger()
    dialog = window.companions.batch
    records = finish(started(dialog, qtbot))
    assert {record.return_code for record in records} == {0}
    assert {record.job.item for record in records} == {"", "NO", "NL"}
    assert 'id="histogram"' in dialog.run.report.read_text(encoding="utf-8")
    assert window.companions.viewer.isVisible()
    total = sum(entry["counts"]["N"] for entry in records[-1].published["histogram"])
    assert any(f"{total:,}" in label.text() for label in window.companions.viewer.findChildren(QLabel))


def test_a_first_start_offers_the_demo_once(open_window, tmp_path, qtbot):
    window = open_window(create_workspace(tmp_path))
    assert window.welcome.isVisible()
    window.welcome.buttons["Run the demo"].click()
    qtbot.waitUntil(lambda: bool(window.jobs.model.runs), timeout=30_000)
    assert window.jobs.model.runs[0].plan.title == "stability_test.txt"
    assert not open_window(create_workspace(tmp_path)).welcome.isVisible()
