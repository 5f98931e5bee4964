"""One region's feed and fertiliser, from the reported figures to its coefficients and balances."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from capri_models.capri.allocation.feed import feed_allocation, fodder_harvests, removed_shares
from capri_models.capri.allocation.fertiliser import MANURE_LOSSES, excretion, fertiliser_allocation
from capri_models.capri.allocation.problem import Allocation
from capri_models.capri.data.input_sources import NUTRIENTS, InputSources
from capri_models.capri.data.repairs import Repair
from capri_models.capri.gdx.symbols import Records
from capri_models.capri.region import Array, Region


@dataclass
class InputEstimation:
    """Collects the records of all regions that pass through `complete`."""

    sources: InputSources
    solve: Callable[[str, Allocation], Array]  # given the problem's name, returns its quantities
    repairs: list[Repair]
    feed: Records = field(default_factory=dict)
    feed_balances: Records = field(default_factory=dict)
    fertiliser: Records = field(default_factory=dict)
    nutrient_balances: Records = field(default_factory=dict)

    def complete(self, region: Region) -> Region:
        feed_use = self._feed(region)
        by_nutrient = {nutrient: self._fertiliser(region, nutrient) for nutrient in NUTRIENTS}
        excreted, mineral, manure = by_nutrient["N"]
        return replace(
            region,
            feed_use=feed_use,
            nitrogen_contents=region.nitrogen_contents * removed_shares(region, feed_use),
            excreted_nitrogen=excreted,
            mineral_nitrogen=mineral,
            manure_nitrogen=manure,
        )

    def _feed(self, region: Region) -> Array:
        allocation = feed_allocation(region, self.sources, self.repairs)
        quantities = self.solve(f"{region.code}_FEED", allocation)
        use, needs = quantities / region.levels, allocation.needs
        covered = np.divide(
            allocation.contents @ quantities, needs, out=np.zeros_like(needs), where=needs > 0
        )
        rows = (*allocation.sources, *allocation.need_names)
        for activity, row, value in _cells(region, rows, np.vstack([use, covered])):
            self.feed[region.code, activity, row] = value
        harvests = fodder_harvests(region)
        totals = allocation.prior.sum(axis=1).tolist()
        for feed, total, fed in zip(allocation.sources, totals, quantities.sum(axis=1).tolist(), strict=True):
            supply = harvests.get(feed, total)
            for position, value in {"SUPPLY": supply, "LOSSES": supply - total, "USE": fed}.items():
                self.feed_balances[region.code, feed, position] = value
        return use

    def _fertiliser(self, region: Region, nutrient: str) -> tuple[Array, Array, Array]:
        excreted = excretion(region, nutrient, self.sources, self.repairs)
        allocation = fertiliser_allocation(region, nutrient, excreted, self.sources, self.repairs)
        quantities = self.solve(f"{region.code}_{nutrient}", allocation)
        rates = 1000 * quantities / region.levels
        for activity, fertiliser, value in _cells(region, tuple(allocation.sources), rates):
            self.fertiliser[region.code, activity, nutrient, fertiliser] = value
        bought, manure = allocation.prior.sum(axis=1).tolist()
        produced = float(excreted @ region.levels) / 1000
        balance = {
            "MINFER": bought,
            "EXCRET": produced,
            "LOSSES": produced * MANURE_LOSSES[nutrient] if manure else produced,
            "USE": float(quantities.sum()),
        }
        for position, value in balance.items():
            self.nutrient_balances[region.code, nutrient, position] = value
        return excreted, rates[0], rates[1]


def _cells(region: Region, rows: tuple[str, ...], values: Array) -> list[tuple[str, str, float]]:
    return [
        (activity, row, value)
        for activity, column in zip(region.activities, values.T.tolist(), strict=True)
        for row, value in zip(rows, column, strict=True)
        if value
    ]
