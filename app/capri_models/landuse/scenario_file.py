"""Reads a scenario from YAML."""

from pathlib import Path
from typing import NamedTuple

from capri_models.common.years import given_levers, number_or_path
from capri_models.landuse.scenario import EVERYWHERE, Scenario, Schedule, lever
from capri_models.landuse.world import World
from capri_workbench.task import Node, read_yaml

VERSION = 1
_ALL_REGIONS = "world"


class Lever(NamedTuple):
    unit: str
    highest: float
    scale: float = 1.0  # from the file's unit to the model's


LEVERS = {
    "carbon_price": Lever("USD/t", 10_000),
    "bioenergy_target": Lever("PJ", 1e7),
    "diet_shift": Lever("%", 100, 0.01),
    "trade_liberalisation": Lever("%", 100, 0.01),
    "forest_protection": Lever("%", 100, 0.01),
}


def read_scenario(path: Path, world: World) -> Scenario:
    given = given_levers(read_yaml(path), LEVERS, VERSION)
    schedules = {name: _schedule(node, LEVERS[name], world) for name, node in given.items()}
    return Scenario(name=path.stem, **schedules)


def acts_in(scenario: Scenario, world: World, year: int) -> bool:
    values = (lever(getattr(scenario, name), region, year) for name in LEVERS for region in world.regions)
    return year > world.base_year and any(values)


def _schedule(node: Node, kind: Lever, world: World) -> Schedule:
    keys = [key for key, _ in node.pairs()] if node.is_mapping else []
    years = [key for key in keys if key.text().isdigit() and key.text() not in world.regions]
    if len(years) == len(keys):
        return {EVERYWHERE: _path(node, kind, world.base_year)}
    if years:
        raise years[0].error(f'years and regions are mixed. Indent the years under "{_ALL_REGIONS}:".')
    schedule = {}
    for key, value in node.pairs():
        region = key.choice("region", [*world.regions, _ALL_REGIONS])
        region = EVERYWHERE if region == _ALL_REGIONS else region
        if region in schedule:
            raise key.error(f'"{key.text()}" occurs twice. Remove one.')
        schedule[region] = _path(value, kind, world.base_year)
    return schedule


def _path(node: Node, kind: Lever, base_year: int) -> dict[int, float]:
    given = number_or_path(node, 0, kind.highest, kind.unit)
    path = given if isinstance(given, dict) else {base_year: given}
    return {year: amount * kind.scale for year, amount in path.items()}
