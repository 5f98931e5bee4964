"""One solved year as labelled records, and its way into and out of GDX."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from capri_models.cge.database import Array
from capri_workbench.results import Cube, read_cube

Records = dict[tuple[str, ...], float]

_INDICES = 4
_NO_LABEL = "(none)"
_DOMAINS = ("name", "index1", "index2", "index3", "index4", "year")


@dataclass(frozen=True)
class Solution:
    """The model's variables and changing parameters, by name. Most are multiples of the base year's."""

    year: int
    variables: dict[str, Records]
    parameters: dict[str, Records]
    iterations: int = 0
    residual: float = 0.0
    steps: int = 1  # in which the shock was reached

    def folded(self, name: str) -> Records:
        """Records with labels in lower case, since a GDX file keeps one spelling of each."""
        records = self.variables.get(name) or self.parameters.get(name, {})
        return {fold(key): value for key, value in records.items()}

    def array(self, name: str, *axes: Sequence[str]) -> Array:
        """Zero where the model has no such variable."""
        positions = [{label.lower(): at for at, label in enumerate(axis)} for axis in axes]
        values = np.zeros([len(axis) for axis in axes])
        for key, value in self.folded(name).items():
            values[tuple(map(dict.__getitem__, positions, key))] = value
        return values


def fold(key: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str.lower, key))


def solution_cubes(solutions: Sequence[Solution]) -> list[Cube]:
    def cube(symbol: str, part: str, description: str) -> Cube:
        records = {
            (name, *key, *[_NO_LABEL] * (_INDICES - len(key)), str(solution.year)): value
            for solution in solutions
            for name, values in getattr(solution, part).items()
            for key, value in values.items()
        }
        return Cube.from_records(symbol, _DOMAINS, records, description)

    return [
        cube("variables", "variables", "The model's variables, normalised to the base year"),
        cube("carried", "parameters", "The parameters that change with the year or the scenario"),
    ]


def read_solutions(path: Path) -> list[Solution]:
    found: dict[int, Solution] = {}
    for symbol, part in (("variables", "variables"), ("carried", "parameters")):
        for (name, *labels, text), value in read_cube(path, symbol).to_dict().items():
            if (year := int(text)) not in found:
                found[year] = Solution(year, {}, {})
            key = tuple(label for label in labels if label != _NO_LABEL)
            getattr(found[year], part).setdefault(name.lower(), {})[key] = float(value)
    return [found[year] for year in sorted(found)]
