"""The explorer's window on two scenarios that are run from the real 2017 data."""

import gamspy_base
import pandas as pd
import pytest
from gams import transfer
from PySide6.QtWidgets import QFileDialog

from capri_workbench import api
from capri_workbench.settings.new_workspace import create_workspace
from explorer_user import User

BATCH = r"""
task = Prepare FAOSTAT database
execute = gamsrun
task = Build global database
execute = gamsrun
MACRO = national Prepare national database\Finish national database
FOR step = %national%\Build regional time series\Build regional database
  task = %step%
    Countries = NL
  execute = gamsrun
ENDFOR
task = Baseline calibration market model
  Simulation years = 2017
execute = gamsrun
FOR step = Generate trend projection\Baseline calibration supply models
  task = %step%
    Countries = NL
    Simulation years = 2017
  execute = gamsrun
ENDFOR
FOR scenario = reference\carbon_price
  task = Run scenario with market model
    Countries = NL
    Simulation years = 2017
    Scenario description = %scenario%
  execute = gamsrun
ENDFOR
"""


@pytest.fixture(scope="module")
def workspace(shared, tmp_path_factory):
    made = create_workspace(tmp_path_factory.mktemp("real"), data=str(shared("capri-2017")))
    (made.folder / "two.txt").write_text(BATCH)
    api.run_batch(made.folder / "two.txt", workspace=made.folder, quiet=True)
    return made


@pytest.fixture(scope="module")
def paths(workspace):
    return [
        workspace.setup().results / f"capmod/res_2_1717{name}.gdx" for name in ("reference", "carbon_price")
    ]


@pytest.fixture(scope="module")
def emissions(paths):
    """Each region's total in each scenario, as the official library reads it."""
    totals = []
    for path in paths:
        records = transfer.Container(str(path), system_directory=gamspy_base.directory)["DATAOUT"].records
        rows = records.itertuples(index=False)
        totals.append({r[0]: r[5] for r in rows if (r[2], r[3]) == ("GHG", "TOTAL")})
    return totals


@pytest.fixture
def user(qtbot, open_window, workspace, paths):
    user = User(qtbot, open_window(workspace))
    user.open(*paths)
    return user


def test_every_named_view_shows_numbers(user, workspace):
    for title, declared in workspace.definition.views.items():
        user.choose_view(title)
        table = user.window.exploration.table
        assert (user.window.trouble.text(), table.view.title) == ("", declared.get("title", title))
        assert table.cell_count > table.not_added_count == 0
        assert not user.window.page.synthetic.isVisible()


def test_differences_reach_every_panel(user, emissions, paths, tmp_path, qtbot, monkeypatch):
    window, companions = user.window, user.window.companions
    user.choose_view("Emissions")
    user.keep("row", "TOTAL")
    user.choose(window.bar.measure, "Difference")
    user.choose(window.page.number_format, "All digits")
    expected = {region: emissions[1][region] - value for region, value in emissions[0].items()}
    shown = {row: float(text) for (row, column), text in user.cells().items() if column.startswith("TOTAL")}
    assert shown == pytest.approx(expected)
    assert shown["NL"] < 0

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(target), ""))
    target = tmp_path / "table.parquet"
    with qtbot.waitSignal(window.export_menu.ended, timeout=30_000):
        user.trigger("Table as Parquet…")
    assert shown["NL"] in pd.read_parquet(target).select_dtypes("number").to_numpy()

    for place in (companions.chart, companions.map):
        window.tabs.setCurrentWidget(place)
        qtbot.waitUntil(lambda: not (companions.map.panel and companions.map.panel.is_busy), timeout=30_000)
        target = tmp_path / f"{window.tabs.currentIndex()}.svg"
        user.trigger("Chart or map as SVG…")
        assert "Emissions" in target.read_text(encoding="utf-8")

    window.tabs.setCurrentWidget(companions.provenance)
    qtbot.waitUntil(companions.provenance.panel.load.isEnabled)
    with qtbot.waitSignal(window.load_wanted) as wanted:
        user.click(companions.provenance.panel.load)
    assert wanted.args == [paths[0]]

    user.trigger("Python console")
    console = companions.console.panel
    qtbot.waitUntil(lambda: "df is the open view" in console.status.text(), timeout=60_000)
    window.close()
    assert console.state.name == "OFF"
