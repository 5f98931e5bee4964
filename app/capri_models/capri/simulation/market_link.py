"""The market model as the iteration sees it: the regions' supply goes in, and prices come out."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path

import numpy as np

from capri_models.capri.market import Coupled, Equilibrium, read_market
from capri_models.capri.market.products import PRODUCTS, UK
from capri_models.capri.market.storage import TRADE_FLOWS
from capri_models.capri.region import Array
from capri_models.capri.scenarios import Scenario
from capri_models.capri.simulation.accounts import Cells
from capri_models.capri.simulation.iteration import LinearSupply, Prices
from capri_models.capri.tasks.job import Job
from capri_workbench.results import Cube
from capri_workbench.task import InputError

_TYPICAL_CHANGE = np.array([0.4])  # of the logarithm of a price
_SMALLEST_INDEX = 1e-9
_LARGEST_ELASTICITY = 50.0  # it grows without bound as output nears zero, and only steers the next step


class MarketLink:
    """`countries` names one member of each young-animal block. A block lies within one market bloc."""

    _solved: Equilibrium

    def __init__(
        self, path: Path, job: Job, scenario: Scenario, countries: Mapping[str, str], eu_composition: str
    ) -> None:
        self._market, self._job, self._scenario = read_market(path), job, scenario
        calibrated = "BREXIT" if UK in self._market.blocs else "EU28"
        if calibrated != eu_composition:
            advice = f'Set "EU regional composition" to that, or calibrate it for {eu_composition}.'
            raise InputError(f"the market model is calibrated for {calibrated}. {advice}", path)
        self.synthetic = self._market.synthetic
        self.blocs = {block: self._market.bloc_of(country) for block, country in countries.items()}
        self._start: Mapping[tuple[str, ...], float] = {
            (bloc, name): float(job.start(bloc, [name], _TYPICAL_CHANGE)[0])
            for bloc, name in self._market.unknowns
        }

    def step(self, supplies: Mapping[str, LinearSupply]) -> Prices:
        coupled = [
            _coupled(bloc, [supply for block, supply in supplies.items() if self.blocs[block] == bloc])
            for bloc in sorted(set(self.blocs.values()))
        ]
        solver = self._job.solver
        self._solved = self._market.solve(
            self._scenario, self._start, coupled, solver=solver.name, tolerance=solver.tolerance
        )
        self._start = self._solved.start_values()
        indices = {block: self._solved.price_indices(bloc) for block, bloc in self.blocs.items()}
        return {block: np.array([index[name] - 1 for name in PRODUCTS]) for block, index in indices.items()}

    def finish(self, farm_welfare: Mapping[str, float]) -> dict[str, Cells]:
        """The market's results. `farm_welfare` is the regional models' part of each block's change."""
        for (bloc, name), value in self._start.items():
            self._job.keep(bloc, [name], np.array([value]))
        cells: dict[str, Cells] = {}
        for (bloc, _, column, row, _), value in self._solved.records().items():
            cells.setdefault(bloc, {})[column, row] = value
        for bloc in sorted(set(self.blocs.values())):
            market = self._solved.welfare(bloc)
            farms = sum(value for block, value in farm_welfare.items() if self.blocs[block] == bloc)
            parts = {"MARKET": market, "REGIONS": farms, "TOTAL": market + farms}
            cells[bloc].update({("WELFARE", row): value for row, value in parts.items()})
        return cells

    def trade(self, synthetic: bool) -> Cube:
        return TRADE_FLOWS.cube(self._solved.trade_records(), synthetic)


def _coupled(bloc: str, supplies: list[LinearSupply]) -> Coupled:
    baseline = np.sum([supply.baseline for supply in supplies], axis=0)
    slopes = np.sum([supply.slopes for supply in supplies], axis=0)
    # The blocks of a bloc face the same prices, except when they start from random ones.
    prices = supplies[0].prices
    quantities = np.sum([s.quantities + s.slopes @ (prices - s.prices) for s in supplies], axis=0)
    base = np.where(baseline > 0, baseline, 1.0)
    index = np.maximum(quantities / base, _SMALLEST_INDEX)
    elasticities = (slopes * (1 + prices) / (index * base)[:, None]).clip(
        -_LARGEST_ELASTICITY, _LARGEST_ELASTICITY
    )
    return Coupled(
        bloc=bloc,
        base=_named(baseline),
        production=_named(index),
        prices=_named(1 + prices),
        elasticities=dict(zip(product(PRODUCTS, PRODUCTS), elasticities.ravel().tolist(), strict=True)),
    )


def _named(values: Array) -> dict[str, float]:
    return dict(zip(PRODUCTS, values.tolist(), strict=True))
