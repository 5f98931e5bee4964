"""Land cover and its change, at rising cost and under caps."""

from typing import Any

from capri_models.landuse.equations.terms import equation, parameter, variable
from capri_models.landuse.steps import (
    add_curves,
    linear,
)
from capri_models.landuse.world import World, grouped


def add(m: Any, world: World) -> None:
    land = world["land"]
    allowed = grouped((key[0], key[1:]) for key in world["transitions"])
    changes = [
        (unit, old, new)
        for unit, region in world.region_of.items()
        for old, new in allowed[region]
        if (unit, old) in land and (unit, new) in land
    ]
    m.LANDAVAIL_VAR = variable(land, "Land cover [1000 ha]")
    m.LUCDET_VAR = variable(changes, "Land converted in the period [1000 ha]")
    m.land_before = parameter(land, "Land cover of the previous period [1000 ha]")
    lost = grouped(((key[0], key[1]), m.LUCDET_VAR[key]) for key in changes)
    gained = grouped(((key[0], key[2]), m.LUCDET_VAR[key]) for key in changes)

    @equation(m, land, "A cover is what it was, plus gains, less losses [1000 ha]")
    def LUCDET_EQU(m: Any, *key: str) -> Any:
        return m.LANDAVAIL_VAR[key] + sum(lost[key]) - sum(gained[key]) == m.land_before[key]

    regional = grouped(((world.region_of[key[0]], *key[1:]), m.LUCDET_VAR[key]) for key in changes)
    curves = {key: linear(row["cost"], row["rise"]) for key, row in world["transitions"].items()}
    add_curves(m, "LUCDET", curves, lambda *key: sum(regional[key]), "1000 ha")
