"""Comparing two CSV or Parquet files. Each is one table, named by the first file's stem."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from capri_workbench.results.cube import Cube
from capri_workbench.results.table_cubes import read_tables
from capri_workbench.stability.counted import Counted
from capri_workbench.stability.deviations import count_deviations


def count_tables(paths: Sequence[Path | None], symbol: str | None) -> Iterator[Counted]:
    if cubes := table_pair(paths, symbol):
        yield Counted(next(path.stem for path in paths if path), count_deviations(*cubes), False, 1.0)


def table_pair(paths: Sequence[Path | None], symbol: str | None) -> list[Cube | None]:
    """Empty if `symbol` is the stem of neither file."""
    present = [path for path in paths if path]
    if symbol and symbol.strip().lower() not in (path.stem.strip().lower() for path in present):
        return []
    cubes = iter(read_tables(present))
    return [next(cubes) if path else None for path in paths]
