"""A world: the input tables in memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from capri_models.landuse.tables import TABLES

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
