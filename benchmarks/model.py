"""Times the bundled model on the real data: a round of the regions, a scenario, and ten times the regions."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.parameters import read_models
from capri_models.capri.scenarios import Scenario, read_scenario
from capri_models.capri.simulation.farms import GOODS, prepare
from capri_models.capri.simulation.iteration import Iteration
from capri_models.capri.solving.backends import call_pyomo
from capri_models.capri.solving.solver import Solver
from capri_models.capri.tasks.chain import CHAIN
from capri_models.capri.young_animals.blocks import block_of
from capri_models.capri.young_animals.coefficients import read_coefficients
from timing import CAPRI, SHARED, has_shared, seconds, show

SCENARIO = "carbon_price"


def timed(function, repeats=3):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


class Regions:
    """Each call starts from the calibrated models, so it includes building the programmes."""

    def __init__(self, workspace, copies=1):
        paths = sorted((workspace / "output/results/baseline").glob("pmppar_21717*.gdx"))
        self.models = [model for path in paths * copies for model in read_models(path, "2017")[0]]
        self.scenario = read_scenario(workspace / f"scenarios/{SCENARIO}.yaml")
        self.blocks = [block_of(model.region.code[:2], "EU28") for model in self.models]
        self.prices = {block: np.zeros(len(GOODS)) for block in self.blocks}

    def farms(self):
        young = read_coefficients()
        return [prepare(model, young, self.scenario, Scenario()) for model in self.models]

    def _iterate(self, method):
        farms = self.farms()
        starts = [one.first_guess(np.zeros_like(one.model.constants)) for one in farms]
        method(Iteration(farms=farms, block_names=self.blocks, solver=Solver()), self.prices, starts)

    def round(self):
        self._iterate(Iteration.round)

    def converge(self):
        self._iterate(Iteration.run)

    def round_through_pyomo(self):
        for programme in (one.programme for one in self.farms()):
            call_pyomo(programme.around(programme.lower, programme.natural_scale()))


def main(workspace):
    seconds([*CAPRI, "init", workspace, "--data", SHARED / "capri-2017"], repeats=1)
    (workspace / "chain.txt").write_text("".join(f"task = {task}\nexecute = gamsrun\n" for task in CHAIN))
    seconds([*CAPRI, "batch", "chain.txt"], workspace, repeats=1)

    regions = Regions(workspace)
    peer = timed(regions.round_through_pyomo, repeats=1)
    show(f"One round of {len(regions.models)} regions", timed(regions.round), 0.5, "Pyomo", peer)

    def scenario(task):
        settings = ["--set", f"Scenario description={SCENARIO}", "--set", "Override restart_in:=empty"]
        return seconds([*CAPRI, "run", f"Run scenario {task} market model", *settings], workspace, repeats=3)

    show("A scenario with markets, cold", scenario("with"), 10, "the one without", scenario("without"))

    once, tenfold = timed(regions.converge), timed(Regions(workspace, copies=10).converge)
    show("Ten times the regions, with young-animal markets", tenfold, round(12 * once, 2), "once", once)


if __name__ == "__main__" and has_shared("capri-2017"):
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "workspace")
