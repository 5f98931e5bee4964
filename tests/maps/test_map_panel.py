import json

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QToolTip

from capri_workbench.errors import InputError
from capri_workbench.explore.export.sheet import SYNTHETIC_WARNING
from capri_workbench.explore.maps.projection import projected
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import open_symbol
from capri_workbench.explore.view import View
from capri_workbench.gui.explorer.maps.panel import MapPanel
from capri_workbench.gui.session import Session
from capri_workbench.results import Cube, write_gdx

NAMES = Names({"LEVL": {"unit": "ha", "additive": True}, "YILD": {"unit": "t/ha", "additive": False}})
LEVELS = {"DE": 100, "DE11": 30, "DE21": 70, "FR240000": 5, "FR510000": 6, "EL51": 1, "ROW": 9}
RECORDS = {(region, "LEVL"): value for region, value in LEVELS.items()} | {
    ("FR240000", "YILD"): 6,
    ("FR510000", "YILD"): 8,
}
KASSEL, BOURGES, MADRID = (9.5, 51.3), (2.4, 47.1), (-3.7, 40.4)


@pytest.fixture
def table(tmp_path):
    def make(*scenarios, text="", **view):
        files = {f"s{number}": tmp_path / f"s{number}.gdx" for number in range(len(scenarios))}
        for path, records in zip(files.values(), scenarios, strict=True):
            write_gdx(path, [Cube.from_records("p", ["region", "item"], records, text)])
        layout = {"rows": ("region",), "columns": ("item",)} | view
        return pivot(open_symbol(files, "p"), View(symbol="p", **layout), NAMES)

    return make


@pytest.fixture
def settled(qtbot):
    def wait(panel):
        qtbot.waitUntil(lambda: not panel.is_busy)
        drawing = panel.canvas.drawing
        return drawing and {area.reading.label: area.reading.value for area in drawing.map.areas}

    return wait


@pytest.fixture
def opened(qtbot, toy, settled):
    def make(table):
        panel = MapPanel(Session(toy.reopened()))
        qtbot.addWidget(panel)
        panel.resize(800, 600)
        panel.show()
        panel.show_table(table)
        settled(panel)
        return panel

    return make


def pixel(panel, place):
    ((east, north),) = projected(np.array([place])) / 1000
    return panel.canvas.placing().map(QPointF(east, -north))


