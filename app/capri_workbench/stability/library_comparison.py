"""Comparing one pair of GDX files through the official library."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.stability.deviations import count_deviations
from capri_workbench.stability.histogram import marks_synthetic


class Counted(NamedTuple):
    symbol: str
    counts: dict[str, int]
    synthetic: bool
    share_done: float


def count_pair(first: Path | None, second: Path | None, symbol: str | None) -> Iterator[Counted]:
    """Count `symbol` if either file has it, or else every symbol. `None` is a file that is absent."""
    with ExitStack() as stack:
        pair = [stack.enter_context(open_gdx(path)) if path else None for path in (first, second)]
        names: dict[str, str] = {}
        for known in (known for file in pair if file for known in file.symbols):
            # An alias has no records of its own, so it is counted only when it is asked for.
            if known.name.lower() == symbol.lower() if symbol else known.kind != "alias":
                names.setdefault(known.name.lower(), known.name)
        for done, name in enumerate(names.values(), 1):
            cubes = [file.read(name) if file and file.has(name) else None for file in pair]
            synthetic = any(cube is not None and marks_synthetic(cube.description) for cube in cubes)
            yield Counted(name, count_deviations(*cubes), synthetic, done / len(names))


def symbol_names(path: Path) -> list[str]:
    with open_gdx(path) as file:
        return [symbol.name for symbol in file.symbols]
