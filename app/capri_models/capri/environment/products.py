"""A country's emissions for each tonne of an activity's main output."""

from collections.abc import Sequence

import numpy as np

from capri_models.capri.environment.emissions import emission_coefficients
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import ACTIVITIES, FEEDS, FODDER_CROPS, GROUPS

# Assumptions, in t CO2e
FERTILISER_MAKING = 0.004  # for a kg of mineral N
FUEL_BURNING = 0.075  # for a GJ
# The crops whose emissions a feed carries. By-products and milk carry none.
FEED_CROPS = FODDER_CROPS | {"FCER": GROUPS["CERE"], "FPRO": (*GROUPS["OILS"], "PULS")}
_FEED_CROPS = np.array([[a in FEED_CROPS.get(feed, ()) for a in ACTIVITIES] for feed in FEEDS], dtype=float)


class ProductEmissions:
    """Standard: what the inventory counts. Life-cycle: also fertiliser making, fuel, and growing the feed."""

    def __init__(self, regions: Sequence[Region]) -> None:
        """The regions give the coefficients, which are the same in each year."""
        self._positions = [[ACTIVITIES.index(a) for a in region.activities] for region in regions]
        self._per_unit = [
            np.vstack(
                [
                    np.sum(list(emission_coefficients(region).values()), axis=0),
                    FERTILISER_MAKING * region.mineral_nitrogen + FUEL_BURNING * region.direct_energy,
                    region.feed_use,
                ]
            )
            for region in regions
        ]

    def intensities(self, regions: Sequence[Region]) -> dict[str, Array]:
        """At these regions' levels and yields, by version and along ACTIVITIES [t CO2e per t]. 0 if none."""
        output, totals = np.zeros(len(ACTIVITIES)), np.zeros((2 + len(FEEDS), len(ACTIVITIES)))
        for region, positions, per_unit in zip(regions, self._positions, self._per_unit, strict=True):
            output[positions] += region.levels * region.yields
            totals[:, positions] += region.levels * per_unit
        direct, upstream, feed = totals[0], totals[1], totals[2:]
        in_feed = _ratio(_FEED_CROPS @ (direct + upstream), _FEED_CROPS @ output) @ feed
        return {"std": _ratio(direct, output), "lca": _ratio(direct + upstream + in_feed, output)}


def _ratio(emitted: Array, output: Array) -> Array:
    return np.divide(emitted, output, out=np.zeros_like(emitted), where=output > 0)
