"""The explorer's window, driven as a user would."""

import json
import math
import threading

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent, QDrag, QGuiApplication, QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMenu

from capri_workbench.explore.table import NOT_ADDED
from capri_workbench.gui.explorer import exploration
from capri_workbench.gui.explorer.layouts import scenario_names
from capri_workbench.results import Cube, write_gdx
from capri_workbench.results.special import Special
from capri_workbench.settings.new_workspace import create_workspace
from explorer_user import User

LEFT, PLAIN, CONTROL = (
    Qt.MouseButton.LeftButton,
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ControlModifier,
)
FARMS = {
    ("DE", "SWHE", "LEVL"): 3000.0,
    ("DE", "SWHE", "YILD"): 8.0,
    ("DE", "BARL", "LEVL"): 1500.0,
    ("DE", "BARL", "YILD"): 7.0,
    ("FR", "SWHE", "LEVL"): 5000.0,
    ("FR", "SWHE", "YILD"): 6.0,
    ("FR", "BARL", "LEVL"): 2000.0,
    ("FR", "BARL", "YILD"): 5.0,
}


def write(path, records=FARMS, domains=("region", "column", "row"), text="Results"):
    path.parent.mkdir(parents=True, exist_ok=True)
    note = Cube.from_records("p_note", (), {(): 42.0}, "An answer")
    write_gdx(path, [Cube.from_records("DATAOUT", domains, records, text), note])
    return path


@pytest.fixture
def workspace(tmp_path):
    return create_workspace(tmp_path / "Jörg & Søn")


@pytest.fixture
def base(workspace):
    return write(workspace.setup().results / "res_2_base.gdx")


@pytest.fixture
def reform(workspace):
    return write(workspace.setup().results / "res_2_reform.gdx", {**FARMS, ("DE", "SWHE", "LEVL"): 3300.0})


@pytest.fixture
def user(qtbot, open_window, workspace, base, reform):
    return User(qtbot, open_window(workspace))


def test_opens_from_the_tree_and_adds_a_scenario(user, base, reform):
    files = user.window.files
    for path, button in ((base, files.open_button), (reform, files.add_button)):
        user.qtbot.waitUntil(lambda: files.files.rowCount(files.tree.rootIndex()) >= 2)
        files.tree.setCurrentIndex(files.files.index(str(path)))
        user.click(button)
    assert user.cells()["DE SWHE", "LEVL reform"] == "3,300.00"
    user.trigger("base")
    assert user.cells()["DE SWHE", "LEVL"] == "3,300.00"


def test_opens_from_the_file_dialog(user, base, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(base)], ""))
    user.trigger("Open…")
    assert user.cells()["FR BARL", "YILD"] == "5.00"
    assert base.name in user.window.windowTitle()


def test_a_drop_opens_and_with_control_adds(user, base, reform):
    for path, keys in ((base, PLAIN), (reform, CONTROL)):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        user.drop(user.window, data, keys=keys)
    assert list(user.window.exploration.files) == ["base", "reform"]


def test_symbols_are_listed_searched_and_chosen(user, base):
    user.open(base)
    model = user.window.symbols.list.model()
    assert [model.index(0, c).data() for c in range(5)] == ["DATAOUT", "parameter", "3", "8", "Results"]
    user.qtbot.keyClicks(user.window.symbols.search, "answ")
    user.key(user.window.symbols.search, Qt.Key.Key_Return)
    assert list(user.cells().values()) == ["42.00"]


def test_dimensions_move_by_drop_key_and_menu(user, base):
    user.open(base)
    user.drop(user.window.bar.zones.zones["Columns"].viewport(), user.chip("region").mime_data())
    assert user.cells()["SWHE", "FR LEVL"] == "5,000.00"
    user.key(user.chip("region"), Qt.Key.Key_Right, CONTROL)
    assert user.cells()["SWHE", "LEVL FR"] == "5,000.00"
    user.key(user.chip("row"), Qt.Key.Key_R)
    assert user.cells()["SWHE LEVL", "FR"] == "5,000.00"
    chip = user.chip("column")
    QApplication.sendEvent(chip, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint()))
    menu = chip.findChild(QMenu)
    next(action for action in menu.actions() if "columns" in action.text()).trigger()
    menu.close()
    assert user.cells()["LEVL", "FR SWHE"] == "5,000.00"
    user.click(user.window.bar.swap_button)
    assert user.cells()["FR SWHE", "LEVL"] == "5,000.00"
    user.trigger("Undo change of view")
    assert user.cells()["LEVL", "FR SWHE"] == "5,000.00"
    user.trigger("Default layout")
    assert user.cells()["FR SWHE", "LEVL"] == "5,000.00"


def test_pulling_a_dimension_starts_a_drag(user, base, monkeypatch):
    user.open(base)
    filters = user.window.bar.zones.zones["Filters"].viewport()
    monkeypatch.setattr(QDrag, "exec", lambda drag, *_: user.drop(filters, drag.mimeData()))
    chip = user.chip("region")
    user.qtbot.mousePress(chip, LEFT, pos=QPoint(5, 5))
    far = QPointF(60, 5)
    QApplication.sendEvent(
        chip, QMouseEvent(QEvent.Type.MouseMove, far, far, Qt.MouseButton.NoButton, LEFT, PLAIN)
    )
    assert user.cells()["SWHE", "LEVL"] == "8,000.00"


