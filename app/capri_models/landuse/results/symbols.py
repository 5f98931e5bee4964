"""Writing and reading the model's GDX files."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from capri_models.common.cubes import nonzero_cube
from capri_models.common.stages import Stages
from capri_models.landuse.solution import RESULTS, SOURCES, Records, Solution, Symbol
from capri_models.landuse.tables import COVERS, CROP_SYSTEMS, RESOURCES
from capri_models.landuse.world import World
from capri_workbench.results import Cube, read_cube

WORLD = "World"
STAGES = Stages("the land-use model", version=1)
_OBJECTIVE = Symbol(("year",), "million USD", "Producer and consumer surplus")


def cube(name: str, symbol: Symbol, records: Records, world: World) -> Cube:
    meaning = symbol.meaning + (f" [{symbol.unit}]" if symbol.unit else "")
    return nonzero_cube(name, symbol.dimensions, meaning, records, world.synthetic)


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
