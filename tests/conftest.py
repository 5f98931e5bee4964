import gc
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, settings
from PySide6.QtCore import QLockFile, QSettings

from capri_workbench.batch.planner import plan_batch
from capri_workbench.doctor.error_report import HEADLINE
from capri_workbench.jobs.manager import JobManager
from capri_workbench.jobs.records import Run
from capri_workbench.report.live import LiveReport
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.settings.workspace import Workspace

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=100,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"
ALL_VARIANTS = r"restart2\rnd1\solver2\oldmach"
# xdist hands out the files in this order, so that both workers end on short ones. Files that share a run
# (see `once`) stand apart, since a worker would idle while the other one makes it.
LONG_FILES = [
    "release/test_release.py",
    "end_to_end/test_wheel.py",
    "end_to_end/test_command_line.py",
    "cluster/test_dask.py",
    "faults/test_kills.py",
    "ggig/test_recorded.py",
    "explain/test_faults.py",
    "models/",
    "gui/",
    "kernel/",
]


def pytest_collection_modifyitems(items):
    def place(item):
        places = (n for n, name in enumerate(LONG_FILES) if item.nodeid.startswith(f"tests/{name}"))
        return next(places, len(LONG_FILES))

    items.sort(key=place)
    gc.freeze()  # Every full garbage collection would search all the loaded libraries again.


@pytest.fixture(scope="session")
def shared():
    """Find reference material that may not be passed on, or skip the test."""

    def find(relative):
        if not (SHARED / relative).exists():
            pytest.skip(f"the reference material ../shared/{relative} is absent")
        return SHARED / relative

    return find


@pytest.fixture(scope="session", autouse=True)
def private_user_folders(tmp_path_factory):
    """The window remembers its last workspace, which must not be the developer's. Nor must the reports be."""
    os.environ["LOCALAPPDATA"] = str(tmp_path_factory.mktemp("reports"))
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path_factory.mktemp("configuration"))
    )


@pytest.fixture
def toy(tmp_path):
    """A workspace of the model in tests/toy, in a folder whose name is awkward on purpose."""
    folder = tmp_path / "Jörg & Søn 2026"
    shutil.copytree(Path(__file__).parent / "toy", folder, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "caprinew.ini").write_text(
        "definition=definition.yaml\nusername=tester\nnumberofprocessors=2\n"
    )
    return Workspace(folder / "caprinew.ini")


@pytest.fixture
def plan(toy):
    return lambda text, **options: plan_batch(
        toy, toy.folder / "batch.txt", text=dedent(text).lstrip("\n"), **options
    )


@pytest.fixture
def manager(qapp):
    made = JobManager(2)
    yield made
    made.close()


@pytest.fixture
def start(manager, plan):
    def start_batch(text, **options):
        planned = plan(text, **options)
        assert planned.diagnostics == []
        run = Run(planned)
        LiveReport(run)
        manager.start(run)
        return run

    return start_batch


@pytest.fixture
def finish(qtbot):
    def wait_for(run):
        qtbot.waitUntil(lambda: run.has_ended, timeout=120_000)
        return run.records

    return wait_for


@pytest.fixture(scope="session")
def capri():
    """Run the real command."""

    def call(*words, cwd=None):
        command = [sys.executable, "-m", "capri_workbench", *map(str, words)]
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=300)
        assert "Traceback" not in done.stderr and HEADLINE not in done.stderr, done.stderr
        return done

    return call


pytest_plugins = ["windows"]


@pytest.fixture(scope="session")
def small_workspace():
    """A workspace whose batch files cover two countries, and the base year only."""

    def make(folder, data=None, variants=ALL_VARIANTS):
        workspace = create_workspace(folder, data=data and str(data))
        for path in (folder / "batchfiles").glob("*.txt"):
            text = path.read_text().replace("countries all", "countries NL,NO")
            text = text.replace(ALL_VARIANTS, variants)
            path.write_text(text.replace("years 2017,2030", "years 2017").replace("17\\30", "17"))
        return workspace

    return make


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Calls `make(folder)` once for all of xdist's workers: that folder, and what it returned."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def made(name, make):
        lock, outcome = QLockFile(str(root / f"{name}.lock")), root / f"{name}.json"
        lock.setStaleLockTime(0)
        assert lock.lock()
        try:
            if not outcome.exists():
                folder = tmp_path_factory.mktemp(name)
                outcome.write_text(json.dumps([str(folder), make(folder)]))
        finally:
            lock.unlock()
        folder, told = json.loads(outcome.read_text())
        return Path(folder), told

    return made


@pytest.fixture(scope="session")
def small_demo(capri, small_workspace, once):
    """The demo in a small workspace, one job at a time: its folder and its JSON. Copy it to change it."""

    def make(folder):
        small_workspace(folder)
        done = capri("demo", "--dir", folder, "--jobs", 1, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return once("demo", make)


@pytest.fixture(scope="session")
def features_run(capri, once):
    """A new workspace in which the supported features have run: its folder, and the run's JSON."""

    def make(folder):
        capri("init", folder)
        done = capri("batch", "batchfiles\\Supported_Features.txt", "--json", cwd=folder)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return once("features", make)


@pytest.fixture(scope="session")
def real_chain(capri, shared, once):
    """A workspace in which the experiment clean has run on all real regions. Copy it to change it.

    benchmarks/long_runs.py runs all six experiments at this size.
    """
    data = shared("capri-2017")

    def make(folder):
        create_workspace(folder, data=str(data))
        batch = folder / "batchfiles/system_stability_experiments.txt"
        batch.write_text(batch.read_text().replace(r"clean\%reference%\%variants%", "clean"))
        done = capri("batch", batch, cwd=folder)
        assert done.returncode == 0, done.stderr

    return once("real", make)[0]