def test_units_that_differ_both_ways_stand_in_the_cells(user, tmp_path, workspace):
    records = {("IMPT", "SWHE"): 1.0, ("SWHE", "YILD"): 2.0}
    user.open(write(tmp_path / "mixed.gdx", records, ("column", "row")))
    model, declared = user.window.page.model, workspace.definition.labels
    units = {model.cell_unit(row, column) for row in range(2) for column in range(2)}
    assert units == {declared["IMPT"]["unit"], declared["YILD"]["unit"], ""}
    user.window.page.grid.grab()


def test_the_view_outlasts_a_change_of_files(user, base, reform):
    user.open(base)
    user.keep("region", "DE")
    user.open(reform)
    assert len(user.cells()) == 4
    write(reform, {key: value for key, value in FARMS.items() if key[0] == "FR"})
    user.trigger("Reload")
    assert user.cells()["FR SWHE", "LEVL"] == "5,000.00"


def test_the_keyboard_stays_with_a_dimension_that_moves(user, base):
    user.open(base)
    user.chip("region").setFocus()
    user.key(user.chip("region"), Qt.Key.Key_C)
    assert user.window.focusWidget() is user.chip("region")


def test_yields_are_added_only_on_request(user, base):
    user.open(base)
    user.key(user.chip("region"), Qt.Key.Key_F)
    assert (user.cells()["SWHE", "LEVL"], user.cells()["SWHE", "YILD"]) == ("8,000.00", NOT_ADDED)
    assert "2 cells" in user.window.page.note.text()
    user.choose(user.window.bar.aggregate, "Mean")
    assert user.cells()["SWHE", "YILD"] == "7.00"
    assert not user.window.page.note.isVisible()


def test_a_filter_finds_long_names(user, base):
    user.open(base)
    user.keep("column", "barle")
    assert {row for row, _ in user.cells()} == {"DE BARL", "FR BARL"}
    assert user.chip("column").text() == "column: BARL"


def test_ticks_survive_a_search(user, base):
    user.open(base)
    dialog = user.labels_of("region")
    user.click(dialog.none_button)
    assert not dialog.ok_button.isEnabled()
    user.qtbot.keyClicks(dialog.search, "FR")
    dialog.list.setCurrentIndex(dialog.list.model().index(0, 0))
    user.key(dialog.list, Qt.Key.Key_Space)
    dialog.search.clear()
    user.click(dialog.ok_button)
    assert {row for row, _ in user.cells()} == {"FR SWHE", "FR BARL"}


def test_headings_show_names_and_units(user, base, workspace):
    user.open(base)
    model, declared = user.window.page.model, workspace.definition.labels
    assert model.row_captions(0)[1] == "SWHE  Soft wheat"
    assert [line.text for line in model.column_lines(0)] == ["LEVL", "Level", declared["LEVL"]["unit"]]
    user.click(user.window.bar.swap_button)
    user.choose(user.window.page.captions, "Codes")
    assert model.row_captions(1) == ["YILD", declared["YILD"]["unit"]]


def test_clicks_on_a_heading_sort(user, base):
    user.open(base)
    grid = user.window.page.grid

    def levels_after_a_click(widget):
        user.qtbot.mouseClick(widget, LEFT, pos=QPoint(20, 8))
        return [text[0] for (_, column), text in user.cells().items() if column == "LEVL"]

    orders = ["".join(levels_after_a_click(grid.horizontalHeader().viewport())) for _ in range(3)]
    assert orders == ["5321", "1235", "3152"]
    assert "".join(levels_after_a_click(grid.corner)) == "1325"


def test_number_formats_and_special_values(user, tmp_path):
    specials = {"EPS": Special("EPS"), "NA": math.nan, "UNDF": Special("UNDF"), "+INF": math.inf}
    records = {(name,): value for name, value in {**specials, "<b>x": 1234.567}.items()}
    user.open(write(tmp_path / "odd.gdx", records, ("kind",)))
    user.choose(user.window.page.number_format, "1.235e+03")
    assert list(user.cells().values()) == [*specials, "1.235e+03"]
    tip = user.window.page.model.index(4, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;x" in tip
    assert "1234.567" in tip


def test_scenarios_show_both_differences(user, base, reform):
    user.open(base, reform)
    user.choose(user.window.bar.measure, "Values and differences")
    cells = user.cells()
    shown = [cells["DE SWHE", f"LEVL reform {measure}"] for measure in ("value", "difference", "percent")]
    assert shown == ["3,300.00", "+300.00", "+10.00 %"]
    user.choose(user.window.bar.reference, "reform")
    assert user.cells()["DE SWHE", "LEVL base percent"] == "-9.09 %"
    user.trigger("reform")
    assert user.cells()["DE SWHE", "LEVL"] == "3,000.00"


def test_files_of_one_name_go_by_their_folders(tmp_path):
    paths = [tmp_path / folder / "capmod" / "res.gdx" for folder in ("clean", "rnd1")]
    assert list(scenario_names(paths)) == ["clean", "rnd1"]
    assert len(scenario_names([tmp_path / "a.gdx", tmp_path / "res_2_A.gdx"])) == 2


def test_a_view_is_saved_chosen_and_deleted(user, base, workspace, monkeypatch, answer):
    user.open(base)
    user.keep("region", "FR")
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("<France>", True))
    views = user.window.views
    user.click(views.save_button)
    stored = workspace.folder / "views.json"
    assert json.loads(stored.read_text())["views"]["<France>"]["filters"] == {"region": ["FR"]}
    user.trigger("Default layout")
    user.choose_view("<France>")
    assert len(user.cells()) == 4
    asked = answer("Cancel")
    user.click(views.save_button)
    assert "Replace" in asked[0]
    answer("Delete")
    user.click(views.delete_button)
    assert json.loads(stored.read_text())["views"] == {}


