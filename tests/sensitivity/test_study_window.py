import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog

from capri_workbench.errors import InputError
from capri_workbench.gui.explorer.work import Ticket
from capri_workbench.gui.study.candidates import candidates_of
from capri_workbench.gui.study.design_page import design_of
from capri_workbench.gui.study.draft import Draft, FactorEntry, IndicatorEntry
from capri_workbench.results import Cube, write_gdx
from capri_workbench.sensitivity.sampling.storage import read_design
from capri_workbench.sensitivity.study_file import parse_study, read_study, study_text
from capri_workbench.settings.workspace import Workspace

FARM = """
version: 1
name: Farm
worksteps: {Farm: [Farm]}
controls:
  cows: {type: number, title: Cows, default: 60, min: 0, max: 500, integer: true}
  wage: {type: number, title: Wage, default: 10}
  action: {type: text, title: Action, default: nothing}
  breed: {type: choice, title: Breed, options: [Jersey, Holstein, NO]}
  prices: {type: table, title: Prices, rows: [wheat, rye], columns: [low, high], default: "0,1,2,0,3,4"}
tasks:
  Farm:
    python: farm:profit
    controls: [cows, wage, action, breed, prices]
    reads: {scenario: scenario.yaml}
    writes: {result: "{results_out}/farm.gdx"}
"""
PROFIT = """
import time
from capri_workbench.results import Cube, write_gdx
from capri_workbench.task import read_yaml

def profit(context):
    values = context.values
    if values["action"] == "wait":
        time.sleep(100)
    if values["cows"] > 95:
        raise ValueError("the stable is full")
    change = read_yaml(context.input("scenario")).mapping(["changes"])["changes"].entries()[0]
    milk = change.mapping(["product", "price"])["price"].number()
    profit = values["wage"] + 3 * values["cows"] + 20 * milk
    cube = Cube.from_records("out", ["farm", "item"], {("f1", "profit"): profit})
    write_gdx(context.output("result"), [cube])
"""
EVERYTHING = """# By hand
task: farm
Settings: {Action: 'a, "b": #c'}
factors:
  cows: {setting: Cows, min: 40, mode: 80, max: 90, whole: yes}
  wheat: {setting: Prices, row: wheat, column: low, distribution: Log-normal, mean: 1.5, deviation: 0.2}
  rye: {setting: Prices, row: rye, column: low, follows: wheat, difference: -1, whole: true}
  wage: {setting: Wage, from: wages.csv, from column: wage}
  breed: {setting: Breed, choices: [NO, Jersey]}
  milk: {file: scenario, value: changes.1.price, mean: 5, deviation: 1, min: 0}
correlations: {cows: {wheat: 0.5}}
exclude: [cows > 85 and wheat < 1]
design: {draws: 20}
indicators:
  rich: {file: result, symbol: out, labels: ["*", ""], above: 300}
  profit: {file: result, symbol: out, labels: [f1, profit], decision: rich, decision only: [wage]}
"""


@pytest.fixture
def farm(toy):
    for name, text in {
        "definition.yaml": FARM,
        "farm.py": PROFIT,
        "scenario.yaml": "changes:\n  - {product: MILK, price: 5}\n",
        "studies/wages.csv": "farm;wage\na;9,5\nb;12\nc;14\n",
        "studies/all.yaml": EVERYTHING,
    }.items():
        (toy.folder / name).parent.mkdir(exist_ok=True)
        (toy.folder / name).write_text(text)
    return Workspace(toy.ini)


@pytest.fixture
def main(open_window, farm):
    window = open_window(farm)
    yield window
    if study := window.companions.study:
        study.document.begin(Draft())


@pytest.fixture
def study(main, farm):
    return main.companions.show_study(farm.folder / "studies/all.yaml")


@pytest.fixture
def pick(monkeypatch):
    def will_pick(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    return will_pick


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)


def enter(form, **texts):
    for key, text in texts.items():
        field = form.fields[key]
        assert field.isVisible()
        field.line.selectAll()
        field.line.insert(text)


def faults(study, until):
    until(lambda: study.document.is_checked)
    return [fault.message for fault in study.faults.items]


def add_factor(study, until, words):
    page = study.factors
    page.picker = None
    page.add.click()
    until(lambda: page.picker)
    page.picker.search.setText(words)
    page.picker.add.click()


