"""Fertiliser: the region's mineral nutrients and manure are shared among its crops by their needs."""

import numpy as np

from capri_models.capri.allocation.problem import Allocation, scaled_to
from capri_models.capri.data.coefficients import GROWN_CROPS, KEPT_ANIMALS, Reported
from capri_models.capri.data.input_sources import InputSources
from capri_models.capri.data.repairs import Repair
from capri_models.capri.environment.ipcc import MANURE_VOLATILISED
from capri_models.capri.region import Array, Region

FERTILISERS = ("MINFER", "MANURE")
MANURE_LOSSES = {"N": MANURE_VOLATILISED, "P2O5": 0.0, "K2O": 0.0}  # shares that never reach the soil
MANURE_VALUES = {"N": 0.6, "P2O5": 1.0, "K2O": 1.0}  # kg of mineral nutrient that a kg in manure replaces
SMALLEST_MINERAL_SHARE = 0.1  # of a crop's need, in the prior
NEED_WEIGHT = 4.0  # a need is taken to be twice as certain as its split between the fertilisers


def excretion(region: Region, nutrient: str, sources: InputSources, repairs: list[Repair]) -> Array:
    """In kg per unit."""
    return Reported(sources.manure, region, "manure", repairs).by_activity(nutrient, KEPT_ANIMALS)


def fertiliser_allocation(
    region: Region, nutrient: str, excreted: Array, sources: InputSources, repairs: list[Repair]
) -> Allocation:
    """Quantities are in 1000 t of the nutrient."""
    crop_needs = Reported(sources.crop_needs, region, "fertiliser", repairs)
    needs = crop_needs.by_activity(nutrient, GROWN_CROPS) * region.levels / 1000
    reported = Reported(sources.manure, region, "manure", repairs).by_activity(nutrient, GROWN_CROPS)
    available = (1 - MANURE_LOSSES[nutrient]) * float(excreted @ region.levels) / 1000
    shares = reported * region.levels if reported.any() else needs
    if available and not shares.any():
        reason = f"no crop takes its {nutrient}; it leaves the region"
        repairs.append(Repair(region.code, "", "manure", available, 0.0, reason))
    (manure,) = scaled_to(shares[None], np.array([available]))
    mineral = np.maximum(needs - MANURE_VALUES[nutrient] * manure, SMALLEST_MINERAL_SHARE * needs)
    bought = crop_needs.total("NETF", nutrient, float(mineral.sum()))
    prior = np.vstack([scaled_to(mineral[None], np.array([bought])), manure])
    contents = np.array([[1.0, MANURE_VALUES[nutrient]]])
    return Allocation(
        sources=FERTILISERS,
        users=region.activities,
        need_names=(nutrient,),
        prior=prior,
        contents=contents,
        # All crops are expected to share the region's surplus or deficit alike.
        needs=scaled_to(needs[None], contents @ prior.sum(axis=1)),
        weight=NEED_WEIGHT,
    )
