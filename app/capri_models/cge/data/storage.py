"""A database in a GDX file, for the later tasks to load."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from capri_models.cge.data.matrices import filled
from capri_models.cge.data.sources import Names, has_symbol
from capri_models.cge.database import ELASTICITIES, FLOWS, Array, Database
from capri_workbench.results import Cube, read_cube, write_gdx
from capri_workbench.task import InputError

VERSION = 1
_ARRAYS = FLOWS | {
    "emissions": ("rgu", "Emissions from burning the good [Mt CO2]"),
    "population": ("r", "Population [million]"),
    "capital_stock": ("r", "Capital stock"),
    "depreciation": ("r", "Depreciation [share a year]"),
    "gdp_growth": ("rt", "Real growth of GDP from this year on [share a year]"),
    "population_growth": ("rt", "Growth of population from this year on [share a year]"),
}
_DOMAINS = {
    "r": "region",
    "g": "good",
    "f": "factor",
    "u": "user",
    "o": "origin",
    "d": "destination",
    "t": "year",
}


def write_database(path: Path, database: Database) -> None:
    write_gdx(path, database_cubes(database))


def database_cubes(database: Database) -> list[Cube]:
    base, mark = database, "SYNTHETIC: " if database.synthetic else ""

    def cube(
        name: str, domains: Sequence[str], labels: Sequence[Sequence[str]], values: Any, text: str
    ) -> Cube:
        return Cube.from_records(name, domains, filled(labels, np.asarray(values, dtype=float)), mark + text)

    # Names come first, as a GDX file keeps only the first spelling of a label.
    cubes = [
        cube(f"order_{_DOMAINS[axis]}", [_DOMAINS[axis]], [names], np.arange(len(names)) + 1, "Position")
        for axis, names in zip("rgft", _labels(base, "rgft"), strict=True)
    ]
    about = [VERSION, base.base_year, base.synthetic]
    kinds = {tuple(pair): 1.0 for pair in zip(base.factors, base.factor_kinds, strict=True)}
    notes = list(json.dumps(base.notes).encode())  # GDX texts are too short for them.
    elasticities = [list(base.elasticities), *base.labels("rg")], list(base.elasticities.values())
    cubes += [
        cube("database", ["item"], [["version", "base_year", "synthetic"]], about, "About this database"),
        cube("energy", ["good"], [base.sectors], base.energy, "1 for an energy good"),
        Cube.from_records("factor_kinds", ["factor", "kind"], kinds, f"{mark}The kind of each factor"),
        *(
            cube(name, [_DOMAINS[axis] for axis in axes], _labels(base, axes), getattr(base, name), text)
            for name, (axes, text) in _ARRAYS.items()
        ),
        cube("elasticities", ["elasticity", "region", "good"], *elasticities, "Elasticities"),
        cube(
            "notes", ["byte"], [list(map(str, range(len(notes))))], notes, "The notes, as the bytes of JSON"
        ),
    ]
    return cubes


def read_database(path: Path) -> Database:
    def records(name: str) -> dict[tuple[str, ...], float]:
        return read_cube(path, name).to_dict()

    def order(axis: str) -> tuple[str, ...]:
        positions = records(f"order_{_DOMAINS[axis]}")
        return tuple(name for (name,) in sorted(positions, key=positions.__getitem__))

    def array(name: str, labels: Sequence[Sequence[str]]) -> Array:
        axes, values = [Names("label", names) for names in labels], np.zeros(list(map(len, labels)))
        for key, value in records(name).items():
            values[tuple(axis.find(label, path, 0) for axis, label in zip(axes, key, strict=True))] = value
        return values

    if not has_symbol(path, "database"):
        raise InputError("this file holds no general equilibrium database. Build the database again.", path)
    about = {item.lower(): value for (item,), value in records("database").items()}
    if about.get("version") != VERSION:
        cause = f"its database has version {about.get('version', 0):g}, and this program reads {VERSION}"
        raise InputError(f"{cause}. Update the program, or build the database again.", path)
    regions, sectors, factors = map(order, "rgf")
    kinds, notes = {key[0]: key[1].lower() for key in records("factor_kinds")}, records("notes")
    unfilled: dict[str, Any] = dict.fromkeys(_ARRAYS, np.zeros(0))
    base = Database(
        regions=regions,
        sectors=sectors,
        factors=factors,
        factor_kinds=tuple(kinds[factor] for factor in factors),
        energy=tuple(map(bool, array("energy", [sectors]))),
        elasticities=dict(
            zip(ELASTICITIES, array("elasticities", [list(ELASTICITIES), regions, sectors]), strict=True)
        ),
        base_year=int(about["base_year"]),
        growth_years=tuple(map(int, order("t"))),
        synthetic=bool(about.get("synthetic")),
        notes=tuple(json.loads(bytes(int(notes[str(at),]) for at in range(len(notes))))),
        **unfilled,
    )
    arrays: dict[str, Any] = {name: array(name, _labels(base, axes)) for name, (axes, _) in _ARRAYS.items()}
    return replace(base, **arrays)


def _labels(base: Database, axes: str) -> list[tuple[str, ...]]:
    return [tuple(map(str, base.growth_years)) if axis == "t" else base.labels(axis)[0] for axis in axes]
