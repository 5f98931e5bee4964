"""The model's GDX symbols, and the mark that follows synthetic data from file to file."""

import math
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from capri_workbench.results import Cube, read_cube
from capri_workbench.task import InputError

Records = dict[tuple[str, ...], float]

SYNTHETIC_MARK = "SYNTHETIC"


class Symbol(NamedTuple):
    name: str
    domains: tuple[str, ...]
    text: str

    def cube(self, records: Records, synthetic: bool) -> Cube:
        """As in GAMS, a zero is not stored."""
        description = f"{SYNTHETIC_MARK}: {self.text}" if synthetic else self.text
        if not all(records.values()):
            records = {key: value for key, value in records.items() if value != 0}
        return Cube.from_records(self.name, self.domains, records, description)

    def read(self, path: Path) -> tuple[Records, bool]:
        """The records, with labels in capitals, and whether they stem from synthetic data."""
        cube = read_cube(path, self.name)
        remedy = "Run the task that writes the file again."
        if len(cube.domains) != len(self.domains):
            raise InputError(
                f"{self.name} must have the dimensions {', '.join(self.domains)}. {remedy}", path
            )
        records = cube.to_dict()
        # The model's own files pass this test, which costs far less than rebuilding each key.
        labels = set(chain.from_iterable(records))
        if any(label != label.upper() for label in labels) or set(map(type, records.values())) != {float}:
            records = {tuple(map(str.upper, key)): float(value) for key, value in records.items()}
            for key, value in records.items():
                if not math.isfinite(value):
                    raise InputError(f"{self.name}({', '.join(key)}) is not a finite number. {remedy}", path)
        return records, cube.description.startswith(SYNTHETIC_MARK)


_DATA = ("region", "column", "row", "year")
_BY_ACTIVITY = ("region", "activity")
_BY_GROUPS = ("region", "group1", "group2")

DATA2 = Symbol("DATA2", _DATA, "Regional database")
REPORTED_OWN = Symbol("p_reportedQuadTechn", _BY_ACTIVITY, "PMP own terms in the input data")
REPORTED_CROSS = Symbol("p_reportedQuadPact", _BY_GROUPS, "PMP group terms in the input data")
BASE_DATA = Symbol("p_baseData", _DATA, "The data to which the models are calibrated")
PMP_CONSTANT = Symbol("p_pmpCnst", _BY_ACTIVITY, "PMP linear terms")
PMP_OWN = Symbol("p_pmpQuadTechn", _BY_ACTIVITY, "PMP quadratic own terms")
PMP_CROSS = Symbol("p_pmpQuadPact", _BY_GROUPS, "PMP quadratic terms between crop groups")
DATAOUT = Symbol("DATAOUT", ("region", "dim5", "column", "row", "year"), "Results")
START = Symbol("p_start", ("problem", "variable"), "Start values")
SOLUTION = Symbol("p_solution", ("problem", "variable"), "What the solver returned")
MARGINS = Symbol("p_margins", _BY_ACTIVITY, "Gross margins at the final prices")
