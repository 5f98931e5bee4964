"""Counting the deviations of one pair of files, by the fastest way that can read them."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path

from capri_workbench.results.gdx_layout import Layout, open_layout
from capri_workbench.results.kernel import library
from capri_workbench.stability import kernel_comparison
from capri_workbench.stability.counted import Counted
from capri_workbench.stability.result_files import are_tables


def count_pair(
    first: Path | None,
    second: Path | None,
    symbol: str | None,
    *,
    threads: int = 1,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Counted]:
    """Count `symbol` if either file has it, or else every symbol. `None` is a file that is absent.

    `progress` gets a share from 0 to 1, on the caller's thread. It may raise to stop the comparison.
    """
    with ExitStack() as stack:
        paths = [first, second]
        if are_tables(paths):
            from capri_workbench.stability.table_comparison import count_tables

            found = count_tables(paths, symbol)
        elif layouts := stack.enter_context(kernel_layouts(paths)):
            found = kernel_comparison.count_pair(layouts, symbol, threads, progress)
        else:
            from capri_workbench.stability import library_comparison

            found = stack.enter_context(closing(library_comparison.count_pair(paths, symbol)))
        for counted in found:
            if progress:
                progress(counted.share_done)
            yield counted


@contextmanager
def kernel_layouts(paths: Sequence[Path | None]) -> Iterator[list[Layout | None]]:
    """The open files. If the kernel cannot read them the list is empty, and the user is told."""
    with ExitStack() as stack:
        layouts = [stack.enter_context(open_layout(path)) if path else None for path in paths]
        unknown = [layout.path for layout in layouts if layout and not layout.suits_kernel]
        if unknown:
            _say_slow_path(
                f"The comparison kernel does not know the GDX version or byte order of {unknown[0]}"
            )
        elif not library.is_available():
            _say_slow_path("The comparison kernel is not installed, or is switched off")
        yield layouts if library.is_available() and not unknown else []


@cache
def _say_slow_path(cause: str) -> None:
    print(f"{cause}. Taking the slow path, through GAMS's GDX library.", file=sys.stderr)
