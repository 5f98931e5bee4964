from xml.etree import ElementTree

import pandas as pd
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QEvent, QLocale, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QProgressDialog

from capri_workbench.errors import InputError
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import open_symbol
from capri_workbench.explore.view import Sort, View
from capri_workbench.gui import widgets
from capri_workbench.gui.explorer import exporting
from capri_workbench.gui.explorer.charts.panel import BARS, HISTOGRAM, KINDS, LINES, SCATTER, ChartPanel
from capri_workbench.gui.explorer.window import Explorer
from capri_workbench.gui.session import Session
from capri_workbench.results import Cube, write_gdx
from capri_workbench.results.special import Special

AREAS = {
    ("north", "2020"): 10.5,
    ("north", "2030"): 12.0,
    ("=south", "2020"): -4.0,
    ("=south", "2030"): 7.0,
    ("west", "2020"): Special("NA"),
}
NAMES = Names({"area": {"unit": "1000 ha"}, "north": {"name": "<b>North"}})


@pytest.fixture
def table(tmp_path):
    def make(scenarios=None, description="", rows=("farm",), columns=("year",), **view):
        files = {}
        for name, records in (scenarios or {"base": AREAS}).items():
            files[name] = tmp_path / f"{name}.gdx"
            write_gdx(files[name], [Cube.from_records("area", ["farm", "year"], records, description)])
        return pivot(open_symbol(files, "area"), View("area", rows, columns, **view), NAMES)

    return make


@pytest.fixture
def chart(qtbot):
    panel = ChartPanel()
    qtbot.addWidget(panel)
    panel.resize(700, 500)
    panel.show()

    def draw(table, kind):
        with qtbot.waitSignal(panel.drawn):
            panel.kind.setCurrentText(kind)
            panel.show_table(table)
        for _ in range(2):  # Ranges and the axes' sizes settle while painting.
            panel.grab()
            QApplication.processEvents()
        return panel

    return draw


def hover(panel, x, y):
    canvas = panel.canvas
    place = QPointF(canvas.mapFromScene(canvas.plot_item.getViewBox().mapViewToScene(QPointF(x, y))))
    none = Qt.MouseButton.NoButton
    event = QMouseEvent(QEvent.Type.MouseMove, place, place, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(canvas.viewport(), event)
    return panel.reading.text()


def test_bars_have_the_tables_values_a_legend_and_the_unit(chart, table):
    panel = chart(table(), BARS)
    bars = [item for item in panel.canvas.plot_item.items if isinstance(item, pg.BarGraphItem)]
    assert [item.opts["x1"].tolist() for item in bars] == [[10.5, -4], [12, 7]]
    assert panel.canvas.heading.toPlainText().split()[-4:] == ["■", "2020", "■", "2030"]
    assert panel.canvas.plot_item.getAxis("bottom").labelText == "1000 ha"
    assert hover(panel, 5, 0.2) == "<b>North · 2030: 12 1000 ha"
    assert hover(panel, 5, 1.8) == "west · 2020: no number"


def test_bars_say_which_rows_they_show(chart, table, qtbot):
    panel = chart(table({"base": {(f"f{n}", "2020"): n + 1.0 for n in range(30)}}), BARS)
    with qtbot.waitSignal(panel.drawn):
        qtbot.keyClick(panel.first_row, Qt.Key.Key_Up)
    assert panel.canvas.footer.toPlainText() == "Rows 25 to 30 of 30."


@pytest.mark.parametrize("layout", [{}, {"rows": ("year",), "columns": ("farm",)}])
def test_lines_find_the_years_on_either_axis(chart, table, layout):
    panel = chart(table(**layout), LINES)
    curves = [[part.tolist() for part in curve.getData()] for curve in panel.canvas.plot_item.listDataItems()]
    assert curves == [[[2020, 2030], [10.5, 12]], [[2020, 2030], [-4, 7]]]
    assert "<b>North" in panel.canvas.heading.toPlainText()
    assert hover(panel, 2030, 7) == "=south · 2030: 7 1000 ha"


def test_a_scenarios_files_of_several_years_make_one_line(chart, table):
    files = {
        "res_2_1720ref": {("a", "2020"): 1.0},
        "res_2_1730ref": {("a", "2030"): 2.0},
        "res_2_1730cut": {("a", "2030"): 3.0},
    }
    panel = chart(table(files, rows=("farm", "scenario")), LINES)
    assert [curve.getData()[1].tolist() for curve in panel.canvas.plot_item.listDataItems()] == [[1, 2], [3]]


def test_scatter_names_the_row_under_the_pointer(chart, table):
    assert hover(chart(table(), SCATTER), -4, 7) == "=south   2020 [1000 ha]: -4   2030 [1000 ha]: 7"


def test_the_histogram_counts_numbers_and_says_what_it_left_out(chart, table):
    chart(table(), HISTOGRAM).classes.setValue(2)
    panel = chart(table(), HISTOGRAM)
    assert [hover(panel, x, 0.5) for x in (0, 8)] == ["-4 to 4: 1 of 4", "4 to 12: 3 of 4"]
    assert "Left out: 1 cell" in panel.canvas.footer.toPlainText()


@pytest.mark.parametrize(("kind", "advice"), [(LINES, "years"), (SCATTER, "two columns")])
def test_a_table_that_does_not_suit_gets_advice(chart, table, tmp_path, kind, advice):
    panel = chart(table(columns=(), filters={"year": ("2020",)}), kind)
    assert advice in panel.canvas.heading.toPlainText()
    with pytest.raises(InputError, match=advice):
        panel.save_picture(tmp_path / "chart.png")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("values", [(1.0, 1.0), (Special("EPS"), Special("+INF")), (1e299, -1e-299)])
def test_odd_values_are_drawn_or_explained(chart, table, kind, values):
    panel = chart(table({"base": dict(zip([("a", "2020"), ("a", "2030")], values, strict=True))}), kind)
    assert "cannot be drawn" not in panel.canvas.heading.toPlainText()


@pytest.fixture
def menu(qtbot, monkeypatch, tmp_path):
    window = QMainWindow()
    qtbot.addWidget(window)

    def choose(text, name, table, panel=None):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / name), ""))
        made = exporting.export_menu(window, lambda: table, lambda: panel)
        made.aboutToShow.emit()
        next(action for action in made.actions() if text in action.text()).trigger()
        return made

    return choose


