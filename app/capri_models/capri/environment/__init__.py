"""Emissions, their abatement, and the other environmental indicators."""

from capri_models.capri.environment.abatement import CarbonCost, carbon_cost
from capri_models.capri.environment.accounts import indicators, ratios
from capri_models.capri.environment.emissions import SOURCES, emission_coefficients

__all__ = ["SOURCES", "CarbonCost", "carbon_cost", "emission_coefficients", "indicators", "ratios"]
