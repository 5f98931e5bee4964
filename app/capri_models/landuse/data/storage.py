"""A world in a GDX file, for the later stages to load."""

from pathlib import Path
from typing import Any

from capri_models.landuse.tables import TABLES, Label, Number, Schema
from capri_models.landuse.world import Rows, World
from capri_workbench.results import Cube, list_symbols, read_cube
from capri_workbench.task import InputError

VERSION = 1


def world_cubes(world: World) -> list[Cube]:
    """Write these before any other cubes: a GDX file keeps only the first spelling of a label."""
    mark = "Synthetic: " if world.synthetic else ""
    about = {"version": VERSION, "base_year": world.base_year, "synthetic": world.synthetic}
    records: dict[tuple[str, ...], float] = {(item,): float(value) for item, value in about.items()}
    return [
        Cube.from_records("world_codes", ["code"], dict.fromkeys(_codes(world), 1.0), f"{mark}All codes"),
        Cube.from_records("world", ["item"], records, f"{mark}About the input tables"),
        *(cube for schema in TABLES.values() for cube in _table_cubes(schema, world[schema.name], mark)),
    ]


def read_world_gdx(path: Path) -> World:
    if "world" not in {symbol.name for symbol in list_symbols(path)}:
        raise InputError("this file holds no land-use tables. Build the database again.", path)
    about = {item.lower(): value for (item,), value in read_cube(path, "world").to_dict().items()}
    if about.get("version") != VERSION:
        cause = f"its tables have version {about.get('version', 0):g}, and this program reads {VERSION}"
        raise InputError(f"{cause}. Update the program, or build the database again.", path)
    tables = {name: _read_rows(path, schema) for name, schema in TABLES.items()}
    return World(int(about["base_year"]), tables, synthetic=bool(about.get("synthetic")))


def _codes(world: World) -> list[tuple[str, ...]]:
    """The codes that users choose. They come first, so that the region NO does not become the choice "no"."""
    codes: dict[str, str] = {}
    for schema in TABLES.values():
        for place in (at for at, key in enumerate(schema.keys) if not key.choices and not key.refers):
            for code in dict.fromkeys(key[place] for key in world[schema.name]):
                if (first := codes.setdefault(code.casefold(), code)) != code:
                    raise InputError(f'the codes "{first}" and "{code}" differ only in case. Rename one.')
    return [(code,) for code in codes.values()]


def _table_cubes(schema: Schema, rows: Rows, mark: str) -> list[Cube]:
    """One symbol for a table's numbers, and one for each of its columns of text."""
    name, keys = f"world_{schema.name}", [key.name for key in schema.keys]
    cubes = []
    if numbers := [column.name for column in schema.values if isinstance(column, Number)]:
        records = {(*key, column): float(row[column]) for key, row in rows.items() for column in numbers}
        cubes.append(Cube.from_records(name, [*keys, "column"], records, mark + schema.meaning))
    for column in schema.values:
        if isinstance(column, Label):
            members = {(*key, row[column.name]): 1.0 for key, row in rows.items()}
            symbol = f"{name}_{column.name}"
            cubes.append(Cube.from_records(symbol, [*keys, column.name], members, mark + column.meaning))
    return cubes


def _read_rows(path: Path, schema: Schema) -> Rows:
    """Choices and column names get the schema's spelling, whichever the file has."""
    name = f"world_{schema.name}"
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    if any(isinstance(column, Number) for column in schema.values):
        for key, value in read_cube(path, name).to_dict().items():
            rows.setdefault(key[:-1], {})[key[-1].lower()] = value
    for column in schema.values:
        if isinstance(column, Label):
            for key in read_cube(path, f"{name}_{column.name}").to_dict():
                rows.setdefault(key[:-1], {})[column.name] = _spelt(column, key[-1])
    return {tuple(map(_spelt, schema.keys, key)): row for key, row in rows.items()}


def _spelt(column: Label, label: str) -> str:
    return next((choice for choice in column.choices if choice.lower() == label.lower()), label)
