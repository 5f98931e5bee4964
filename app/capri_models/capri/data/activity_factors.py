"""Methane, grazing and energy by activity: the shipped defaults, or the user's file."""

from pathlib import Path
from typing import NamedTuple

from capri_models.capri.data.sources import unknown_code
from capri_models.capri.sets import ACTIVITIES, GROUPS
from capri_workbench.task import InputError, Row, Table, read_table

DEFAULT_FACTORS = Path(__file__).with_suffix(".csv")
USERS_FACTORS = "{year}/environment/activity_factors.csv"
EASTERN_EUROPE = (
    *("AL", "BA", "BG", "CZ", "EE", "HR", "HU", "LT", "LV"),
    *("ME", "MK", "PL", "RO", "RS", "SI", "SK", "TR", "XK"),
)


class Factors(NamedTuple):
    """For a hectare or a standing head."""

    enteric: float  # kg CH4
    manure: float  # kg CH4
    grazed_share: float
    energy: float  # GJ


def read_factors(path: Path, country: str) -> dict[str, Factors]:
    zone = "east" if country in EASTERN_EUROPE else "west"
    columns = [f"enteric_{zone}", f"manure_{zone}", "grazed_share", "energy"]
    table = read_table(path, ["activity", *columns])
    factors: dict[str, Factors] = {}
    for row in table.rows():
        code = table.code(row, "activity")
        if code not in GROUPS and code not in ACTIVITIES:
            raise unknown_code(code, (*GROUPS, *ACTIVITIES), path, row.line)
        values = Factors(*(_factor(table, row, column) for column in columns))
        factors |= dict.fromkeys(GROUPS.get(code, (code,)), values)
    if missing := [activity for activity in ACTIVITIES if activity not in factors]:
        raise InputError(f"no row holds {', '.join(missing)}. Add one for each, or for its group.", path)
    return factors


def _factor(table: Table, row: Row, column: str) -> float:
    value = table.number(row, column)
    if value is None or value < 0:
        raise table.error(row, f'the cell in column "{column}" is empty or negative. Write 0 or more.')
    if column == "grazed_share" and value > 1:
        raise table.error(row, f'"{column}" is {value:g}. Write a share from 0 to 1.')
    return value
