"""Labelled sparse cubes, and GDX files in and out. NumPy and the GDX library load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from capri_workbench.results.cube import Cube
    from capri_workbench.results.gdx_reader import list_symbols, read_cube
    from capri_workbench.results.gdx_writer import write_gdx

__all__ = ["Cube", "list_symbols", "read_cube", "write_gdx"]

_MODULES = {
    "Cube": "cube",
    "list_symbols": "gdx_reader",
    "read_cube": "gdx_reader",
    "write_gdx": "gdx_writer",
}

if not TYPE_CHECKING:  # Seen by a type checker, this would let every misspelt name pass.

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
