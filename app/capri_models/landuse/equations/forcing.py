"""Calibration equations, which hold each activity in a narrow band around its observed level."""

from typing import Any

import pyomo.environ as pyo

from capri_models.landuse.equations.objective import VARIABLES
from capri_models.landuse.solution import (
    Records,
)
from capri_models.landuse.world import Key

BAND = 1e-3
EQUATIONS = {
    "crop_area": "FORCE_CROPLAND",
    "herd": "FORCE_LIVESTOCK",
    "harvest_area": "FORCE_HARVEST",
    "wood_harvest": "FORCE_GRADES",
    "wood_recovery": "FORCE_RECOVERY",
    "plantation_area": "FORCE_PLANTATION",
    "processing": "FORCE_PROCESSING",
    "trade": "FORCE_TRADE",
}
# The observed year meets these limits, many of them exactly. They would share the forcing equations' duals
# in no unique way, so the forced model goes without them.
RELEASED = (
    *("SUBSFARMING_EQU", "CROPLANDUSE_EQU", "MINCROP_EQU", "MAXCROP_EQU", "MAXCROPSYS_EQU"),
    *("MNGASTOTHER_EQU", "RUMURBAN_EQU", "DAIRYHERD_EQU", "NOSUCKLERHERD_EQU", "HERDFIXED_EQU"),
    *("MINLIVESTOCK_EQU", "MAXLIVESTOCK_EQU", "MINLIVESTOCK2_EQU", "MAXLIVESTOCK2_EQU"),
    *("STOVER_BALANCE_EQU", "GRAS_BALANCE2_EQU", "MAXLOGGINGRESIDUES_EQU", "MAXRECYCLEDWOOD_EQU"),
    *("CROPLAND_EQU", "GRASLAND_EQU", "SRPLAND_EQU", "HARVLAND_EQU"),
)


def add(m: Any, base: dict[str, Records], bands: dict[str, float]) -> None:
    for name, band in bands.items():
        activity, levels = m.component(VARIABLES[name]), base[name]
        forced = {
            key: ((1 - band) * level, activity[key], (1 + band) * level) for key, level in levels.items()
        }
        doc = "The activity stays near its observed level [its own unit]"
        m.add_component(EQUATIONS[name], pyo.Constraint(list(forced), rule=_looked_up(forced), doc=doc))
    for name in RELEASED:
        m.component(name).deactivate()
    for unit, balance in m.GRAS_BALANCE_EQU.items():
        if unit not in m.GRAS_VAR:
            balance.deactivate()


def _looked_up(rows: dict[Key, Any]) -> Any:
    return lambda m, *key: rows[key]
