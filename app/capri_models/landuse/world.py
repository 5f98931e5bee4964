"""A world: the input tables in memory."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from capri_models.landuse.tables import TABLES

V = TypeVar("V")
Key = tuple[str, ...]
Rows = dict[Key, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class World:
    """`tables[name][key][column]`. Keys are tuples of text. Absent tables and defaults are filled in."""

    base_year: int
    tables: Mapping[str, Rows]
    synthetic: bool = False

    def __post_init__(self) -> None:
        filled = {}
        for name, schema in TABLES.items():
            defaults = {column.name: column.default for column in schema.values if column.default is not None}
            # Sorted, so that the order of a file's rows cannot change a result.
            filled[name] = {key: defaults | row for key, row in sorted(self.tables.get(name, {}).items())}
        object.__setattr__(self, "tables", filled)

    def __getitem__(self, table: str) -> Rows:
        return self.tables[table]

    @property
    def regions(self) -> list[str]:
        return [region for (region,) in self["regions"]]

    @cached_property
    def region_of(self) -> dict[str, str]:
        return {unit: row["region"] for (unit,), row in self["units"].items()}

    @cached_property
    def recipes(self) -> dict[str, list[tuple[str, float]]]:
        """The products and amounts of each process."""
        return grouped(
            (process, (product, row["amount"])) for (process, product), row in self["recipes"].items()
        )

    def needs(self, unit: str, system: str, animal: str) -> dict[str, Any]:
        return self["livestock"][self.region_of[unit], system, animal]

    def kind(self, product: str) -> str:
        return str(self["products"][product,]["kind"])


def grouped(pairs: Iterable[tuple[Any, V]]) -> dict[Any, list[V]]:
    """The values under each key; an empty list for any other."""
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def summed(pairs: Iterable[tuple[Any, float]]) -> dict[Any, float]:
    """The total under each key; zero for any other."""
    totals: dict[Any, float] = defaultdict(float)
    for key, value in pairs:
        totals[key] += value
    return totals
