from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from capri_workbench.gui.panel.tab_page import SettingRow
from capri_workbench.jobs.programs.installations import bundled_gams


def test_farmdyn_opens_by_its_folder_and_no_panel_changes_a_value(window, shared, tmp_path, monkeypatch):
    for file in shared("ggig/farmdyn").rglob("*.*"):
        copy = tmp_path / "farmdyn" / file.relative_to(shared("ggig/farmdyn"))
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(file.read_bytes())
    ini = tmp_path / "farmdyn/GUI/settings.ini"
    before = set(ini.read_text(encoding="latin-1").splitlines())
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "farmdyn"))
    window.open_ggig.trigger()
    assert window.windowTitle().startswith("FarmDyn") and window.unsupported.isVisible()
    panel = window.tasks.panel
    assert (panel.values.task.name, panel.values.faults()) == ("Single farm run", [])
    typed = dict(panel.values.typed)
    for index in range(panel.tabs.count()):
        panel.tabs.widget(index).refresh(whole=True)
    assert len(panel.findChildren(SettingRow)) > 150 and panel.values.typed == typed
    window.close()
    assert {line for line in before if line.isascii()} <= set(ini.read_text(encoding="latin-1").splitlines())


def test_a_click_on_an_error_opens_the_editor_at_its_line(ggig, open_window, qtbot, finish):
    (ggig.root / "notepad++").write_text('#!/bin/sh\necho "$@" > "$0.part"; mv "$0.part" "$0.call"\n')
    (ggig.root / "notepad++").chmod(0o755)
    (ggig.model / "listing.txt").write_text("\n\n**** Exec Error at line 5: division by zero (0)\n")
    (ggig.model / "code.txt").write_text("3")
    ggig.define(ini="gamsexe=../stand_in\neditor=../notepad++")
    window = open_window(ggig.workspace)
    window.start.trigger()
    (record,) = finish(window.jobs.model.runs[0])
    table = window.jobs.details.finding_table
    qtbot.waitUntil(table.isVisible)
    cell = table.visualRect(table.model().index(0, 0)).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    qtbot.waitUntil((ggig.root / "notepad++.call").exists)
    assert (ggig.root / "notepad++.call").read_text() == f"-n3 {record.log.with_suffix('.lst')}\n"


def test_one_choice_a_row_and_the_exp_and_ref_option(ggig, open_window, qtbot):
    ggig.define(
        "<control><type>singlelists</type><title>Per</title><rows>n,s</rows><options>lo,hi</options></control>"
    )
    window = open_window(ggig.workspace)
    panel = window.tasks.panel
    panel.reveal(panel.values.task.control("Per")).editor.boxes["s"].setCurrentText("hi")
    assert panel.values.changed() == {"Per": "n.lo,s.hi"}
    (ggig.gui / "b.txt").write_text("task = Run\nexecute = gamsrun")
    dialog = window.companions.show_batch()
    dialog.source.file_bar.open(ggig.gui / "b.txt")
    dialog.exp_and_ref.click()
    qtbot.keyClicks(dialog.exp_folder.line, "docs")
    jobs = dialog.preview
    qtbot.waitUntil(
        lambda: bool(jobs.items) and jobs.items[0].values.setup.documentation == ggig.gui / "docs"
    )


def test_the_settings_show_each_gams_with_its_version_and_licence(window, qtbot):
    window.settings.trigger()
    dialog = QApplication.activeModalWidget()
    dialog.tabs.setCurrentIndex(2)
    finder = dialog.gams_finder
    qtbot.waitUntil(lambda: bool(finder.model.items), timeout=60_000)
    bundled = finder.model.items[-1]
    assert (bundled.program, bundled.version.split(".")[0]) == (bundled_gams(), "54")
    assert "licen" in bundled.licence.lower() or bundled.works
    finder.table.activated.emit(finder.model.index(len(finder.model.items) - 1, 0))
    assert dialog.fields["gamsexe"].text() == str(bundled_gams())
    dialog.reject()
