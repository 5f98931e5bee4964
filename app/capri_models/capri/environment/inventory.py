"""Emissions in the categories of the national inventories (the UNFCCC's common reporting format)."""

from collections import defaultdict
from collections.abc import Iterable

from capri_models.capri.environment.emissions import gas_coefficients, warming_potential
from capri_models.capri.environment.nitrogen import nitrogen_balance
from capri_models.capri.gdx.symbols import Records
from capri_models.capri.region import Region

# Each source's category, after those that contain it. 3 is agriculture, and 3.D its soils.
CATEGORIES = {
    "CH4ENT": ("3", "3.A"),
    "CH4MAN": ("3", "3.B"),
    "CH4RIC": ("3", "3.C"),
    "N2OMAN": ("3", "3.B"),
    "N2OSYN": ("3", "3.D", "3.D.1.1"),
    "N2OAPP": ("3", "3.D", "3.D.1.2"),
    "N2OGRA": ("3", "3.D", "3.D.1.3"),
    "N2OAMM": ("3", "3.D", "3.D.2.1"),
    "N2OLEA": ("3", "3.D", "3.D.2.2"),
}


def regional_accounts(country: str, year: int, regions: Iterable[Region]) -> tuple[Records, Records]:
    """Emissions [1000 t of each gas] and nitrogen balances [1000 t], for each region and their sum."""
    emissions: Records = defaultdict(float)
    nitrogen: Records = defaultdict(float)
    for region in regions:
        gases = {name: float(kg @ region.levels) / 1000 for name, kg in gas_coefficients(region).items()}
        for records, values in ((emissions, gases), (nitrogen, nitrogen_balance(region, region.levels))):
            for name, value in values.items():
                records[region.code, name, str(year)] = value
                records[country, name, str(year)] += value
    return emissions, nitrogen


def by_category(country: str, year: str, emissions: Records) -> Records:
    """By country, category, gas and year [1000 t]. The gas CO2E is both gases in CO2 equivalents."""
    inventory: Records = defaultdict(float)
    for source, categories in CATEGORIES.items():
        emitted = emissions.get((country, source, year), 0.0)
        for category in categories:
            inventory[country, category, source[:3], year] += emitted
            inventory[country, category, "CO2E", year] += emitted * warming_potential(source)
    return inventory
