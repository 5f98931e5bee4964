"""Forest industry and other processing: capacities and recycling."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.terms import equation, parameter, variable
from capri_models.landuse.world import World


def add(m: Any, world: World) -> None:
    processes = world["processes"]
    m.PQUANTITY = variable(processes, "Processing [1000 units]")
    m.CAPACITY_VAR = variable(processes, "Capacity [1000 units]")
    m.INVESTMENT_VAR = variable(processes, "New capacity [1000 units]")
    m.RETIRED_VAR = variable(processes, "Capacity that wears out in the period [1000 units]")
    m.capacity_before = parameter(processes, "Capacity of the previous period [1000 units]")
    m.PROCESSING_COST = pyo.Expression(
        expr=sum(
            row["cost"] * m.PQUANTITY[key] + row["investment"] * m.INVESTMENT_VAR[key]
            for key, row in processes.items()
        )
    )

    @equation(m, processes, "Processing needs capacity [1000 units]")
    def CAPACITY_EQU(m: Any, *key: str) -> Any:
        return m.PQUANTITY[key] <= m.CAPACITY_VAR[key]

    @equation(m, processes, "Capacity is what is left plus what is built [1000 units]")
    def CAPACITYACCUM_EQU(m: Any, *key: str) -> Any:
        return m.CAPACITY_VAR[key] == m.capacity_before[key] - m.RETIRED_VAR[key] + m.INVESTMENT_VAR[key]

    @equation(m, processes, "Part of the capacity wears out each year [1000 units]")
    def CAPACITYREPLAC_EQU(m: Any, *key: str) -> Any:
        worn = 1 - (1 - processes[key]["depreciation"]) ** m.years
        return m.RETIRED_VAR[key] == worn * m.capacity_before[key]

    recycling = [region for region, product in m.SQUANTITY if product == "recycled_wood"]

    @equation(m, recycling, "Recycled wood is a part of the wood products consumed [1000 m3]")
    def MAXRECYCLEDWOOD_EQU(m: Any, region: str) -> Any:
        return m.SQUANTITY[region, "recycled_wood"] <= sum(
            row["recyclable"] * m.DQUANTITY[region, product]
            for (product,), row in world["products"].items()
            if row["recyclable"] and (region, product) in world["markets"]
        )