def test_pictures_carry_the_legend_and_the_warning(chart, table, menu, tmp_path):
    shown = table(description="SYNTHETIC areas")
    panel = chart(shown, LINES)
    menu("SVG", "chart", shown, panel)
    menu("PNG", "chart.png", shown, panel)
    drawing = ElementTree.parse(tmp_path / "chart.svg")
    text = " ".join(element.text for element in drawing.iter("{http://www.w3.org/2000/svg}text"))
    assert all(part in text for part in ("SYNTHETIC DATA", "<b>North", "1000 ha"))
    image = QImage(str(tmp_path / "chart.png"))
    assert image.size() == panel.canvas.viewport().size() * 2
    assert "#e69f00" in {image.pixelColor(image.width() // 2, y).name() for y in range(image.height())}


@pytest.mark.parametrize(
    ("text", "ending", "read"),
    [("CSV", "csv", pd.read_csv), ("Excel", "xlsx", pd.read_excel), ("Parquet", "parquet", pd.read_parquet)],
)
def test_the_menu_saves_the_view_as_it_is_sorted(table, menu, qtbot, tmp_path, text, ending, read):
    qtbot.waitSignal(menu(text, "view", table(sort=Sort(("2030",)))).ended).wait()
    frame = read(tmp_path / f"view.{ending}")
    assert list(frame.columns) == ["farm", "farm name", "unit", "2020", "2030"]
    assert frame[["2020", "2030"]].fillna(0).to_numpy().tolist() == [[-4, 7], [10.5, 12], [0, 0]]


def test_cancel_leaves_no_file(table, menu, qtbot, tmp_path):
    made = menu("Excel", "view", table({"base": {(f"f{n}", "2020"): 1.0 for n in range(20_000)}}))
    with qtbot.waitSignal(made.ended):
        made.parent().findChild(QProgressDialog).canceled.emit()
    assert [path.name for path in tmp_path.iterdir()] == ["base.gdx"]


def test_the_clipboard_gets_the_selection_with_the_systems_decimal_mark(table, qapp, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    assert exporting.copy_table(table(), [0, 2, 1], [0])
    assert QGuiApplication.clipboard().text().splitlines() == [
        "farm\tfarm name\tunit\t2020",
        "north\t<b>North\t1000 ha\t10,5",
        "west\t\t1000 ha\tNA",
        "'=south\t\t1000 ha\t-4",
    ]


def test_too_large_a_copy_is_refused(table, qapp, monkeypatch):
    told = []
    monkeypatch.setattr(exporting, "MAX_COPIED_CELLS", 5)
    monkeypatch.setattr(widgets, "tell", lambda parent, headline, details: told.append(details))
    assert not exporting.copy_table(table())
    assert "export the table" in told[0]


@pytest.mark.parametrize("name", ["trnsport_with_alias", "balmorel_1"])
def test_the_window_draws_and_exports_a_foreign_file(qtbot, toy, shared, monkeypatch, tmp_path, name):
    session = Session(toy)
    window = Explorer(session)
    qtbot.addWidget(window)
    window.show()
    window.open_files([shared(f"gdx/{name}.gdx")])
    qtbot.waitUntil(lambda: window.exploration.table is not None)
    window.tabs.setCurrentWidget(window.companions.chart)
    qtbot.waitUntil(lambda: window.findChild(ChartPanel) is not None)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out"), ""))
    actions = {action.text(): action for action in window.export_menu.actions()}
    actions["Chart or map as PNG…"].trigger()
    assert not QImage(str(tmp_path / "out.png")).isNull()
    with qtbot.waitSignal(window.export_menu.ended):
        actions["Table as CSV…"].trigger()
    assert len(pd.read_csv(tmp_path / "out.csv")) == len(window.exploration.table.rows)
