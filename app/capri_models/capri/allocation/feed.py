"""Feed: the region's use of each one is shared among its animals by their energy and protein needs."""

import numpy as np

from capri_models.capri.allocation.problem import Allocation, scaled_to
from capri_models.capri.data.coefficients import KEPT_ANIMALS, Reported
from capri_models.capri.data.input_sources import FEED_NEEDS, InputSources
from capri_models.capri.data.repairs import Repair
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import FEEDS, FODDER_CROPS

NEED_WEIGHT = 25.0  # a need is taken to be five times as certain as a reported ration


def feed_allocation(region: Region, sources: InputSources, repairs: list[Repair]) -> Allocation:
    """Quantities are in 1000 t."""
    use = Reported(sources.feed_use, region, "feed", repairs)
    rations = use.matrix(FEEDS, KEPT_ANIMALS) * region.levels / 1000
    totals = {
        feed: use.total("GROF", feed, float(fed)) for feed, fed in zip(FEEDS, rations.sum(1), strict=True)
    }
    for fodder, harvest in fodder_harvests(region).items():
        if totals[fodder] > harvest:
            reason = "more is fed than harvested; the harvest is used"
            repairs.append(Repair(region.code, fodder, "feed", totals[fodder], harvest, reason))
            totals[fodder] = harvest
    requirements = Reported(sources.feed_requirements, region, "feed need", repairs)
    daily = np.array([requirements.by_activity(need, KEPT_ANIMALS) for need in FEED_NEEDS])
    contents = [[use.value(need, feed) if totals[feed] else 0.0 for feed in FEEDS] for need in FEED_NEEDS]
    return Allocation(
        sources=FEEDS,
        users=region.activities,
        need_names=FEED_NEEDS,
        prior=scaled_to(rations, np.array(list(totals.values()))),
        contents=np.array(contents),
        needs=daily * 365 * region.heads * region.levels / 1000,
        weight=NEED_WEIGHT,
    )


def fodder_harvests(region: Region) -> dict[str, float]:
    """In 1000 t."""
    harvests = region.membership(FODDER_CROPS) @ (region.levels * region.yields)
    return dict(zip(FODDER_CROPS, harvests.tolist(), strict=True))


def removed_shares(region: Region, feed_use: Array) -> Array:
    """The share of each activity's yield that leaves the field. Fodder that is not eaten stays there."""
    eaten = dict(zip(FEEDS, (feed_use @ region.levels).tolist(), strict=True))
    lost = [1 - eaten[fodder] / total if total else 0.0 for fodder, total in fodder_harvests(region).items()]
    return np.asarray(np.maximum(1 - np.array(lost) @ region.membership(FODDER_CROPS), 0.0))
