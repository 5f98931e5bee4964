import csv
import pkgutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from capri_workbench.definition.loading import load_definition
from capri_workbench.results import read_cube
from capri_workbench.settings.setup import Setup
from capri_workbench.settings.values import TaskValues
from capri_workbench.shipped import shipped
from capri_workbench.task import Context, Folders

TASKS = {
    "Prepare national database": "national.tasks:prepare_national_database",
    "Finish national database": "national.tasks:finish_national_database",
    "Compile RDP data": "national.tasks:compile_rdp_data",
    "Build regional time series": "national.tasks:build_regional_time_series",
    "Generate trend projection": "trends.tasks:generate_trend_projection",
}


@dataclass
class Chain:
    """Runs the national tasks in this process. A setting reaches the tasks that have its control."""

    definition: object
    folder: Path
    dat: Path | None = None
    countries: str = "NO"
    notes: list = field(default_factory=list)
    infeasible: list = field(default_factory=list)

    def run_all(self, **typed):
        for name in TASKS:
            self.run(name, **typed)
        return self

    def run(self, name, **typed):
        task = self.definition.task(name)
        typed = {"simulation_years": "2017,2030,2050"} | typed
        typed = {key: text for key, text in typed.items() if key in task.controls}
        for countries in self.countries.split(",") if task.fan_out else [self.countries]:
            self._job(task, TASKS[name], typed | {"countries": countries})

    def records(self, file, symbol="DATA2"):
        return read_cube(self.folder / "results" / file, symbol).to_dict()

    def table(self, file):
        lines = (self.folder / "results" / file).read_text(encoding="utf-8").splitlines()
        return list(csv.DictReader(line for line in lines if not line.startswith("#")))

    def _job(self, task, function, typed):
        places = {name: self.folder / name for name in ("model", "results", "restart", "scratch", "reports")}
        values = TaskValues(task, Setup(workspace=self.folder, dat=self.dat, **places), typed)
        assert values.faults() == []
        reads, writes = (
            {name: [Path(path) for path in values.paths(rule.template)] for name, rule in rules.items()}
            for rules in (task.reads, task.writes)
        )
        names = ("workspace", "dat", "results_in", "results_out", "restart_in", "restart_out")
        scratch = Path(tempfile.mkdtemp(dir=self.folder))
        context = Context(
            values=values.parsed(),
            folders=Folders(scratch=scratch, **{name: values.folder(name) for name in names}),
            threads=1,
            _reads=reads,
            _writes=writes,
            _send=lambda kind, content: self.notes.append(content) if kind == "note" else None,
        )
        pkgutil.resolve_name(f"capri_models.capri.{function}")(context)
        self.infeasible = context._infeasible
        if not self.infeasible:
            assert sorted(context._commit()) == sorted(path for paths in writes.values() for path in paths)


@pytest.fixture(scope="session")
def new_chain(tmp_path_factory):
    definition = load_definition(shipped("resources/definitions/capri.yaml"))
    return lambda **settings: Chain(definition, tmp_path_factory.mktemp("national"), **settings)


@pytest.fixture
def chain(new_chain):
    return new_chain()