def test_from_a_new_study_to_its_results(main, farm, until, pick, monkeypatch):
    values = main.tasks.panel.values
    values.typed["wage"] = "7"
    assert values.task.name == "Farm"
    main.study.trigger()
    study = main.companions.study
    study.show_page(study.factors)
    add_factor(study, until, "cows")
    enter(study.factors.form, min="100", max="1")
    assert "above the maximum" in faults(study, until)[0] and "above" in study.factors.fault.text()
    enter(study.factors.form, min="1", max="100")
    add_factor(study, until, "milk price")
    enter(study.factors.form, min="2,5", max="7,5")
    study.relations.model.setData(study.relations.model.index(1, 0), "0,5")

    result = farm.setup().results / "farm.gdx"
    write_gdx(result, [Cube.from_records("out", ["farm", "item"], {("f1", "profit"): 1, ("f1", "area"): 2})])
    study.show_page(study.indicators)
    pick(result)
    study.indicators.pick.click()
    picker = study.indicators.picker
    until(picker.take.isEnabled)
    picker.boxes[1].setCurrentText("profit")
    picker.take.click()

    study.show_page(study.design)
    enter(study.design.form, draws="20")
    assert faults(study, until) == []
    until(lambda: study.design.picture.is_drawn)
    shown = study.design.design
    assert len(shown) == 20 and shown.achieved[0, 1] == pytest.approx(0.5, abs=0.02)
    pick(farm.folder / "design.pdf")
    study.design.export.click()
    until(lambda: not study.errands.is_busy)
    assert (farm.folder / "design.pdf").read_bytes().startswith(b"%PDF")

    pick(farm.folder / "studies/herd")
    study.run.trigger()
    assert study.stop.isEnabled() and not study.run.isEnabled()
    page = study.results
    until(lambda: not study.runner.is_busy)
    assert study.runner.run, study.runner.summary.text()
    until(lambda: page.ranking.is_drawn and page.fit.is_drawn)
    assert (read_design(page.stored.table.parent).values == shown.values).all()
    estimates = [coefficient.estimate for coefficient in page.coefficients.items]
    assert estimates[:3] == pytest.approx([7, 3, 20])
    (lost,) = page.lost.items
    assert shown.column("cows")[lost.number - 1] > 95 and "the stable is full" in lost.reason
    assert page.summary.text() == "19 of 20 draws gave results." and not page.outdated.isVisible()

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    monkeypatch.setattr(main.companions, "show_explorer", opened.extend)
    page.report.click()
    page.explore.click()
    assert opened == [study.runner.run.report.as_posix(), page.stored.table] and page.stored.table.is_file()

    study.resume.trigger()
    until(lambda: not study.runner.is_busy)
    assert "reused" in study.runner.summary.text()
    study.collect.trigger()
    until(lambda: not study.runner.is_busy)
    assert study.runner.run.went_well and len(study.runner.run.records) < 4

    study.show_page(study.design)
    enter(study.design.form, seed="2")
    study.show_page(page)
    until(page.outdated.isVisible)
    assert "older design" in page.outdated.message.text()


def test_stop_ends_the_draws(main, farm, until):
    path = farm.folder / "studies/slow.yaml"
    path.write_text(
        "task: Farm\nsettings: {Action: wait}\nfactors: {wage: {setting: Wage, min: 1, max: 2}}\n"
        "design: {draws: 3}\nindicators: {profit: {file: result, symbol: out, labels: [f1, profit]}}\n"
    )
    study = main.companions.show_study(path)
    study.run.trigger()
    until(lambda: not study.runner.work.is_busy)
    study.stop.trigger()
    until(study.run.isEnabled)
    assert "stopped" in study.runner.summary.text() and not main.session.manager.active_runs


def test_saving_keeps_the_meaning_and_asks_before_it_loses_anything(study, until, answer):
    path = study.document.path
    before = read_study(path)
    for page in (study.factors, study.indicators):
        for entry in page.entries():
            page.show_list(entry)
    assert faults(study, until) == [] and not study.isWindowModified()
    study.task.description.insert("Größe: 50 %")
    asked = answer("Cancel")
    study.save.trigger()
    assert "comments" in asked[0] and path.read_text() == EVERYTHING
    asked = answer("Cancel")
    study.new.trigger()
    assert "unsaved" in asked[0] and study.isWindowModified()
    answer("Replace it")
    study.save.trigger()
    assert study_text(read_study(path)) == study_text(replace(before, description="Größe: 50 %"))
    path.write_text("task: another")
    asked = answer("Cancel")
    study.run.trigger()
    assert "changed on disk" in asked[0] and path.read_text() == "task: another" and not study.runner.is_busy


def test_a_study_with_faults_is_saved_elsewhere_and_opens_again(study, farm, until, pick):
    study.show_page(study.factors)
    enter(study.factors.form, min="forty")
    pick(farm.folder / "unfinished.yaml")
    study.save_as.trigger()
    study.new.trigger()
    study.open.trigger()
    assert '"forty"' in faults(study, until)[0]
    study.fault_table.activated.emit(study.faults.index(0, 0))
    enter(study.factors.form, min="40")
    assert faults(study, until) == []
    assert study.document.verdict.study.factors[3].distribution.observed == (9.5, 12, 14)


