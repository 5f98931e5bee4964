"""Writing and reading the model's GDX files."""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from capri_models.landuse.solution import RESULTS, SOURCES, Records, Solution, Symbol
from capri_models.landuse.tables import COVERS, CROP_SYSTEMS, RESOURCES
from capri_models.landuse.world import World
from capri_workbench.results import Cube, list_symbols, read_cube
from capri_workbench.task import InputError

WORLD = "World"
VERSION = 1
_OBJECTIVE = Symbol(("year",), "million USD", "Producer and consumer surplus")
_ORIGIN = Symbol(("item",), "", "The format's version, and a checksum of each restart that was loaded")


def cube(name: str, symbol: Symbol, records: Records, world: World) -> Cube:
    text = "SYNTHETIC: " * world.synthetic + symbol.meaning + (f" [{symbol.unit}]" if symbol.unit else "")
    return Cube.from_records(name, symbol.dimensions, {k: v for k, v in records.items() if v}, text)


def solution_cubes(world: World, solutions: Sequence[Solution]) -> Iterator[Cube]:
    """All that a later stage needs to go on from any of these periods."""
    for name, symbol in RESULTS.items():
        records = {(*key, str(s.year)): v for s in solutions for key, v in s.values.get(name, {}).items()}
        yield cube(f"v_{name}", symbol._replace(dimensions=(*symbol.dimensions, "year")), records, world)
    yield cube("v_objective", _OBJECTIVE, {(str(s.year),): s.objective for s in solutions}, world)


def read_solutions(path: Path, world: World) -> list[Solution]:
    by_year: dict[str, dict[str, Records]] = {}
    for name, symbol in RESULTS.items():
        for key, value in read_records(path, f"v_{name}", symbol, world).items():
            if key[-1] not in by_year:
                by_year[key[-1]] = {each: {} for each in RESULTS}
            by_year[key[-1]][name][key[:-1]] = value
    objectives = read_cube(path, "v_objective").to_dict()
    return [
        Solution(year=int(year), values=values, objective=objectives.get((year,), 0.0))
        for year, values in sorted(by_year.items())
    ]


def read_records(path: Path, name: str, symbol: Symbol, world: World) -> Records:
    """GDX keeps one spelling for the crop RICE and the source rice. Each dimension gets its own back."""
    spellings = [
        {label.lower(): label for label in _labels(dimension, symbol, world)}
        for dimension in symbol.dimensions
    ]
    found = read_cube(path, name)
    spellings += [{}] * (len(found.domains) - len(spellings))
    return {
        tuple(own.get(label.lower(), label) for own, label in zip(spellings, key, strict=True)): value
        for key, value in found.to_dict().items()
    }


def _labels(dimension: str, symbol: Symbol, world: World) -> Iterable[str]:
    if dimension == "system" and "animal" not in symbol.dimensions:
        return CROP_SYSTEMS
    fixed = {"cover": COVERS, "from": COVERS, "to": COVERS, "resource": RESOURCES, "source": SOURCES}
    tables = {"exporter": "regions", "importer": "regions", "process": "recipes"}
    return fixed.get(dimension) or (
        key[0] for key in world.tables.get(tables.get(dimension, f"{dimension}s"), ())
    )


def origin_cube(world: World, restarts: Mapping[str, Path]) -> Cube:
    checksums: Records = {(stage,): _checksum(path) for stage, path in restarts.items()}
    return cube("p_origin", _ORIGIN, {("version",): VERSION} | checksums, world)


def refuse_outdated(path: Path, restarts: Mapping[str, Path], task: str) -> None:
    """`task` made `path`. It must have loaded these very `restarts`."""
    if "p_origin" not in {symbol.name for symbol in list_symbols(path)}:
        raise InputError(f'this is no result of the land-use model. Run "{task}".', path)
    origin = {key.lower(): value for (key,), value in read_cube(path, "p_origin").to_dict().items()}
    if origin.get("version", 0) > VERSION:
        raise InputError("a newer CAPRI Workbench wrote this result. Update the program.", path)
    for stage, restart in restarts.items():
        if origin.get(stage, 0) != _checksum(restart):
            raise InputError(f'{restart.name} has changed since this was made. Run "{task}" again.', path)


def _checksum(path: Path) -> float:
    return zlib.crc32(path.read_bytes())