def test_copies_the_selection_and_the_python(user, base):
    user.open(base)
    grid = user.window.page.grid
    grid.setCurrentIndex(grid.model().index(2, 0))
    user.trigger("Copy selection")
    assert "5000" in QGuiApplication.clipboard().text()
    assert "3000" not in QGuiApplication.clipboard().text()
    user.keep("region", "FR")
    user.trigger("Copy as Python")
    exec(QGuiApplication.clipboard().text(), scope := {})
    assert scope["df"].to_numpy().tolist() == [[5000, 6], [2000, 5]]


def test_bad_input_leaves_the_table_as_it_was(user, base, tmp_path):
    user.open(base)
    before = user.cells()
    (cut := tmp_path / "cut.gdx").write_bytes(base.read_bytes()[:200])
    for path in (cut, tmp_path / "absent.gdx", tmp_path):
        user.open(path)
        assert path.name in user.window.trouble.text()
    user.choose_view("Trade")
    assert "p_tradeFlows" in user.window.trouble.text()
    assert user.cells() == before


def test_synthetic_data_says_so(user, base, tmp_path):
    user.open(write(tmp_path / "made_up.gdx", text="SYNTHETIC results"))
    assert user.window.page.synthetic.isVisible()
    user.open(base)
    assert not user.window.page.synthetic.isVisible()


def test_long_work_can_be_cancelled(user, base, monkeypatch):
    user.open(base)
    noticed = threading.Event()

    def endless(files, symbol, progress, cancelled):
        while not cancelled():
            noticed.wait(0.005)
        noticed.set()

    monkeypatch.setattr(exploration, "open_symbol", endless)
    user.window.symbols.list.selectRow(1)
    button = user.window.exploration.work.cancel_button
    user.qtbot.waitUntil(button.isVisible)
    user.click(button)
    user.qtbot.waitUntil(noticed.is_set)
    assert len(user.cells()) == len(FARMS)
    assert user.window.symbols.list.currentIndex().row() == 0


def test_every_sample_file_shows(user, shared):
    paths = sorted(shared("gdx").glob("*.gdx"))
    assert paths
    for path in paths:
        user.open(path)
        symbols = user.window.symbols.list
        count = symbols.model().rowCount()
        for row in range(0, count, max(1, count // 3)):
            symbols.selectRow(row)
            user.wait()
            assert user.window.trouble.text() == "", path
            assert user.window.exploration.table.view.symbol == symbols.model().index(row, 0).data()
        user.window.page.grid.grab()


def test_many_row_headings_leave_room_for_numbers(user, tmp_path):
    records = {(letter * 60,) * 12: 1.0 for letter in "ab"}
    user.open(write(tmp_path / "wide.gdx", records, [f"d{place}" for place in range(12)]))
    grid = user.window.page.grid
    assert grid.viewport().width() > grid.width() / 4


def test_damaged_saved_views_are_reported_and_kept(qtbot, open_window, workspace, base, monkeypatch):
    (stored := workspace.folder / "views.json").write_text("{\n  oops")
    user = User(qtbot, open_window(workspace))
    assert "views.json:2" in user.window.trouble.text()
    user.open(base)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Mine", True))
    user.trigger("Save view…")
    assert "not saved" in user.window.trouble.text()
    assert stored.read_text() == "{\n  oops"


def test_two_runs_of_another_model_match_the_official_reader(user, shared):
    import gams.transfer
    import gamspy_base

    paths = [shared(f"gdx/balmorel_{run}.gdx") for run in (1, 2)]
    user.open(*paths)
    user.qtbot.keyClicks(user.window.symbols.search, "OBJ_YCR")
    user.key(user.window.symbols.search, Qt.Key.Key_Return)
    user.choose(user.window.page.number_format, "All digits")
    shown = {frozenset(f"{row} {column}".split()): text for (row, column), text in user.cells().items()}
    for path in paths:
        container = gams.transfer.Container(system_directory=gamspy_base.directory)
        container.read(str(path), ["OBJ_YCR"])
        for *labels, value in container["OBJ_YCR"].records.itertuples(index=False):
            (text,) = [text for key, text in shown.items() if key <= {*labels, path.stem}]
            assert float(text) == value
