import csv
import importlib
import os

import pytest

from capri_workbench.definition.loading import load_definition
from capri_workbench.errors import InputError
from capri_workbench.files import is_partial
from capri_workbench.results import Cube, read_cube, write_gdx
from capri_workbench.settings.setup import Setup
from capri_workbench.settings.values import TaskValues
from capri_workbench.shipped import shipped
from capri_workbench.stability import find_latest_list
from capri_workbench.stability.comparison_list import read_list
from capri_workbench.task import Context, Folders

DEFINITION = load_definition(shipped("resources/definitions/stability_tasks.yaml"))


class Bench:
    """Runs a task as a worker does: values and files come from the definition."""

    def __init__(self, folder):
        self.folder, self.results, self.restart = folder, folder / "results", folder / "restart"
        self.list = self.results / "stability" / "all_comparisons.txt"

    def write(self, name, records, symbol="DATA2", description=""):
        keyed = {tuple(key.split(".")): value for key, value in records.items()}
        write_gdx(
            self.folder / name, [Cube.from_records(symbol, ["*"] * len(min(keyed)), keyed, description)]
        )

    def run(self, name, **typed):
        task, own = DEFINITION.task(name), {"workspace": self.folder, "scratch": self.folder}
        setup = Setup(
            model=self.folder, results=self.results, restart=self.restart, reports=self.folder, **own
        )
        values = TaskValues(task, setup, {f"test_{key}": text for key, text in typed.items()})
        assert not values.faults()
        paths = {
            name: [self.folder / path for path in values.paths(rule.template) if values.holds(rule.condition)]
            for name, rule in (task.reads | task.writes | task.updates).items()
        }
        folders = {
            n: values.folder(n) for n in ("dat", "results_in", "results_out", "restart_in", "restart_out")
        }
        sent = []
        context = Context(
            values=values.parsed(),
            folders=Folders(**own, **folders),
            _reads=paths,
            _writes=paths,
            _send=lambda *message: sent.append(message),
        )
        module, function = task.program.split(":")
        try:
            getattr(importlib.import_module(module), function)(context)
            context._commit()
        finally:
            context._discard()
        self.notes = " ".join(content for kind, content in sent if kind == "note")
        return {name: data for kind, content in sent if kind == "published" for name, data in content.items()}

    def merged(self, **typed):
        self.run("Merge country data", **typed)
        return read_cube(self.results / "capreg" / f"res_17{typed.get('result_id', '')}.gdx", "DATA2")

    def compare(self, **typed):
        pair = {"task": "capreg", "first": "CAPREG\\res_restart1", "second": "capreg/res_rnd1.gdx"}
        return self.run("Compare task results", **pair | typed)["comparisons"]


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path)
    for name, value in (("restart1", 1), ("restart2", 1), ("rnd1", 1.05)):
        bench.write(f"results/capreg/res_{name}.gdx", {"DE": value, "FR": 2})
    return bench


def test_the_folder_tasks_create_what_is_missing_and_keep_the_rest(bench):
    bench.run("Create result and restart directory structure")
    assert len(os.listdir(bench.results)) == len(os.listdir(bench.restart)) == 12
    assert (bench.results / "capreg" / "res_rnd1.gdx").exists()
    bench.run("Create experiment folder structure", root="my\\tests", experiments="clean\\ rnd1,,clean")
    made = sorted(os.listdir(bench.folder / "my" / "tests"))
    assert made == ["restart_clean", "restart_rnd1", "results_clean", "results_rnd1"]


@pytest.mark.parametrize("experiments", ["ok,../up", "ok,a:b", ", ,"])
def test_a_bad_experiment_name_creates_nothing(bench, experiments):
    with pytest.raises(InputError, match=r"(?i)experiment"):
        bench.run("Create experiment folder structure", experiments=experiments)
    assert not (bench.folder / "output").exists()


def test_copies_get_a_suffix_and_outdated_ones_leave_the_test(bench):
    source = bench.folder / "output/experiments/results_clean/capreg"
    for name in ("res_17DE.gdx", "res_17FR.gdx", ".partial-0-res_17IT.gdx"):
        bench.write(source / name, {name[-6:-4]: 1})
    bench.write("results/capreg/mine_clean.gdx", {"x": 1})
    bench.run("Copy experiment results", experiment="clean")
    assert bench.merged(input_id="_clean").to_dict() == {("DE",): 1, ("FR",): 1}
    (source / "res_17FR.gdx").unlink()
    bench.run("Copy experiment results", experiment="clean")
    assert "res_17FR_clean.gdx" in bench.notes
    assert bench.merged(input_id="_clean").to_dict() == {("DE",): 1}
    assert {"mine_clean.gdx", "res_17FR_clean.gdx.outdated"} <= set(os.listdir(bench.results / "capreg"))
    assert not any(map(is_partial, bench.results.rglob("*")))


def test_copying_an_experiment_that_has_not_run_is_an_error(bench):
    bench.run("Create experiment folder structure")
    with pytest.raises(InputError, match="no GDX results"):
        bench.run("Copy experiment results")


def test_merging_finds_short_and_long_codes_and_names_missing_countries(bench):
    for code in ("NO", "be", "LU000000", "TUR", "FR"):
        bench.write(f"results/capreg/RES_17{code}_x.gdx", {code: 1}, description="SYNTHETIC" * (code == "NO"))
    countries = 'BL000000 "Belgium and Luxembourg",NO000000,TUR,DK'
    cube = bench.merged(countries=countries, folder="CapReg\\", input_id="_x", result_id="_all")
    assert sorted(cube.to_dict()) == [("LU000000",), ("NO",), ("TUR",), ("be",)]
    assert cube.description == "SYNTHETIC"
    assert bench.notes == "Countries that have no file to merge: DK."


