"""Counting the deviations of one pair of files."""

from collections.abc import Callable, Iterator
from pathlib import Path

from capri_workbench.stability import library_comparison
from capri_workbench.stability.library_comparison import Counted


def count_pair(
    first: Path | None,
    second: Path | None,
    symbol: str | None,
    *,
    threads: int = 1,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Counted]:
    """Count `symbol` if either file has it, or else every symbol. `progress` gets a share from 0 to 1."""
    for counted in library_comparison.count_pair(first, second, symbol):
        if progress:
            progress(counted.share_done)
        yield counted