def test_a_new_name_reaches_all_that_refer_to_it(study, until, qtbot):
    page = study.factors
    page.show_list(page.entries()[1])
    page.name.setText("barley")
    qtbot.keyClick(page.name, Qt.Key.Key_Return)
    assert faults(study, until) == []
    made = study.document.verdict.study
    assert made.factors[2].follows == "barley" and made.correlations.pairs == {("cows", "barley"): 0.5}
    assert study.relations.rules.toPlainText() == "cows > 85 and barley < 1"


def test_correlations_come_from_a_file_and_can_then_be_edited(study, farm, until, pick):
    page, file = study.relations, farm.folder / "studies/matrix.csv"
    file.write_text(";cows;milk\ncows;1;0,3\nmilk;0,4;1\n")
    page.from_file.click()
    pick(file)
    page.file.browse.click()
    assert "not symmetric" in faults(study, until)[0]
    file.write_text(";cows;milk\ncows;1;0,3\nmilk;0,3;1\n")
    study.document.check()
    assert faults(study, until) == [] and page.model.index(4, 0).data() == "0.3"
    page.typed.click()
    assert study.document.draft.pairs == {("cows", "milk"): "0.3"}


def test_settings_are_edited_with_a_decimal_comma_and_the_window_fits_a_laptop(study, until, qtbot):
    wage = study.task.panel.reveal(study.task.panel.values.task.control("Wage")).editor.line
    wage.selectAll()
    qtbot.keyClicks(wage, "12,25")
    assert study.document.draft.settings["Wage"] == "12.25"
    study.relations.rules.setPlainText('wheat > 1,5 and breed == "1,5"')
    assert study.document.draft.rules == ['wheat > 1.5 and breed == "1,5"']
    assert study.minimumSizeHint().width() <= 1000 and study.minimumSizeHint().height() <= 600


def test_the_panel_of_a_study_task_opens_its_study(main, farm, until):
    task = next(task for task in farm.definition.tasks if task.workstep == "Sensitivity analysis")
    main.tasks.tree.select(task)
    main.tasks.panel.values.typed["study"] = "ALL"
    main.tasks.panel.opener.click()
    assert main.companions.study.document.path == farm.folder / "studies/all.yaml"
    (farm.folder / "studies/wages.csv").unlink()
    main.start.trigger()
    until(lambda: "wages.csv" in main.tasks.panel.notice.text())


def test_cancel_ends_a_long_search(farm):
    text = EVERYTHING.replace("draws: 20", "draws: 50, seconds: 600, target: 0")
    ticket = Ticket()
    ticket.stop.set()
    with pytest.raises(InputError, match="Cancelled"):
        design_of(parse_study(text, farm.folder / "studies/long.yaml"), farm, ticket)


def test_the_main_window_starts_without_the_study_window():
    code = (
        "import sys, capri_workbench.gui.main_window;"
        "print([name for name in sys.modules if 'gui.study' in name or '.sensitivity' in name])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_what_the_picker_offers_in_farmdyn_is_accepted(shared, tmp_path):
    from capri_workbench.sensitivity.running.targets import check_study

    workspace = Workspace(shared("ggig/farmdyn/GUI/settings.ini"))
    task = max(workspace.definition.tasks, key=lambda task: len(task.controls))
    offered = candidates_of(workspace.saved_values(task)).candidates
    cells = {
        each.texts["setting"]: each for each in offered if "row" in each.texts and "use now" not in each.where
    }
    assert len(offered) > 500 and len(cells) > 5
    draft = Draft(task=task.name)
    for each in cells.values():
        draft.factors.append(FactorEntry(draft.unused_name(each.name), dict(each.texts)))
    flag = next(each for each in offered if each.choices == ("false", "true"))
    draft.factors.append(FactorEntry("flag", dict(flag.texts), {"choices": list(flag.choices)}))
    draft.indicators.append(IndicatorEntry("profit", {"file": "out.gdx", "symbol": "p"}))
    check_study(parse_study(draft.text(), tmp_path / "study.yaml"), workspace)


@settings(max_examples=60)
@given(st.text("aé1 ,:#'\"{}[]-?*&!|>%@\\~=", max_size=8).map(str.strip).filter(bool))
def test_any_typed_text_stays_text(tmp_path_factory, text):
    entry = IndicatorEntry(text, {"symbol": text}, {"labels": [text, "", "*"]})
    draft = Draft(description=text, settings={text: text}, rules=[text, text], indicators=[entry])
    again = Draft.read(draft.text(), tmp_path_factory.getbasetemp() / "study.yaml")
    assert (again.description, again.settings, again.rules) == (text, {text: text}, [text, text])
    assert vars(again.indicators[0]) == vars(entry)
