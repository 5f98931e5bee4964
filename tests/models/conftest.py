import importlib
import shutil
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest

from capri_models.capri.data.synthetic import write_synthetic_data
from capri_models.capri.tasks.baseline import calibrate_supply_models
from capri_models.capri.tasks.chain import CHAIN
from capri_models.capri.tasks.database import build_regional_database
from capri_models.capri.tasks.simulation import run_supply_scenario
from capri_workbench.definition.loading import load_definition
from capri_workbench.results import read_cube
from capri_workbench.settings.setup import Setup
from capri_workbench.settings.values import TaskValues
from capri_workbench.shipped import shipped
from capri_workbench.task import Context, Folders


@dataclass
class Outcome:
    files: dict[str, Path]
    notes: list[str]
    progress: list[float]
    infeasible: list[str]
    tracked: list

    def records(self, file, symbol):
        return read_cube(self.files[file], symbol).to_dict()

    @property
    def levels(self):
        records = self.records("result", "DATAOUT")
        return {(key[0], key[2]): value for key, value in records.items() if key[3] == "LEVL"}


@dataclass
class Bench:
    """Runs single jobs in this process, with the defaults and files that the definition declares."""

    definition: object
    folder: Path
    dat: Path | None = None
    threads: int = 1
    common: dict = field(default_factory=lambda: {"countries": "NO"})

    def of_model(self, model, **common):
        """This folder as a workspace of another bundled model."""
        shutil.copytree(shipped(f"resources/models/{model}"), self.folder, dirs_exist_ok=True)
        definition = load_definition(shipped(f"resources/definitions/{model}.yaml"))
        return replace(self, definition=definition, common=common)

    def database(self, **typed):
        return self._run("Build regional database", build_regional_database, typed)

    def baseline(self, **typed):
        return self._run("Baseline calibration supply models", calibrate_supply_models, typed)

    def scenario(self, **typed):
        return self._run("Run scenario without market model", run_supply_scenario, typed)

    def run(self, name, **typed):
        """Any task by its name. Of the common settings, it gets those that it has."""
        module, function = self.definition.task(name).program.split(":")
        return self._run(name, getattr(importlib.import_module(module), function), typed)

    def calibrate(self, countries, years="2017"):
        """Run every task that a scenario with the market model needs."""
        self.common = {"countries": countries, "simulation_years": years}
        for name in CHAIN:
            for part in countries.split(",") if self.definition.task(name).fan_out else [None]:
                assert self.run(name, **({"countries": part} if part else {})).infeasible == []

    def chain(self, **typed):
        return self.database(**typed), self.baseline(**typed), self.scenario(**typed)

    def _run(self, name, function, typed):
        task = self.definition.task(name)
        places = {name: self.folder / name for name in ("model", "results", "restart", "scratch", "reports")}
        common = {key: value for key, value in self.common.items() if key in task.controls}
        values = TaskValues(task, Setup(workspace=self.folder, dat=self.dat, **places), common | typed)
        assert values.faults() == []
        reads, writes = (
            {name: [Path(path) for path in values.paths(rule.template)] for name, rule in rules.items()}
            for rules in (task.reads, task.writes)
        )
        names = ("workspace", "dat", "results_in", "results_out", "restart_in", "restart_out")
        scratch = Path(tempfile.mkdtemp(dir=self.folder))
        sent = {"note": [], "progress": [], "staged": [], "tracked": []}
        context = Context(
            values=values.parsed(),
            folders=Folders(scratch=scratch, **{name: values.folder(name) for name in names}),
            threads=self.threads,
            _reads=reads,
            _writes=writes,
            _send=lambda kind, content: sent[kind].append(content),
        )
        function(context)
        if not context._infeasible:
            assert sorted(context._commit()) == sorted(path for paths in writes.values() for path in paths)
        files = {name: paths[-1] for name, paths in writes.items() if paths}
        return Outcome(files, sent["note"], sent["progress"], context._infeasible, sent["tracked"])


@pytest.fixture(scope="session")
def capri_definition():
    return load_definition(shipped("resources/definitions/capri.yaml"))


@pytest.fixture
def bench(capri_definition, tmp_path):
    shutil.copytree(shipped("resources/scenarios"), tmp_path / "scenarios")
    return Bench(capri_definition, tmp_path)


@pytest.fixture(scope="module")
def module_bench(capri_definition, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bench")
    shutil.copytree(shipped("resources/scenarios"), folder / "scenarios")
    return Bench(capri_definition, folder)


@pytest.fixture
def set_cell(bench):
    """Give the bench a data folder for Norway, and return a function that changes one cell of it."""
    bench.dat = bench.folder / "dat"
    write_synthetic_data(bench.dat, "2017", ["NO"])

    def change(file_name, row_start, column, text):
        (path,) = bench.dat.rglob(file_name)
        rows = [line.split(",") for line in path.read_text().splitlines()]
        next(row for row in rows if ",".join(row).startswith(row_start))[rows[0].index(column)] = text
        path.write_text("".join(",".join(row) + "\n" for row in rows))

    return change
