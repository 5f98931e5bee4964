"""Choosing the PMP terms that make the observed levels optimal."""

from dataclasses import dataclass

import numpy as np

from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.supply.land import land_use
from capri_models.capri.supply.model import SupplyModel
from capri_models.capri.supply.pmp import slope_matrix

LARGEST_ERROR = 1e-6


@dataclass(frozen=True, kw_only=True)
class Floors:
    """What keeps real data well-posed. With all of them zero, the calibration is Howitt's (1995)."""

    rent_share: float = 0.5  # of the land type's mean gross margin
    rent: float = 20.0  # EUR/ha
    inverse_elasticity: float = 0.5  # for derived slopes
    receipts: float = 50.0  # EUR per unit, in that elasticity


def land_rents(region: Region, floors: Floors) -> Array:
    """The dual of each land type [EUR/ha].

    In Howitt's first stage, a linear programme bounded by the observed levels, it is the margin of the
    least profitable crop. In real data that crop often makes a loss, which would leave land worthless.
    """
    rents = []
    for uses in land_use(region) > 0:
        margins = region.margins[uses]
        mean = np.average(margins, weights=region.levels[uses])
        rents.append(max(margins.min(), floors.rent_share * mean, floors.rent))
    return np.array(rents)


def calibrate(region: Region, reported: Slopes, floors: Floors) -> SupplyModel:
    """At the observed levels, each activity's marginal PMP cost equals its margin after land rent."""
    surplus = region.margins - land_rents(region, floors) @ land_use(region)
    receipts = np.maximum(region.revenues + region.premiums, floors.receipts)
    derived = np.maximum(2 * surplus, floors.inverse_elasticity * receipts) / region.levels
    slopes = Slopes(own=np.where(np.isnan(reported.own), derived, reported.own), cross=reported.cross)
    constants = surplus - slope_matrix(region, slopes) @ region.levels
    return SupplyModel(region=region, constants=constants, slopes=slopes)


def calibration_error(region: Region, levels: Array) -> float:
    """The largest deviation from the observed levels, absolute or relative, whichever is larger."""
    return float((np.abs(levels - region.levels) / np.minimum(region.levels, 1.0)).max())
