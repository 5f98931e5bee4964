"""Finds the files that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# The bundled models, by the names of their definitions.
MODELS = {
    "capri": "CAPRI open model",
    "landuse": "Land use, in the manner of GLOBIOM",
    "cge": "General equilibrium, in the manner of ENVISAGE",
}


def shipped(relative: str) -> Path:
    """A path under `resources`, `batchfiles`, `settings` or `docs`, in a wheel or in a checkout."""
    packed = _PACKAGE / "_shipped"
    return (packed if packed.is_dir() else _PACKAGE.parents[1]) / relative
