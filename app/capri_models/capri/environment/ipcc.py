"""Tier 1 of the 2006 IPCC Guidelines, volume 4. The 2019 Refinement's factors must not be mixed in."""

from typing import NamedTuple

from capri_models.capri.region import Array

WARMING_POTENTIALS = {"CH4": 28.0, "N2O": 265.0}  # over 100 years, Fifth Assessment Report
N2O_PER_N = 44 / 28

# kg N2O-N for each kg N
APPLIED = 0.01  # EF1
APPLIED_TO_RICE = 0.003
GRAZING = 0.02  # EF3 for cattle, pigs and poultry
GRAZING_SHEEP = 0.01  # and other animals
STORAGE = 0.005  # EF3 for solid storage and crusted slurry
REDEPOSITED = 0.01  # EF4
LEACHED = 0.0075  # EF5

# Shares of the nitrogen
MINERAL_VOLATILISED = 0.1  # FracGASF
MANURE_VOLATILISED = 0.2  # FracGASM
LEACHING = 0.3  # FracLEACH

RICE_METHANE = 1.3 * 150  # kg/ha: the daily factor of flooded fields, times an assumed season


class SoilEmissions(NamedTuple):
    """N2O, in the unit of the nitrogen."""

    direct: Array
    volatilised: Array
    leached: Array


def soil_emissions(nitrogen: Array, direct_factor: Array | float, volatilised_share: float) -> SoilEmissions:
    as_n2o = nitrogen * N2O_PER_N
    return SoilEmissions(
        direct=as_n2o * direct_factor,
        volatilised=as_n2o * volatilised_share * REDEPOSITED,
        leached=as_n2o * LEACHING * LEACHED,
    )
