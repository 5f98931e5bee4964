import csv
import os
import sys
from dataclasses import replace

import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog

from capri_workbench.gui.stability.viewer import StabilityViewer
from capri_workbench.gui.theme import apply_theme, colour
from capri_workbench.results import Cube, write_gdx
from capri_workbench.stability.comparison_list import list_text


@pytest.fixture
def viewer(qtbot, tmp_path):
    viewer = StabilityViewer(tmp_path)
    qtbot.addWidget(viewer)
    with qtbot.waitActive(viewer):
        viewer.show()
        viewer.activateWindow()
    return viewer


@pytest.fixture
def panel(viewer, comparisons):
    viewer.show_comparisons(comparisons, "A test")
    return viewer._results


@pytest.fixture
def choose(monkeypatch):
    def answer(*paths):
        answers = iter(paths)
        for dialog in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *arguments: (str(next(answers)), ""))

    return answer


@pytest.fixture
def pair(tmp_path):
    for name, value in (("ä", 1), ("b", 3)):
        write_gdx(tmp_path / f"{name}.gdx", [Cube.from_records("p", ["*"], {("x",): value})])
    return tmp_path / "ä.gdx", tmp_path / "b.gdx"


def column(panel, section):
    model = panel.view.model()
    return [model.index(row, section).data() for row in range(model.rowCount())]


def test_it_starts_empty_and_opens_a_list(viewer, comparisons, choose, tmp_path, qtbot):
    assert "stability_test.txt" in viewer._pages.currentWidget().text()
    assert not viewer._csv_button.isEnabled()
    (tmp_path / "list.txt").write_text(list_text(comparisons))
    choose(tmp_path / "list.txt")
    qtbot.keyClick(viewer, "o", Qt.KeyboardModifier.ControlModifier)
    assert column(viewer._results, 0) == ["capreg", "capmod", "Total"]
    assert viewer.minimumSizeHint().height() < 700
    viewer.open_list(tmp_path / "absent.txt")
    assert "does not exist" in viewer._error.text()
    assert viewer._results.isVisible()


def test_sorting_is_numerical_and_keeps_the_total_and_the_selection(panel, qtbot):
    panel.view.setCurrentIndex(panel.view.model().index(0, 1))
    qtbot.keyClick(panel.view, Qt.Key.Key_Return)
    assert column(panel, 1) == ["10,000", "900", "10,900"]
    assert [row.labels for row in panel.view.selected_rows()] == [("capreg",)]
    panel.shares.click()
    assert column(panel, 1) == ["90%", "0.25%", "0.272%"]
    shades = [panel.view.model().index(row, 1).data(Qt.ItemDataRole.BackgroundRole).alpha() for row in (0, 1)]
    assert shades[0] > shades[1] > 0


def test_the_filter_changes_the_totals_and_the_chart_follows_the_selection(panel, qtbot):
    qtbot.keyClicks(panel.filter, "CAPMOD rnd")
    assert column(panel, 9) == ["2,000,000", "2,000,000"]
    qtbot.keyClicks(panel.filter, "x")
    assert (column(panel, 0), panel.chart.row.counts["N"]) == ([], 0)
    assert "leaves 0 of 3" in panel.summary.text()
    panel.filter.clear()
    panel.tabs.setCurrentIndex(2)
    panel.view.selectRow(1)
    assert panel.chart.row.counts[">zero"] == 10_000
    panel.view.selectAll()
    assert panel.chart.row.counts[">zero"] == 10_900


def test_exports_hold_what_is_shown_and_the_synthetic_warning(viewer, comparisons, choose, tmp_path):
    viewer.show_comparisons([replace(c, synthetic=True) for c in comparisons], "A test")
    assert viewer._results.banner.isVisible()
    viewer._results.filter.setText("capreg/res_restart2")
    choose(tmp_path / "table", tmp_path / "chart.png", tmp_path / "chart.png" / "impossible.csv")
    viewer._csv_button.click()
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Task"], row["Note"][:9]) for row in rows] == [
        ("capmod", "SYNTHETIC"),
        ("Total", "SYNTHETIC"),
    ]
    viewer._png_button.click()
    image = QImage(tmp_path / "chart.png")
    assert image.height() > viewer._results.chart.height()
    assert image.text("Warning").startswith("SYNTHETIC")
    viewer._csv_button.click()
    assert "was not saved" in viewer._error.text()


def test_the_chart_follows_a_change_of_palette(panel, qapp, qtbot):
    for theme in ("dark", "light"):
        apply_theme(theme)
        qtbot.waitUntil(lambda: panel.chart.grab().toImage().pixelColor(3, 3) == colour("base"))


def test_two_files_are_compared_in_the_background(viewer, pair, choose, qtbot):
    choose(*pair)
    viewer._compare_button.click()
    assert viewer._cancel_button.isVisible()
    qtbot.waitUntil(viewer._progress_row.isHidden, timeout=60_000)
    assert viewer._results.chart.row.counts[">1"] == 1
    assert viewer.windowTitle().startswith("b.gdx against ä.gdx")
    pair[1].write_bytes(pair[1].read_bytes()[:-30])
    viewer.compare_files(*pair)
    qtbot.waitUntil(viewer._progress_row.isHidden, timeout=60_000)
    assert "b.gdx: the GDX file is cut off" in viewer._error.text()


@pytest.mark.parametrize("ending", ["cancel", "close", "crash"])
def test_the_child_process_can_end_early(viewer, pair, qtbot, ending):
    viewer.compare_files(*pair)
    child = psutil.Process(viewer._running._process.processId())
    {"cancel": viewer._cancel_button.click, "close": viewer.close, "crash": child.kill}[ending]()
    qtbot.waitUntil(lambda: viewer._progress_row.isHidden() and not child.is_running(), timeout=60_000)
    assert ("ended early" in viewer._error.text()) == (ending == "crash")
    assert not viewer._csv_button.isEnabled()


def test_an_interpreter_that_cannot_start_is_reported(viewer, pair, qtbot, monkeypatch):
    monkeypatch.setattr(sys, "executable", os.fspath(pair[0].with_name("no-python")))
    viewer.compare_files(*pair)
    qtbot.waitUntil(viewer._progress_row.isHidden)
    assert "no-python cannot start" in viewer._error.text()
