from pathlib import Path

import psutil
import pytest
from PySide6.QtCore import Qt

from capri_workbench.gui.stability import records_panel
from capri_workbench.settings.workspace import Workspace


@pytest.fixture
def opened(open_window, copied):
    companions = open_window(Workspace(copied("first").folder / "caprinew.ini")).companions
    companions.show_viewer()
    return companions


def click(qtbot, panel, row, column):
    centre = panel.view.visualRect(panel.view.model().index(row, column)).center()
    qtbot.mouseClick(panel.view.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def wait(qtbot, panel):
    qtbot.waitUntil(panel.waiting.isHidden, timeout=60_000)


def test_a_click_shows_a_cells_records_in_pages(opened, qtbot, monkeypatch):
    monkeypatch.setattr(records_panel, "PAGE_SIZE", 10)
    panel = opened.viewer._results
    records = panel.records
    click(qtbot, panel, 0, 2)
    wait(qtbot, records)
    assert records.isVisible()
    assert "region FR710000, rows FEED and FENE" in records.sentence.text()
    assert (records.model.items[0][2], records.model.items[0][-1]) == ("FR710000", "0.05")
    assert (records.page.maximum(), records.back.isEnabled()) == (5, False)
    records.page.setValue(4)
    records.forward.click()
    assert (records.model.rowCount(), records.forward.isEnabled()) == (8, False)
    folder = Path(records._store.folder)
    for typed, is_bad in (("x", True), ("1e9", False)):
        panel.floor.setText(typed)
        qtbot.keyClick(panel.floor, Qt.Key.Key_Return)
        assert panel.floor_fault.isVisible() == is_bad
    wait(qtbot, records)
    wait(qtbot, panel.verdicts)
    assert "The floor leaves out 48 more" in records.title.text()
    assert all(task.verdict.is_good for task in panel.verdicts.model.items)
    qtbot.waitUntil(lambda: not folder.exists())


def test_finding_records_can_be_cancelled_and_notices_a_changed_file(opened, qtbot):
    panel = opened.viewer._results
    click(qtbot, panel, 1, 1)
    child = psutil.Process(panel.records.waiting._running._process.processId())
    panel.records.waiting.cancel_button.click()
    qtbot.waitUntil(lambda: not child.is_running())
    assert "Cancelled" in panel.records.warning.text()
    panel.view.histogram.rows[1].comparisons[0].origin.paths[0].write_bytes(b"other")
    qtbot.keyClick(panel.view, Qt.Key.Key_Space)
    wait(qtbot, panel.records)
    assert "has changed" in panel.records.warning.text()


def test_one_click_writes_a_batch_file_and_never_over_another(opened, qtbot):
    verdicts = opened.viewer._results.verdicts
    wait(qtbot, verdicts)
    verdicts.table.selectRow(1)
    assert "cal: Sensitive to the solver version" in verdicts.details.toPlainText()
    verdicts.reproduce.click()
    verdicts.reproduce.click()
    assert "Solver = other" in opened.batch.source.editor.toPlainText()
    assert len(list((opened._session.workspace.folder / "batchfiles").glob("reproduce_calibrate_DE_*"))) == 2
