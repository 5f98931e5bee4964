"""The years of a run, and the values that a scenario file gives for them."""

import re
from collections.abc import Collection

from capri_workbench.task import InputError, Node

FIRST_YEAR, LAST_YEAR = 1900, 2200


def period_years(base_year: int, last_year: int, length: int) -> list[int]:
    if last_year < base_year:
        raise InputError(f'"Last year" lies before {base_year}, the base year of the data. Raise it.')
    return sorted({base_year, last_year, *(y for y in range(base_year, last_year) if y % length == 0)})


def given_levers(scenario: Node, levers: Collection[str], version: int) -> dict[str, Node]:
    given = scenario.mapping(("version", "description", *levers))
    if "version" in given and given["version"].integer(1) > version:
        raise given["version"].error("this scenario is for a newer CAPRI Workbench. Update the program.")
    return {name: given[name] for name in levers if name in given}


def number_or_path(node: Node, lowest: float, highest: float, unit: str) -> float | dict[int, float]:
    """One number, or one for each of some years."""

    def amount(value: Node) -> float:
        if value.is_empty:
            measure = f" in {unit}" if unit else ""
            raise value.error(f'a value is missing. Write a number{measure}, or lines like "2030: 20".')
        return value.number(lowest, highest, unit)

    if not node.is_mapping or node.is_empty:
        return amount(node)
    path = {}
    for key, value in node.pairs():
        if not re.fullmatch("[0-9]{4}", key.text()):
            raise key.error('expected a year of four digits, as in "2030: 20".')
        path[key.integer(FIRST_YEAR, LAST_YEAR)] = amount(value)
    return path