def hover(panel, place):
    at, none = pixel(panel, place), Qt.MouseButton.NoButton
    event = QMouseEvent(QMouseEvent.Type.MouseMove, at, at, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(panel.canvas.viewport(), event)
    return QToolTip.text()


def colour_at(panel, place):
    return panel.canvas.viewport().grab().toImage().pixelColor(pixel(panel, place).toPoint()).name()


def choose_file(panel, path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    panel.boundaries.choose_action.trigger()


def write_squares(path):
    def square(code, name, east, north):
        ring = [[east + x, north + y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"NUTS_ID": code, "NAME_LATN": name}, "geometry": geometry}

    features = [square("DE", "", *KASSEL), square("DE11", "<b>A</b>", *KASSEL), square("FRB0", "B", *BOURGES)]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_countries_show_out_of_the_box(opened, table, settled, qtbot):
    panel = opened(table(RECORDS))
    assert settled(panel) == {"DE": 100, "FR": 11, "EL": 1}
    assert colour_at(panel, KASSEL) == panel.canvas.drawing.map.classes.colours[-1]
    assert "Germany (DE)\n100 ha" in hover(panel, KASSEL)
    assert "Sum of FR240000, FR510000" in hover(panel, BOURGES)
    qtbot.mouseClick(panel.left_out_button, Qt.MouseButton.LeftButton)
    assert panel.left_out.isVisible()
    assert panel.left_out.toPlainText() == "ROW: no boundary has this code"


def test_yields_are_averaged_unless_the_user_asks_for_a_sum(opened, table, settled, qtbot):
    panel = opened(table(RECORDS, rows=("item",), columns=("region",)))
    qtbot.keyClick(panel.lines, Qt.Key.Key_Down)
    assert settled(panel) == {"FR": 7}
    assert "unweighted average" in panel.canvas.drawing.map.notes[0]
    qtbot.keyClick(panel.combine, Qt.Key.Key_Down)
    assert settled(panel) == {"FR": 14}


@pytest.mark.parametrize(("show", "france"), [("difference", 11), ("percent", 100)])
def test_differences_diverge_and_percentages_are_not_added(opened, table, settled, show, france):
    after = RECORDS | {("DE", "LEVL"): 50, ("FR240000", "LEVL"): 10, ("FR510000", "LEVL"): 12}
    filters = {"scenario": ("s1",), "item": ("LEVL",)}
    panel = opened(table(RECORDS, after, filters=filters, reference="s0", show=show))
    assert (settled(panel)["DE"], settled(panel)["FR"]) == (-50, france)
    breaks = panel.canvas.drawing.map.classes.breaks
    assert breaks == tuple(-value for value in reversed(breaks))


def test_special_values_are_named(opened, table):
    panel = opened(table({("DE", "LEVL"): float("inf"), ("ES", "LEVL"): 1}))
    assert "INF" in hover(panel, KASSEL)
    assert "no data" in hover(panel, BOURGES)


def test_zoom_keeps_the_point_under_the_mouse(opened, table, qtbot):
    panel = opened(table(RECORDS))
    kassel, madrid = pixel(panel, KASSEL), pixel(panel, MADRID)
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(kassel, kassel, QPoint(), QPoint(0, 240), *plain, False)
    QApplication.sendEvent(panel.canvas.viewport(), wheel)
    assert (pixel(panel, KASSEL) - kassel).manhattanLength() < 0.01
    assert pixel(panel, MADRID).x() < madrid.x() - 50
    qtbot.keyClick(panel.canvas, Qt.Key.Key_Left)
    assert pixel(panel, KASSEL).x() == pytest.approx(kassel.x() + 40)
    qtbot.mouseClick(panel.fit_button, Qt.MouseButton.LeftButton)
    assert pixel(panel, MADRID) == madrid


def test_the_nuts_file_is_picked_once(opened, table, settled, toy, monkeypatch):
    panel = opened(table(RECORDS))
    choose_file(panel, write_squares(toy.folder / "nuts.geojson"), monkeypatch)
    assert settled(panel) == {"DE11": 30, "FR240000": 5}
    assert "&lt;b&gt;A" in hover(panel, KASSEL)
    assert set(panel.canvas.drawing.map.left_out) == {"DE21", "FR510000", "EL51", "ROW"}
    assert toy.reopened().get("workbench.boundaries") == "nuts.geojson"
    later = opened(table(RECORDS))
    assert settled(later) == {"DE11": 30, "FR240000": 5}
    later.boundaries.forget_action.trigger()
    assert settled(later)["DE"] == 100
    assert not toy.reopened().get("workbench.boundaries")


def test_a_bad_file_leaves_the_countries(opened, table, settled, toy, monkeypatch):
    panel = opened(table(RECORDS))
    choose_file(panel, toy.ini, monkeypatch)
    assert settled(panel)["DE"] == 100
    assert "caprinew.ini:1: this is not valid JSON" in panel.file_trouble.text()
    assert not toy.reopened().get("workbench.boundaries")


def test_a_table_without_regions_says_what_to_do(opened, table, tmp_path):
    panel = opened(table({("BEEF", "LEVL"): 1}))
    assert "Drag a dimension" in panel.message.text()
    with pytest.raises(InputError, match="no map"):
        panel.save_picture(tmp_path / "map.png")


def test_pictures_hold_the_legend_the_credit_and_the_warning(opened, table, tmp_path):
    panel = opened(table(RECORDS, text="SYNTHETIC data"))
    panel.save_picture(tmp_path / "map.svg")
    drawn = (tmp_path / "map.svg").read_text("utf-8")
    assert all(text in drawn for text in (SYNTHETIC_WARNING, "Natural Earth", "and above"))
    panel.save_picture(tmp_path / "map.png")
    saved = QImage(str(tmp_path / "map.png")).pixelColor((pixel(panel, KASSEL) * 2).toPoint())
    assert saved.name() == colour_at(panel, KASSEL)


def test_real_wheat_areas(opened, table, settled, shared):
    wheat = pd.read_csv(shared("capri-2017/sources/capreg/capreg_levels.csv"), index_col=0)["SWHE"].dropna()
    values = settled(opened(table({(region, "LEVL"): area for region, area in wheat.items()})))
    assert (values["DE"], sum(values.values())) == pytest.approx((2918.720, 18239.375))
