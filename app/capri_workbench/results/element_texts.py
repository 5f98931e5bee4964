"""The explanatory texts of a set's elements."""

from pathlib import Path

from capri_workbench.results.gdx_layout import open_layout
from capri_workbench.results.library_file import open_with_library
from capri_workbench.results.small_gdx import read_small_symbol


def element_texts(path: Path, name: str) -> dict[tuple[str, ...], str]:
    """Empty if the file has no such set."""
    with open_layout(path) as layout:
        entry = layout.find(name)
    if not entry or entry.kind != "set":
        return {}
    # Our reader checks the records first: the library can crash on damaged ones.
    keys = read_small_symbol(path, name)
    with open_with_library(path) as file:
        return dict(zip(keys, file.element_texts(entry.name), strict=True)) if keys else {}
