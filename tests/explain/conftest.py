import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from capri_workbench.stability.explain import explain_list


def fault(kind, task, step, region, rows, size=0.05):
    return {"kind": kind, "task": task, "step": step, "region": region, "rows": rows.split(), "size": size}


TESTS = {
    "clean": ("standard", []),
    "first": (
        "standard",
        [
            fault("start", "Data", "solve", "FR710000", "FEED FENE"),
            fault("solver", "Calibrate", "report", "DE210000", "PRIC"),
            fault("solver", "Calibrate", "read", "DE210000", "COST", 1e-12),
            fault("machine", "Simulate", "read", "NL510000", "YILD"),
        ],
    ),
    "second": (
        "standard",
        [
            fault("machine", "Data", "report", "DE810000", "TINY"),
            fault("chance", "Calibrate", "solve", "NL110000", "LEVL"),
            fault("solver", "Simulate", "solve", "FR310000", "COST PRIC"),
            fault("random start", "Simulate", "read", "DE410000", "YILD"),
        ],
    ),
    "chained": (
        "chained",
        [
            fault("solver", "Data", "solve", "FR710000", "FEED FENE"),
            fault("machine", "Calibrate", "read", "NL210000", "MANU"),
        ],
    ),
}


class Tested(NamedTuple):
    folder: Path
    report: Path

    @property
    def list(self):
        return self.folder / "output" / "results" / "stability" / "all_comparisons.txt"

    def tasks(self, *options):
        explanation = explain_list(self.list, *options)
        assert explanation.warnings == []
        return {task.task: task for task in explanation.tasks}


@pytest.fixture(scope="session")
def tested(once, capri):
    """Runs each of `TESTS` once, through the real batch machinery."""

    def run(name):
        def make(root):
            folder = shutil.copytree(Path(__file__).parent / "faulty", root / "Jörg & Søn")
            (folder / "caprinew.ini").write_text("definition=definition.yaml\nnumberofprocessors=2\n")
            (folder / "faults.json").write_text(json.dumps(TESTS[name][1]))
            batch = capri("batch", "test.txt", TESTS[name][0], "--json", cwd=folder)
            assert batch.returncode == 0, batch.stderr
            return json.loads(batch.stdout)["report"]

        root, report = once(name, make)
        return Tested(root / "Jörg & Søn", Path(report))

    return run


@pytest.fixture
def copied(tested, tmp_path):
    """A test's workspace in another place, which may be changed."""

    def copy(name):
        folder = shutil.copytree(tested(name).folder, tmp_path / "moved", copy_function=shutil.copyfile)
        return Tested(folder, tested(name).report)

    return copy