def test_country_files_that_disagree_are_reported_in_any_order(bench):
    bench.write("results/capreg/res_17DE.gdx", {"DE": 1, "EU": 5, "world": 7, "zero": 0})
    bench.write("results/capreg/res_17FR.gdx", {"FR": 2, "eu": 6, "world": 7, "zero": 3})
    records = bench.merged(countries="FR,DE").to_dict()
    assert records == {("DE",): 1, ("EU",): 5, ("world",): 7, ("FR",): 2, ("zero",): 3}
    assert "1 value. For example, DATA2(EU) is 5.0 in res_17DE.gdx but 6.0 in res_17FR.gdx" in bench.notes


def test_merging_explains_bad_settings_and_spares_its_inputs(bench):
    bench.write("results/capreg/res_17DE.gdx", {"DE": 1})
    bench.write("results/capreg/res_17FR.gdx", {"FR.SWHE": 1})
    bench.write("results/capreg/res_17IT.gdx", {"IT": 1}, symbol="other")
    for typed, cause in (
        ({"prefix": "res_08"}, "no selected country has a file"),
        ({"folder": "nowhere"}, "no selected country has a file"),
        ({"folder": "C:\\capreg"}, "under the result folder"),
        ({"symbol": "data"}, 'Did you mean "DATA2"'),
        ({"result_id": "de"}, "would replace"),
        ({}, "1 in res_17DE.gdx but 2 in res_17FR.gdx"),
    ):
        with pytest.raises(InputError, match=cause):
            bench.run("Merge country data", **typed)
    assert len(bench.merged(countries="DE,IT")) == 1
    assert bench.notes == "No symbol DATA2 in res_17IT.gdx."


def test_comparisons_add_to_the_list_and_a_repeat_replaces_its_entry(bench):
    assert find_latest_list(bench.results) is None
    (published,) = bench.compare()
    assert (published["file1"], published["file2"]) == ("capreg/res_restart1", "capreg/res_rnd1")
    assert list(published["counts"].values()) == [1, 1, 1, 0, 0, 0, 0, 0, 2]
    bench.compare(second="capreg/res_restart2", list="ALL_comparisons")
    bench.write("results/capreg/res_rnd1.gdx", {"DE": 3, "FR": 6})
    bench.compare(symbol="data2")
    bench.compare(task="unlisted", add="OFF")
    assert [c.counts[">1"] for c in read_list(find_latest_list(bench.results))] == [2, 0]
    bench.compare(first="capreg/res_restart", second="capreg/res_rnd", input_id="1", clear="ON")
    assert [c.file2 for c in read_list(bench.list)] == ["capreg/res_rnd1"]


def test_a_comparison_that_tests_nothing_says_so(bench):
    bench.compare(second="capreg/res_restart1")
    assert "same file" in bench.notes
    bench.write("results/capreg/res_rnd1.gdx", {"DE": 1}, symbol="renamed")
    bench.compare(symbol="DATA2")
    assert "No record matches" in bench.notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("my notes\n", ":1: this is not a list"),
        ('{"format": "capri-comparisons", "version": 2}\n', "version 2"),
    ],
)
def test_a_file_that_is_no_list_of_ours_is_never_overwritten(bench, text, cause):
    bench.list.parent.mkdir()
    bench.list.write_text(text)
    with pytest.raises(InputError, match=cause):
        bench.compare(clear="ON")
    assert bench.list.read_text() == text
    assert find_latest_list(bench.results) is None


@pytest.mark.parametrize(
    "damage", [('"N": 2}', '"N'), ('"N": 2', '"N": 0'), ('"N": 2', '"N": "2"'), ("task", "t")]
)
def test_a_damaged_line_is_named_and_clearing_cures_it(bench, damage):
    bench.compare()
    bench.list.write_text(bench.list.read_text().replace(*damage))
    with pytest.raises(InputError, match=r"all_comparisons\.txt:2: the line is damaged"):
        bench.compare()
    bench.compare(clear="ON")
    assert len(read_list(bench.list)) == 1


def test_the_histogram_is_written_as_gdx_and_csv(bench):
    long_name = "capreg/" + "long" * 20 + "_restart2"
    bench.write(f"results/{long_name}.gdx", {"DE": 1, "FR": 2}, description="SYNTHETIC")
    expected = bench.compare() + bench.compare(task="Capreg", second=long_name)
    assert bench.run("Merge comparison results", list="all_comparisons")["histogram"] == expected
    folder = bench.results / "stability"
    histogram = read_cube(folder / "histogram.gdx", "p_histogram")
    assert histogram.to_dict()["capreg", "DATA2", "capreg/res_restart1", "capreg/res_rnd1", ">0.01"] == 1
    assert any(key[3].endswith("long_restart2") for key in histogram.to_dict())
    assert histogram.description.startswith("SYNTHETIC")
    assert read_cube(folder / "histogram.gdx", "p_taskTotals").to_dict()["capreg", "N"] == 4
    totals = list(csv.DictReader((folder / "task_totals.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Task"], row["N"], row["Note"][:9]) for row in totals] == [
        ("capreg", "4", "SYNTHETIC"),
        ("Total", "4", "SYNTHETIC"),
    ]
    assert (
        bench.run("Merge comparison results", input_id="_rnd1", result_id="_r")["histogram"] == expected[:1]
    )
    assert (folder / "histogram_r.csv").exists()
    with pytest.raises(InputError, match="holds no comparison"):
        bench.run("Merge comparison results", input_id="_oldmach")
