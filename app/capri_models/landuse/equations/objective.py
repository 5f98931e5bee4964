"""The sum of producer and consumer surplus."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.solution import (
    Calibration,
)

# The variable behind each calibrated activity.
VARIABLES = {
    "crop_area": "CROP_VAR",
    "herd": "LIVE_VAR",
    "harvest_area": "HARVEST_VAR",
    "wood_harvest": "SQUANTITY_FOREST",
    "wood_recovery": "SQUANTITY",
    "plantation_area": "SRP_VAR",
    "processing": "PQUANTITY",
    "trade": "SHIPMENTS",
}


def add(m: Any, calibration: Calibration) -> None:
    m.CALIBRATION_COST = pyo.Expression(
        expr=sum(
            cost * activity[key]
            for name, costs in calibration.items()
            for activity in [m.component(VARIABLES[name])]
            for key, cost in costs.items()
        )
    )
    m.OBJECTIVE_EQU = pyo.Objective(
        sense=pyo.maximize,
        doc="The area under demand less all costs [1000 USD]",
        expr=m.DEMAND_AREA
        + m.FIXED_DEMAND_VALUE
        + m.RESIDUAL_VALUE
        - m.CROP_COST
        - m.LIVESTOCK_COST
        - m.YIELD_COST
        - m.FOREST_COST
        - m.PROCESSING_COST
        - m.RESOURCE_AREA
        - m.LUCDET_AREA
        - m.TRANSPORT_AREA
        - m.TRADECOST_AREA
        - m.TARIFFS
        - m.CARBON_COST
        - m.CALIBRATION_COST,
    )
