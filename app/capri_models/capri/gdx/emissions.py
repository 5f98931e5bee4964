"""The symbols of the files in envind."""

from capri_models.capri.gdx.symbols import Symbol

_BY_CATEGORY = ("country", "category", "gas", "year")
_BY_PRODUCT = ("country", "activity")

EMISSIONS = Symbol("p_emissions", ("region", "source", "year"), "IPCC Tier 1 emissions [1000 t CH4 or N2O]")
NITROGEN = Symbol("p_nitrogenBalance", ("region", "position", "year"), "Gross nitrogen balance [1000 t]")
INVENTORY = Symbol("p_inventory", _BY_CATEGORY, "Modelled emissions by inventory category [1000 t]")
REPORTED = Symbol("p_reported", _BY_CATEGORY, "Reported emissions [1000 t]")
DEVIATION = Symbol("p_deviation", _BY_CATEGORY, "Modelled less reported emissions [% of the reported]")
INTENSITY = Symbol("p_intensity", (*_BY_PRODUCT, "year"), "Emissions of the main output [t CO2e per t]")
BETA1 = Symbol("p_beta1", _BY_PRODUCT, "Trend's emissions in the base year [t CO2e per t of main output]")
BETA2 = Symbol("p_beta2", _BY_PRODUCT, "Trend's rate of change [per year]")
