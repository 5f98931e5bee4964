"""What the model's GDX files have in common."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from capri_models.cge.database import Database
from capri_models.cge.solution import Records, Solution, solution_cubes
from capri_models.common.csv_files import Cell, write_csv
from capri_models.common.cubes import label_order, nonzero_cube
from capri_models.common.stages import Stages, described
from capri_workbench.results import Cube

STAGES = Stages("the general equilibrium model", version=1)
WORLD = "World"


def cube(name: str, dimensions: Sequence[str], meaning: str, records: Records, database: Database) -> Cube:
    return nonzero_cube(name, dimensions, meaning, records, database.synthetic)


def whole_solution(solutions: Sequence[Solution], database: Database) -> Iterator[Cube]:
    for own in solution_cubes(solutions):
        yield replace(own, description=described(own.description, database.synthetic))


def order_cube(database: Database, others: Mapping[str, Iterable[str]]) -> Cube:
    lists = {
        "region": dict.fromkeys((WORLD, *database.partners)),
        "sector": ("total", *database.sectors),
        **others,
    }
    return label_order(lists, database.synthetic)


def write_table(path: Path, rows: Iterable[Sequence[Cell]], database: Database) -> None:
    """The first row is the header. Synthetic data says so in each row, where a pivot table finds it too."""
    if database.synthetic:
        rows = ([*row, "synthetic" if number else "data"] for number, row in enumerate(rows))
    write_csv(path, rows)
