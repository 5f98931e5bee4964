"""The inventory with which the model's emissions are compared."""

import random
import re
from pathlib import Path

from capri_models.capri.data.sources import second_value
from capri_models.capri.data.synthetic import SEED
from capri_models.capri.gdx.symbols import Records
from capri_models.capri.sets import COUNTRIES
from capri_workbench.task import read_table

COLUMNS = ("Country_code", "Sector_code", "Pollutant_name", "Year", "emissions")
GASES = ("CH4", "N2O")
_COUNTRY_CODES = {"GR": "EL", "GB": "UK"}
# Not occurring, not estimated, not applicable, included elsewhere, confidential
_NOTATION = re.compile(r"((NO|NE|NA|IE|C)[, ]*)+")


def read_reported(path: Path) -> tuple[Records, list[int]]:
    """Sector 3 by country, category, gas and year [1000 t], and its lines with another gas or country."""
    table = read_table(path, COLUMNS)
    records: Records = {}
    left_out = []
    for row in table.rows():
        country, category, gas, year, figure = (table.code(row, column) for column in COLUMNS)
        country, category = _COUNTRY_CODES.get(country, country), category.rstrip(".")
        if category.split(".")[0] != "3" or _NOTATION.fullmatch(figure):
            continue
        if gas not in GASES or country not in COUNTRIES:
            left_out.append(row.line)
            continue
        if not re.fullmatch(r"[0-9]{4}(-[0-9]{4})?", year):
            raise table.error(row, f'"{year[:40]}" in column "Year" is not a year. Write it like 2017.')
        value = table.number(row, "emissions")
        key = (country, category, gas, year)
        if value is not None and records.setdefault(key, value) != value:
            raise second_value(country, key[1:], path, row.line)
    return records, left_out


def invent_reported(modelled: Records) -> Records:
    """The model's own figures, each series off by a seeded factor. It shows the layout and tests nothing."""
    return {
        key: value * random.Random(f"{SEED} {' '.join(key[:3])}").uniform(0.8, 1.2)
        for key, value in modelled.items()
        if key[2] in GASES
    }
