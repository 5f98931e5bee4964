"""Forest production: biomass by grade, residues, deforestation logs and plantations."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, variable
from capri_models.landuse.solution import (
    Records,
)
from capri_models.landuse.tables import FORESTS, WOOD_GRADES
from capri_models.landuse.world import World, grouped

# The part of the harvest cost that is paid for each hectare. The rest is paid for each m3 taken out.
HARVCOST_SHAREFIXED = 0.5


def add(m: Any, world: World, base: dict[str, Records]) -> None:
    forests = {unit: row for (unit,), row in world["forests"].items()}
    in_region = grouped((world.region_of[unit], unit) for unit in forests)
    with_fuelwood = [region for region in in_region if (region, "fuelwood") in world["markets"]]
    m.HARVEST_VAR = variable(forests, "Harvested forest [1000 ha]")
    m.SQUANTITY_FOREST = variable(base["wood_harvest"], "Harvest by grade [1000 m3]")
    m.HARVLOSS_VAR = variable(forests, "Harvest losses [1000 m3]")
    m.BRANCHES_VAR = variable(forests, "Branches and stumps [1000 m3]")
    m.SQUANTITY = variable(base["wood_recovery"], "Logging residues and recycled wood [1000 m3]")
    m.SQUANTITY_DEFOR = variable(with_fuelwood, "Fuelwood from deforestation [1000 m3]")
    m.SRP_VAR = variable(world["plantations"], "Short-rotation plantations [1000 ha]")

    def stems(unit: str, share: float = 1.0) -> Any:
        return share * forests[unit]["increment"] * m.HARVEST_VAR[unit]

    def taken(unit: str, *grades: str) -> Any:
        return sum(
            m.SQUANTITY_FOREST[unit, grade] for grade in grades if (unit, grade) in base["wood_harvest"]
        )

    @equation(m, forests, "Only part of the increment is fit for sawing [1000 m3]")
    def MAXSAWLOG_EQU(m: Any, unit: str) -> Any:
        return taken(unit, "sawlogs") <= stems(unit, forests[unit]["saw_share"])

    @equation(m, forests, "Only part of it is fit for industry [1000 m3]")
    def MAXLOG_EQU(m: Any, unit: str) -> Any:
        return taken(unit, "sawlogs", "pulplogs") <= stems(unit, forests[unit]["log_share"])

    @equation(m, forests, "All grades and losses come out of the increment [1000 m3]")
    def MAXWOODBIOMASS_EQU(m: Any, unit: str) -> Any:
        return taken(unit, *WOOD_GRADES) + m.HARVLOSS_VAR[unit] <= stems(unit)

    @equation(m, forests, "Losses are in proportion to industrial logs [1000 m3]")
    def MAXHARVESTLOSS_EQU(m: Any, unit: str) -> Any:
        return m.HARVLOSS_VAR[unit] == forests[unit]["loss_share"] * taken(unit, "sawlogs", "pulplogs")

    @equation(m, forests, "Branches and stumps are in proportion to stem wood [1000 m3]")
    def MAXBRANCHES_EQU(m: Any, unit: str) -> Any:
        return m.BRANCHES_VAR[unit] == stems(unit, forests[unit]["branch_share"])

    with_residues = [region for region, product in base["wood_recovery"] if product == "residues"]

    @equation(m, with_residues, "Logging residues are losses, branches and stumps [1000 m3]")
    def MAXLOGGINGRESIDUES_EQU(m: Any, region: str) -> Any:
        left_behind = sum(m.HARVLOSS_VAR[unit] + m.BRANCHES_VAR[unit] for unit in in_region[region])
        return m.SQUANTITY[region, "residues"] <= left_behind

    cleared = grouped((key[0], key) for key in m.LUCDET_VAR if key[1] in FORESTS and key[2] not in FORESTS)

    @equation(m, with_fuelwood, "Cleared forest gives fuelwood, spread over the period [1000 m3]")
    def DEFORLOGS_EQU(m: Any, region: str) -> Any:
        logs = sum(
            forests[u]["clearing_logs"] * m.LUCDET_VAR[k] for u in in_region[region] for k in cleared[u]
        )
        return m.years * m.SQUANTITY_DEFOR[region] <= logs

    harvest = sum(
        stems(unit, HARVCOST_SHAREFIXED * row["cost"])
        + (1 - HARVCOST_SHAREFIXED) * row["cost"] * taken(unit, *WOOD_GRADES)
        for unit, row in forests.items()
    )
    clearing = sum(
        sum(forests[unit]["cost"] for unit in in_region[region]) / len(in_region[region]) * logs
        for region, logs in m.SQUANTITY_DEFOR.items()
    )
    plantations = sum(
        row["cost"] * row["yield"] * m.SRP_VAR[key] for key, row in world["plantations"].items()
    )
    m.FOREST_COST = pyo.Expression(expr=harvest + clearing + plantations)
