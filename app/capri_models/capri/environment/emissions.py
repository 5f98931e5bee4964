"""Methane and nitrous oxide for each unit of an activity."""

import numpy as np

from capri_models.capri.environment import ipcc
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import GROUPS

# A source's code begins with its gas.
SOURCES = {
    "CH4ENT": "Enteric fermentation",
    "CH4MAN": "Manure management",
    "CH4RIC": "Rice fields",
    "N2OMAN": "Manure management",
    "N2OSYN": "Mineral fertiliser",
    "N2OAPP": "Manure spread",
    "N2OGRA": "Grazing",
    "N2OAMM": "Volatilised nitrogen",
    "N2OLEA": "Leached nitrogen",
}


def gas_coefficients(region: Region) -> dict[str, Array]:
    """By source [kg of its gas per unit]. Manure counts for the animal, not for the field that takes it."""
    rice, sheep = region.membership({"rice": ("PARI",), "sheep": GROUPS["SHOA"]})
    dropped = region.excreted_nitrogen * region.grazed_shares
    stored = region.excreted_nitrogen - dropped
    mineral = ipcc.soil_emissions(
        region.mineral_nitrogen, np.where(rice, ipcc.APPLIED_TO_RICE, ipcc.APPLIED), ipcc.MINERAL_VOLATILISED
    )
    spread = ipcc.soil_emissions(stored, ipcc.APPLIED, ipcc.MANURE_VOLATILISED)
    grazing = ipcc.soil_emissions(
        dropped, np.where(sheep, ipcc.GRAZING_SHEEP, ipcc.GRAZING), ipcc.MANURE_VOLATILISED
    )
    return {
        "CH4ENT": region.enteric_methane,
        "CH4MAN": region.manure_methane,
        "CH4RIC": rice * ipcc.RICE_METHANE,
        "N2OMAN": stored * ipcc.STORAGE * ipcc.N2O_PER_N,
        "N2OSYN": mineral.direct,
        "N2OAPP": spread.direct,
        "N2OGRA": grazing.direct,
        "N2OAMM": mineral.volatilised + spread.volatilised + grazing.volatilised,
        "N2OLEA": mineral.leached + spread.leached + grazing.leached,
    }


def emission_coefficients(region: Region) -> dict[str, Array]:
    """By source [t CO2e per unit]."""
    return {
        source: values * warming_potential(source) / 1000
        for source, values in gas_coefficients(region).items()
    }


def warming_potential(source: str) -> float:
    return ipcc.WARMING_POTENTIALS[source[:3]]
