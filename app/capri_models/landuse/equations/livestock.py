"""Livestock production: herd dynamics."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, parameter, scalar, variable
from capri_models.landuse.world import Key, World, grouped

RUMINANTS = ("cattle", "small_ruminant")


def add(m: Any, world: World) -> None:
    herds, region_of = world["herds"], world.region_of
    of_animal = grouped(((region_of[key[0]], key[2]), key) for key in herds)
    m.LIVE_VAR = variable(herds, "Livestock [1000 TLU]")
    m.LIVE_VAR2 = variable(of_animal, "Livestock of a type in a region [1000 TLU]")
    m.herd_before = parameter(herds, "Livestock of the previous period [1000 TLU]")
    m.herd_fall, m.herd_rise = scalar("Share of a herd that must stay"), scalar("Factor by which it may grow")
    m.stock_fall, m.stock_rise = (
        scalar("The same for a region's stock"),
        scalar("Factor by which it may grow"),
    )
    m.LIVESTOCK_COST = pyo.Expression(expr=sum(world.needs(*key)["cost"] * m.LIVE_VAR[key] for key in herds))

    def kept_in(kind: str, ruminant: bool) -> list[Key]:
        return [
            key
            for key in herds
            if world["systems"][key[1],]["kind"] == kind
            and (world["animals"][key[2],]["species"] in RUMINANTS) == ruminant
        ]

    backyard, urban = kept_in("backyard", ruminant=False), kept_in("urban", ruminant=True)
    flexible = sorted(herds.keys() - {*backyard, *urban})

    @equation(m, backyard, "Backyard pigs and poultry keep their numbers [1000 TLU]")
    def MNGASTOTHER_EQU(m: Any, *key: str) -> Any:
        return m.LIVE_VAR[key] == herds[key]["number"]

    @equation(m, urban, "Urban ruminants keep their numbers [1000 TLU]")
    def RUMURBAN_EQU(m: Any, *key: str) -> Any:
        return m.LIVE_VAR[key] == herds[key]["number"]

    @equation(m, flexible, "A herd shrinks only so fast [1000 TLU]")
    def MINLIVESTOCK_EQU(m: Any, *key: str) -> Any:
        return m.LIVE_VAR[key] >= m.herd_fall * m.herd_before[key]

    @equation(m, flexible, "A herd grows only so fast [1000 TLU]")
    def MAXLIVESTOCK_EQU(m: Any, *key: str) -> Any:
        return m.LIVE_VAR[key] <= m.herd_rise * m.herd_before[key]

    @equation(m, of_animal, "A region's stock of an animal is the sum of its herds [1000 TLU]")
    def TRANSFORM_EQU(m: Any, *stock: str) -> Any:
        return m.LIVE_VAR2[stock] == sum(m.LIVE_VAR[key] for key in of_animal[stock])

    @equation(m, of_animal, "A region's stock shrinks only so fast [1000 TLU]")
    def MINLIVESTOCK2_EQU(m: Any, *stock: str) -> Any:
        return m.LIVE_VAR2[stock] >= m.stock_fall * sum(m.herd_before[key] for key in of_animal[stock])

    @equation(m, of_animal, "A region's stock grows only so fast [1000 TLU]")
    def MAXLIVESTOCK2_EQU(m: Any, *stock: str) -> Any:
        return m.LIVE_VAR2[stock] <= m.stock_rise * sum(m.herd_before[key] for key in of_animal[stock])

    _add_proportions(m, world, flexible)


def _add_proportions(m: Any, world: World, flexible: list[Key]) -> None:
    animals = {animal: (row["species"], row["role"]) for (animal,), row in world["animals"].items()}
    local = grouped(((key[0], key[1], *animals[key[2]]), key) for key in flexible)
    regional = grouped(((world.region_of[key[0]], *animals[key[2]]), key) for key in world["herds"])

    def base_ratio(followers: list[Key], dairy: list[Key]) -> Any:
        first, second = (sum(world["herds"][key]["number"] for key in keys) for keys in (followers, dairy))
        if not first or not second:
            return pyo.Constraint.Skip
        return sum(m.LIVE_VAR[k] for k in followers) == first / second * sum(m.LIVE_VAR[k] for k in dairy)

    replaced = [key[:3] for key in local if key[3] == "replacement"]

    @equation(m, replaced, "Replacement females keep their ratio to the dairy herd [1000 TLU]")
    def DAIRYHERD_EQU(m: Any, unit: str, system: str, species: str) -> Any:
        return base_ratio(local[unit, system, species, "replacement"], local[unit, system, species, "dairy"])

    mixed = [region for (region,), row in world["regions"].items() if row["mixed_herds"] == "yes"]

    @equation(m, mixed, "In mixed-purpose herds, other cattle keep their ratio to dairy cattle [1000 TLU]")
    def NOSUCKLERHERD_EQU(m: Any, region: str) -> Any:
        return base_ratio(regional[region, "cattle", "other"], regional[region, "cattle", "dairy"])

    @equation(m, world.regions, "Other small ruminants keep their ratio to dairy ones [1000 TLU]")
    def HERDFIXED_EQU(m: Any, region: str) -> Any:
        return base_ratio(*(regional[region, "small_ruminant", role] for role in ("other", "dairy")))
