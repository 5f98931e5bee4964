"""What a carbon price costs each activity, and how much abatement it makes worth while."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from capri_models.capri.environment.emissions import emission_coefficients
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import CROPS, GROUPS, RUMINANTS


class Technology(NamedTuple):
    """Its marginal cost rises in a straight line from zero. No activity has two technologies."""

    activities: Sequence[str]
    largest_share: float  # of the source's emissions
    last_cost: float  # EUR/t CO2e at that share


# By the source that each one lowers. The figures are assumptions.
TECHNOLOGIES = {
    "CH4ENT": Technology(RUMINANTS, 0.2, 150.0),  # feed additives
    "CH4MAN": Technology(GROUPS["PKPL"], 0.5, 200.0),  # anaerobic digestion
    "N2OSYN": Technology(CROPS, 0.35, 120.0),  # nitrification inhibitors
}


class CarbonCost(NamedTuple):
    cost: Array  # EUR per unit: the price of what is still emitted, plus the cost of abating the rest
    abated: Array  # share of the activity's emissions


def carbon_cost(region: Region, price: float, abatement: bool) -> CarbonCost:
    """At `price` [EUR/t CO2e], farmers abate until the next tonne would cost more than that."""
    coefficients = emission_coefficients(region)
    emitted = np.sum(list(coefficients.values()), axis=0)
    cost, avoided = price * emitted, np.zeros_like(emitted)
    if abatement and price > 0:
        for (source, technology), users in zip(TECHNOLOGIES.items(), _users(region), strict=True):
            marginal_cost = min(price, technology.last_cost)
            share = technology.largest_share * marginal_cost / technology.last_cost
            tonnes = share * users * coefficients[source]
            cost -= tonnes * (price - marginal_cost / 2)
            avoided += tonnes
    return CarbonCost(cost, np.divide(avoided, emitted, out=np.zeros_like(emitted), where=emitted > 0))


def remaining_emissions(region: Region, abated: Array | float) -> dict[str, Array]:
    """By source [t CO2e per unit], once each activity's technology has removed the share `abated`."""
    coefficients = emission_coefficients(region)
    avoided = abated * np.sum(list(coefficients.values()), axis=0)
    for source, users in zip(TECHNOLOGIES, _users(region), strict=True):
        coefficients[source] = coefficients[source] - users * avoided
    return coefficients


def _users(region: Region) -> Array:
    return region.membership({source: technology.activities for source, technology in TECHNOLOGIES.items()})
