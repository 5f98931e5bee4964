"""Reads a scenario from YAML."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capri_models.cge.database import Database
from capri_models.cge.specification import (
    CarbonTax,
    EmissionsCap,
    ProductivityShock,
    Scenario,
    Shock,
    TariffChange,
)
from capri_models.common.years import given_levers, number_or_path
from capri_workbench.task import Node, read_yaml

VERSION = 1
_WHERE, _ROUTES = ("regions", "sectors"), ("regions", "sectors", "origins")


class Lever(NamedTuple):
    shock: Callable[..., Shock]
    scope: tuple[str, ...]
    unit: str
    lowest: float
    highest: float
    in_model: Callable[[float], float]  # from the file's unit


LEVERS = {
    "tariff_cut": Lever(TariffChange, _ROUTES, "%", 0, 100, lambda cut: 1 - cut / 100),
    "tariff_rate": Lever(partial(TariffChange, as_rate=True), _ROUTES, "%", 0, 1000, lambda rate: rate / 100),
    "carbon_tax": Lever(CarbonTax, ("regions",), "USD/t", 0, 10_000, float),
    "emissions_cap": Lever(EmissionsCap, ("regions",), "%", 1, 1000, lambda share: share / 100),
    "productivity": Lever(ProductivityShock, _WHERE, "%", -90, 1000, lambda change: 1 + change / 100),
}


def read_scenario(path: Path, database: Database) -> Scenario:
    root, shocks = read_yaml(path), []
    if root.is_empty:
        raise root.error(f"this scenario is empty. Add one of {', '.join(LEVERS)}.")
    for name, node in given_levers(root, LEVERS, VERSION).items():
        shocks += [_shock(entry, LEVERS[name], database) for entry in node.entries() or [node]]
    return Scenario(name=path.stem, shocks=tuple(shocks))


def _shock(entry: Node, lever: Lever, database: Database) -> Shock:
    has_scope = entry.is_mapping and any(not key.text()[:1].isdigit() for key, _ in entry.pairs())
    given = entry.mapping(("value", *lever.scope), required=["value"]) if has_scope else {"value": entry}
    known = {"regions": database.regions, "sectors": database.sectors, "origins": database.partners}
    scope = {key: _labels(given[key], key, known[key]) for key in lever.scope if key in given}
    value = number_or_path(given["value"], lever.lowest, lever.highest, lever.unit)
    if isinstance(value, dict):
        return lever.shock(path={year: lever.in_model(amount) for year, amount in value.items()}, **scope)
    return lever.shock(path=lever.in_model(value), **scope)


def _labels(node: Node, key: str, known: Sequence[str]) -> tuple[str, ...]:
    if not node.entries():
        raise node.error(f'no {key} are named. Name some, or remove "{key}" to mean all.')
    return tuple(dict.fromkeys(label.choice(key.removesuffix("s"), known) for label in node.entries()))
