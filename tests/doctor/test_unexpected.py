import json
import os
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from capri_workbench.cli.main import main
from capri_workbench.doctor import error_report
from capri_workbench.doctor.checks import CHECKS, Check
from capri_workbench.doctor.redaction import without_secrets
from capri_workbench.gui import application
from capri_workbench.gui.background import fault_text
from capri_workbench.gui.diagnose import DiagnoseDialog
from capri_workbench.gui.settings_dialog import SettingsDialog
from capri_workbench.gui.unexpected import Unexpected
from capri_workbench.settings.workspace import Workspace

pytestmark = pytest.mark.qt_no_exception_capture


@pytest.fixture(autouse=True)
def reports(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "local"))
    return lambda kind="error": sorted(error_report.reports_folder().glob(f"{kind}-*"))


@pytest.fixture
def unexpected(window):
    made = Unexpected()
    made.window = window
    with error_report.catching(made.meet):
        yield made
    if made.dialog:
        made.dialog.accept()


def fail(*_):
    raise ValueError("the sky fell")


def test_an_error_keeps_the_user_s_work_and_the_jobs(unexpected, window, toy, qtbot, reports, plan):
    batch_file = toy.folder / "mine.txt"
    batch_file.write_text("* saved\n")
    source = window.companions.show_batch().source
    source.file_bar.open(batch_file)
    source.editor.insertPlainText("* not yet saved\n")
    task = toy.definition.task("Everything")
    window.session.values(task).typed["year"] = "2045"
    window.companions.show_settings()
    open_settings = window.findChild(SettingsDialog)
    open_settings.fields["username"].setText("Jörg")
    run = window.session.start(plan("task = Write\nexecute = gamsrun\n"))
    QTimer.singleShot(0, fail)
    qtbot.waitUntil(lambda: unexpected.dialog is not None)
    dialog = unexpected.dialog
    assert QApplication.activeModalWidget() is dialog and dialog.cause.text() == "ValueError: the sky fell"
    assert "Your settings are saved." in dialog.state.text() and "Running jobs go on." in dialog.state.text()
    assert Workspace(toy.ini).saved_values(task).typed == {"year": "2045"}
    assert [path.read_text() for path in reports("unsaved-batch")] == ["* not yet saved\n* saved\n"]
    assert batch_file.read_text() == "* saved\n"
    dialog.copy.click()
    assert [path.read_text("utf-8") for path in reports()] == [QApplication.clipboard().text()]
    assert "in fail" in QApplication.clipboard().text()
    qtbot.waitUntil(lambda: run.has_ended, timeout=60_000)
    assert run.went_well and dialog.isVisible()
    dialog.leave.click()
    assert open_settings.isVisible() and open_settings.fields["username"].text() == "Jörg"
    open_settings.reject()


def test_a_storm_gets_one_dialog(unexpected, window, qtbot, reports, monkeypatch):
    monkeypatch.setattr(window.session, "save", fail)
    for _ in range(200):
        QTimer.singleShot(0, fail)
    thread = threading.Thread(target=lambda: {}["from a thread"])
    thread.start()
    thread.join()
    qtbot.waitUntil(lambda: len(reports()) == 2)
    text = unexpected.dialog.report.toPlainText()
    assert text.count("ValueError: the sky fell") == text.count("KeyError: 'from a thread'") == 1
    assert "could not be saved" in unexpected.dialog.state.text()
    monkeypatch.delattr(window.session, "save")
    qtbot.wait(1)
    unexpected.dialog.accept()
    QTimer.singleShot(0, fail)
    qtbot.waitUntil(lambda: "again: ValueError" in window.trouble.message.text())
    fault_text(TypeError("caught in the background"))
    qtbot.waitUntil(lambda: len(reports()) == 3)
    assert unexpected.dialog is None and "caught in the background" in window.trouble.message.text()


def test_an_error_while_the_window_opens(qapp, toy, monkeypatch, reports):
    monkeypatch.setattr("capri_workbench.gui.main_window.MainWindow", fail)
    before, seen = toy.ini.read_bytes(), []

    def close():
        seen.append(QApplication.activeModalWidget().report.toPlainText())
        QApplication.activeModalWidget().accept()

    QTimer.singleShot(0, close)
    assert application.main([str(toy.ini)]) == 1
    assert "the sky fell" in seen[0] and len(reports()) == 1 and toy.ini.read_bytes() == before


