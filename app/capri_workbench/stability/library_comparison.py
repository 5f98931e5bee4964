"""The slow path: comparing one pair of GDX files symbol by symbol in memory, through the official library."""

import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.stability.counted import Counted
from capri_workbench.stability.deviations import count_deviations
from capri_workbench.stability.histogram import marks_synthetic
from capri_workbench.stability.selection import select

# The library may need the current folder changed, and several pairs at once would fill the memory.
_ONE_AT_A_TIME = threading.RLock()


def count_pair(paths: Sequence[Path | None], symbol: str | None) -> Generator[Counted, None, None]:
    for title, cubes, share_done in cube_pairs(paths, symbol):
        synthetic = any(cube is not None and marks_synthetic(cube.description) for cube in cubes)
        yield Counted(title, count_deviations(*cubes), synthetic, share_done)


def cube_pairs(
    paths: Sequence[Path | None], symbol: str | None
) -> Iterator[tuple[str, list[Cube | None], float]]:
    with _ONE_AT_A_TIME, ExitStack() as stack:
        files = [stack.enter_context(open_gdx(path)) if path else None for path in paths]
        chosen = select([file.symbols if file else [] for file in files], symbol)
        for done, (title, field, positions) in enumerate(chosen, 1):
            cubes = [
                file.read(file.symbols[position].name, field) if file and position is not None else None
                for file, position in zip(files, positions, strict=True)
            ]
            yield title, cubes, done / len(chosen)
