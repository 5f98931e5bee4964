"""Choosing the PMP terms that make the observed levels optimal."""

from dataclasses import dataclass, replace

import numpy as np

from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.solving.pivoting import response
from capri_models.capri.solving.programme import Solution
from capri_models.capri.supply.elasticities import fitted_own_terms, own_price_elasticities, targets_of
from capri_models.capri.supply.fodder import baseline_value
from capri_models.capri.supply.land import land_use
from capri_models.capri.supply.model import SupplyModel
from capri_models.capri.supply.pmp import slope_matrix
from capri_models.capri.supply.quotas import baseline_rents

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
    """At the region's levels, each activity's marginal PMP cost equals its margin after all rents."""
    draft = SupplyModel.of_baseline(region, np.zeros(len(region.levels)), reported)
    land = land_rents(region, floors)
    rents = dict(zip(region.land_users, land.tolist(), strict=True)) | baseline_rents(region)
    duals = np.array([baseline_value(region) if name == "FODD" else rents[name] for name in draft.limits])

    receipts = np.maximum(region.revenues + region.premiums, floors.receipts)
    after_land = region.margins - land @ land_use(region)
    derived = np.maximum(2 * after_land, floors.inverse_elasticity * receipts) / region.levels
    slopes = replace(reported, own=np.where(np.isnan(reported.own), derived, reported.own))
    programme = replace(draft, slopes=slopes).programme()
    if targets_of(region).any():
        first = response(programme, Solution(region.levels, duals))
        slopes = replace(slopes, own=fitted_own_terms(region, slopes.own, first))
    constants = region.margins - duals @ programme.rows - slope_matrix(region, slopes) @ region.levels
    return replace(draft, constants=constants, slopes=slopes)


def simulated_elasticities(model: SupplyModel) -> Array:
    """Of each level to its own price in the baseline, where every constraint binds."""
    baseline = Solution(model.region.levels, np.ones(len(model.limits)))
    return own_price_elasticities(model.region, response(model.programme(), baseline))


def calibration_error(region: Region, levels: Array) -> float:
    """The largest deviation from the observed levels, absolute or relative, whichever is larger."""
    return float((np.abs(levels - region.levels) / np.minimum(region.levels, 1.0)).max())
