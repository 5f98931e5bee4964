import pytest

from capri_workbench.stability import Comparison
from capri_workbench.stability.histogram import COLUMNS


@pytest.fixture
def comparisons():
    def comparison(task, experiment, counts, n):
        counts = dict(zip(COLUMNS, [*counts, *[0] * (8 - len(counts)), n], strict=True))
        return Comparison(task, "DATA2", "capreg/res_restart1", f"capreg/res_{experiment}", counts)

    return [
        comparison("capreg", "rnd1", [900, 9], 1_000),
        comparison("capmod", "rnd1", [10_000, 5, 1], 2_000_000),
        comparison("capmod", "restart2", [], 2_000_000),
    ]
