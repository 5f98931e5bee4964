"""What goes into a solve and what comes out, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from capri_models.landuse.world import Key

# As in GDX, a missing record is zero.
Records = dict[Key, float]
# Calibration costs in USD for each unit of activity, under the names in ACTIVITIES. Negative is a subsidy.
Calibration = dict[str, Records]


class Symbol(NamedTuple):
    dimensions: tuple[str, ...]
    unit: str
    meaning: str


_MARKET = ("region", "product")
RESULTS = {
    "crop_area": Symbol(("unit", "product", "system"), "1000 ha", "Crop area"),
    "herd": Symbol(("unit", "system", "animal"), "1000 TLU", "Livestock"),
    "harvest_area": Symbol(("unit",), "1000 ha", "Harvested forest"),
    "wood_harvest": Symbol(("unit", "product"), "1000 m3", "Harvest by grade"),
    "wood_recovery": Symbol(_MARKET, "1000 m3", "Logging residues and recycled wood"),
    "plantation_area": Symbol(("unit",), "1000 ha", "Short-rotation plantations in use"),
    "processing": Symbol(("region", "process"), "1000 units", "Processing"),
    "trade": Symbol(("exporter", "importer", "product"), "1000 units", "Trade"),
    "grazed_area": Symbol(("unit",), "1000 ha", "Grassland in use"),
    "clearing_logs": Symbol(("region",), "1000 m3", "Fuelwood from deforestation"),
    "land": Symbol(("unit", "cover"), "1000 ha", "Land cover"),
    "land_change": Symbol(("unit", "from", "to"), "1000 ha", "Land converted in the period"),
    "capacity": Symbol(("region", "process"), "1000 units", "Processing capacity"),
    "price": Symbol(_MARKET, "USD/unit", "Price"),
    "production": Symbol(_MARKET, "1000 units", "Production, with the output of processes"),
    "demand": Symbol(_MARKET, "1000 units", "Final demand"),
    "feed": Symbol(_MARKET, "1000 t", "Feed use"),
    "processed": Symbol(_MARKET, "1000 units", "Input to processes"),
    "residual": Symbol(_MARKET, "1000 units", "Use that the base year's data leave unexplained"),
    "surplus": Symbol(_MARKET, "1000 units", "Supply that finds no use"),
    "resource_use": Symbol(("region", "resource"), "1000 ha or million m3", "Farmed land and water"),
    "resource_price": Symbol(("region", "resource"), "USD/ha or USD/1000 m3", "Price of land and water"),
    "emissions": Symbol(("region", "source"), "1000 t CO2e", "Greenhouse gases in a year"),
}
# The results that are observed, forced and calibrated.
ACTIVITIES = tuple(RESULTS)[:8]
CROP_SOURCES = ("fertiliser", "rice")
LIVESTOCK_SOURCES = ("enteric", "manure_management", "manure_on_land")
LAND_SOURCES = ("deforestation", "other_conversion")
SOURCES = (*CROP_SOURCES, *LIVESTOCK_SOURCES, *LAND_SOURCES)


class Basis(NamedTuple):
    """HiGHS's status codes, 0 to 4, by position. One that does not fit the model is not used."""

    columns: Sequence[int]
    rows: Sequence[int]


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """`starts` holds a basis for any year; other years start from the period before. Simplex only.

    With `random_start`, a seed, the first solve starts from the optimum for randomly disturbed costs.
    """

    method: Literal["simplex", "ipm"] = "simplex"
    starts: Mapping[int, Basis] = field(default_factory=dict)
    random_start: int | None = None
    tie_break: bool = True


@dataclass(frozen=True, kw_only=True)
class Solution:
    """One period. `year` and `values`, under the names in RESULTS, are all that the next one needs."""

    year: int
    values: dict[str, Records]
    objective: float = 0.0  # million USD
    basis: Basis | None = None
    iterations: int = 0
    solver_seconds: float = 0.0  # of processor time


class InfeasibleError(Exception):
    """`conflict` lists constraints that cannot hold together, such as `BIOEN_SCEN_EQU[north]`."""

    SHOWN = 12

    def __init__(self, year: int, conflict: Sequence[str]) -> None:
        self.year, self.conflict = year, list(conflict)
        more = len(conflict) - self.SHOWN
        names = ", ".join(conflict[: self.SHOWN]) + (f" and {more} more" if more > 0 else "")
        super().__init__(f"{year} has no solution. These constraints conflict: {names}")
