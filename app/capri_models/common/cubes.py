"""Symbols that each model's result files have in the same form."""

from collections.abc import Iterable, Mapping, Sequence

from capri_models.common.stages import described
from capri_workbench.results import Cube


def nonzero_cube(
    name: str,
    dimensions: Sequence[str],
    meaning: str,
    records: Mapping[tuple[str, ...], float],
    synthetic: bool,
) -> Cube:
    nonzero = {key: value for key, value in records.items() if value}
    return Cube.from_records(name, dimensions, nonzero, described(meaning, synthetic))


def label_order(lists: Mapping[str, Iterable[str]], synthetic: bool) -> Cube:
    """GDX orders labels as they first occur, so this goes first in a file."""
    records: dict[tuple[str, ...], float] = {
        (name, label): n for name, own in lists.items() for n, label in enumerate(own, 1)
    }
    return nonzero_cube("p_order", ("dimension", "label"), "The order of the labels", records, synthetic)