def test_a_start_without_qt(monkeypatch, capsys, reports):
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    assert application.main([]) == 1
    assert str(reports()[0]) in capsys.readouterr().err and "PySide6" in reports()[0].read_text("utf-8")


def test_a_crash_is_shown_at_the_next_start_only(qapp, reports):
    code = (
        "import faulthandler; from capri_workbench.doctor.crashes import recording_crashes\n"
        "with recording_crashes(): pass\n"
        "with recording_crashes(): faulthandler._sigsegv()"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode
    first, second = Unexpected(), Unexpected()
    with ExitStack() as stack:
        first.tell_of_earlier_crashes()
        stack.callback(first.dialog.accept)
        second.tell_of_earlier_crashes()
        assert "line 3" in first.dialog.report.toPlainText() and second.dialog is None
        assert len(reports()) == 1 and reports("running") == []


def test_the_command_line_gives_a_short_message_and_a_report(monkeypatch, capsys, reports):
    monkeypatch.setattr("capri_workbench.cli.doctor.run", fail)
    assert main(["doctor", "--json"]) == 1
    told = capsys.readouterr()
    assert "the sky fell" in json.loads(told.out)["error"]
    assert len(told.err.splitlines()) == 3 and str(reports()[0]) in told.err
    assert "Traceback" in reports()[0].read_text("utf-8")
    reports()[0].unlink()

    def fail_on_threads(_):
        for thread in [threading.Thread(target=fail) for _ in range(3)]:
            thread.start()
            thread.join()
        return 0

    monkeypatch.setattr("capri_workbench.cli.doctor.run", fail_on_threads)
    assert main(["doctor"]) == 1 and len(reports()) == 1


def test_a_report_that_cannot_be_saved_is_printed(tmp_path):
    (tmp_path / "local").write_text("a file")
    assert "Python 3." in error_report.saved_message(ValueError("x"), None)


def test_only_old_error_reports_are_removed(monkeypatch, reports):
    monkeypatch.setattr(error_report, "KEPT_REPORTS", 2)
    for kind in 4 * ("error", "unsaved-batch"):
        error_report.keep("text", kind)
    assert (len(reports()), len(reports("unsaved-batch"))) == (2, 4)


def test_reports_hold_no_secrets(toy, monkeypatch):
    toy.save({"svnpassword": "gehe\\im1"})
    monkeypatch.setenv("SOME_API_KEY", "geheim2")
    error = ValueError(
        "gehe\\im1",
        "geheim2 https://me:geheim3@host/x --password=geheim4 {'dbToken': 'geheim5 geheim6'}",
        "-----BEGIN PRIVATE KEY-----geheim7-----END PRIVATE KEY----- year=2030",
        str(Path.home() / "data"),
    )
    text = error_report.report_of(error, toy.ini)
    assert "gehe" not in text and "year=2030" in text and "host/x" in text
    assert f"'~{os.sep}" in text
    monkeypatch.setattr(os.path, "expanduser", lambda _: "C:\\Users\\Jörg Müller")
    assert without_secrets("c:/users/Jörg Müller/a 'C:\\\\Users\\\\Jörg Müller'") == "~/a '~'"


@settings(max_examples=30)
@given(st.text("ab =:'\"/\n"), st.text("ab =:'\"/\n"))
def test_a_named_secret_is_hidden_in_any_surroundings(before, after):
    assert "XYZ" not in without_secrets(f"{before} password=XYZ {after}")


def test_diagnose_shows_and_copies_its_findings(window, qtbot):
    dialog = DiagnoseDialog(window.session, window, (CHECKS[0], Check("<b>Odd", "absent:probe", "Do this.")))
    dialog.start()
    assert dialog.work.is_busy and not dialog.again.isEnabled()
    qtbot.waitUntil(dialog.again.isEnabled, timeout=60_000)
    shown = dialog.table.toPlainText()
    assert shown.split()[:2] == ["Fault", "<b>Odd"] and "To mend: Do this." in shown and "Toy" in shown
    dialog.copy.click()
    assert "No module named 'absent'" in QApplication.clipboard().text()
    assert QApplication.clipboard().text().endswith("1 fault.")


def test_cancelling_or_closing_diagnose_ends_its_checks(window, qtbot):
    window.diagnose.trigger()
    dialog = window.companions.diagnosis
    dialog.work.cancel_button.click()
    assert dialog.status.text() == "Cancelled."
    dialog.again.click()
    dialog.close()
    qtbot.waitUntil(lambda: not dialog.work._latest.is_busy, timeout=20_000)
    assert dialog.findings == []
