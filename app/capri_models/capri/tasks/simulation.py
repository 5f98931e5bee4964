"""The three tasks "Run scenario ...". One job handles all selected countries."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from capri_models.capri.gdx.dataout import read_emissions, write_dataout
from capri_models.capri.gdx.parameters import read_models
from capri_models.capri.gdx.regions import activity_records
from capri_models.capri.gdx.symbols import MARGINS
from capri_models.capri.scenarios import Scenario, changes_by_group, read_scenario
from capri_models.capri.simulation.accounts import (
    Cells,
    add_carbon_account,
    baseline_emissions,
    results,
    welfare,
)
from capri_models.capri.simulation.farms import GOODS, MARKET, YOUNG, Farms, RegionFailed, prepare
from capri_models.capri.simulation.iteration import Gap, Iteration, NotConverged, Prices
from capri_models.capri.simulation.market_link import MarketLink
from capri_models.capri.solving.programme import NotSolved, Solution
from capri_models.capri.tasks.job import Job
from capri_models.capri.young_animals.blocks import block_of
from capri_models.capri.young_animals.coefficients import ASSUMED, YOUNG_ANIMALS, chosen_coefficients
from capri_workbench.results import Cube
from capri_workbench.task import Context

_TYPICAL_PRICE_CHANGE = 0.2


def run_supply_scenario(context: Context) -> None:
    _each_year(context, lambda run: run.iterate(None))


def run_scenario_with_market(context: Context) -> None:
    _each_year(context, lambda run: run.iterate(run.market()))


def run_market_scenario(context: Context) -> None:
    _each_year(context, lambda run: run.solve_market())


def _each_year(context: Context, solve: Callable[["_Run"], dict[str, Cells]]) -> None:
    years = context.values["simulation_years"]
    if not context.values["supply_young_animals"]:
        context.note(ASSUMED)
    for position, year in enumerate(years):
        run = _Run(context, position)
        try:
            cells = solve(run)
        except RegionFailed as failure:
            return run.job.fail(f"{failure.args[0]} in {year}", failure.args[1])
        except NotSolved as reason:
            return run.job.fail(f"the market model in {year}", reason)
        except NotConverged as failure:
            (size, where), cause = failure.args
            advice = f'The gap is {size:.1e}. Soften the scenario, or raise "Convergence tolerance"'
            return run.job.fail(f"the market for {where} in {year}", f"{cause}. {advice}")
        write_dataout(context.outputs("result")[position], cells, year, run.synthetic, *run.other_cubes)
        run.job.finish(run.synthetic)
        context.progress(position + 1, len(years))
    return None


class _Run:
    """One simulation year."""

    def __init__(self, context: Context, position: int) -> None:
        values = context.values
        self._context, self._position = context, position
        self._year: str = values["simulation_years"][position]
        self.job = Job(context, position)
        self.other_cubes: list[Cube] = []
        self._scenario = read_scenario(context.input("scenario"))
        if values.get("supply_abatement"):
            self._scenario = replace(self._scenario, abatement=True)
        extra = changes_by_group(values["extra_changes"]) if values["use_extra_changes"] else Scenario()
        self._young = chosen_coefficients(context)

        count = len(values["countries"])
        paths = context.inputs("parameters")[position * count : (position + 1) * count]
        # The order of the sums must not depend on the order in which the countries were named.
        stored = [read_models(path, self._year) for path in sorted(paths)]
        self.synthetic = any(synthetic for _, synthetic in stored)
        self._farms = [prepare(m, self._young, self._scenario, extra) for models, _ in stored for m in models]
        self._scenario.check_regions([farms.code for farms in self._farms])
        self._blocks = [block_of(farms.code[:2], values["eu_composition"]) for farms in self._farms]

    def market(self) -> MarketLink:
        countries = {block: farms.code[:2] for block, farms in zip(self._blocks, self._farms, strict=True)}
        path, composition = (
            self._context.inputs("market")[self._position],
            self._context.values["eu_composition"],
        )
        link = MarketLink(path, self.job, self._scenario, countries, composition)
        self.synthetic |= link.synthetic
        return link

    def solve_market(self) -> dict[str, Cells]:
        """The regional models enter only through their derivatives in the baseline."""
        link = self.market()
        iteration = Iteration(farms=self._farms, block_names=self._blocks, solver=self.job.solver)
        prices = iteration.estimate(link.step)
        solutions = [f.estimate(prices[b]).solution for f, b in zip(self._farms, self._blocks, strict=True)]
        if self._scenario.set_aside or any(change.item == "quota" for change in self._scenario.changes):
            self._context.note("Set-aside and quotas act only in a run that solves the regional models.")
        return self._market_results(link, prices, solutions)

    def iterate(self, link: MarketLink | None) -> dict[str, Cells]:
        values, job = self._context.values, self.job
        if not link and (self._scenario.tariffs or self._scenario.tariff_quotas):
            self._context.note("Tariffs and tariff quotas act only in a run with the market model.")
        reference = self._reference_emissions()
        with self._mapper() as mapper:
            prices, solutions, count = Iteration(
                farms=self._farms,
                block_names=self._blocks,
                solver=job.solver,
                tolerance=values["supply_tolerance"],
                limit=values["supply_iterations"],
                market=link.step if link else None,
                mapper=mapper,
                report=self._report,
            ).run(self._start_prices(link is not None), [self._first_guess(farms) for farms in self._farms])
            faced = [prices[block] for block in self._blocks]

            def confirm(i: int) -> Solution:
                return self._farms[i].solve(faced[i], solutions[i].values, job.solver)

            solutions = list(mapper(confirm, range(len(faced))))
        self._context.log(f"{self._year}: converged in {count} iterations.")
        self._context.log(f"{job.solver.name} solved {len(faced)} regions at the final prices.")
        self._keep(prices, solutions)

        cells = results(self._farms, faced, solutions, with_total=True)
        add_carbon_account(cells, reference)
        for code, its_prices in zip((farms.code for farms in self._farms), faced, strict=True):
            young = (self._young.prices * (1 + its_prices[YOUNG])).tolist()
            cells[code].update(zip([(animal, "PRIC") for animal in YOUNG_ANIMALS], young, strict=True))
        for code, market_cells in (self._market_results(link, prices, solutions) if link else {}).items():
            cells.setdefault(code, {}).update(market_cells)
        return cells

    def _market_results(
        self, link: MarketLink, prices: Prices, solutions: Sequence[Solution]
    ) -> dict[str, Cells]:
        gains = dict.fromkeys(prices, 0.0)
        for farms, block, solution in zip(self._farms, self._blocks, solutions, strict=True):
            gains[block] += welfare(farms, prices[block], solution.values)
        self.other_cubes.append(link.trade(self.synthetic))
        return link.finish(gains)

    def _reference_emissions(self) -> dict[str, float]:
        if self._context.values["supply_other_reference"]:
            return read_emissions(self._context.input("reference"), [farms.code for farms in self._farms])
        return baseline_emissions(self._farms)

    def _start_prices(self, with_market: bool) -> Prices:
        sizes = np.full(len(GOODS), _TYPICAL_PRICE_CHANGE)
        prices = {
            block: self.job.start(f"PRICES_{block}", GOODS, sizes) for block in sorted(set(self._blocks))
        }
        if not with_market:
            for its_prices in prices.values():
                its_prices[MARKET] = 0.0
        return prices

    def _first_guess(self, farms: Farms) -> Solution:
        region = farms.model.region
        return farms.first_guess(self.job.start(region.code, region.activities, region.levels).clip(min=0))

    def _keep(self, prices: Prices, solutions: Sequence[Solution]) -> None:
        regions = [farms.model.region for farms in self._farms]
        for block, its_prices in prices.items():
            self.job.keep(f"PRICES_{block}", GOODS, its_prices)
            below_zero = ", ".join(a for a, p in zip(GOODS[YOUNG], its_prices[YOUNG], strict=True) if p < -1)
            if below_zero:
                self._context.note(f"{self._year}: in {block}, only a negative price clears {below_zero}.")
        for region, solution in zip(regions, solutions, strict=True):
            self.job.keep(region.code, region.activities, solution.values)
        margins = (f.at(prices[block]).margins for f, block in zip(self._farms, self._blocks, strict=True))
        self.job.checkpoint(
            "margins", MARGINS, lambda: activity_records(regions, list(margins)), self.synthetic
        )

    def _report(self, iteration: int, gaps: Mapping[str, Gap]) -> None:
        listed = "; ".join(f"{name} {gap.size:.1e} ({gap.where})" for name, gap in gaps.items())
        self._context.log(f"{self._year}, iteration {iteration}: {listed}")
        if self._context.values["supply_tracking"]:
            self._context.track(iteration, {f"{name} {self._year}": gap.size for name, gap in gaps.items()})

    @contextmanager
    def _mapper(self) -> Iterator[Callable[..., Any]]:
        # Pyomo redirects the process's output while it solves, so it cannot share the process.
        if self._context.values["supply_threads"] and self.job.solver.name != "Pyomo":
            self._context.log(f"The regions are solved on {self._context.threads} threads.")
            with ThreadPoolExecutor(self._context.threads) as pool:
                yield pool.map
        else:
            yield map
