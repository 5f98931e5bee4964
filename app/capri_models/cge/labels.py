"""Finds the names that users type among those of the model."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from capri_workbench.task import InputError


def known(typed: str, names: Iterable[str], what: str) -> str:
    """The model's spelling of `typed`."""
    spellings = {name.lower(): name for name in names}
    if typed.lower() in spellings:
        return spellings[typed.lower()]
    nearest = get_close_matches(typed.lower(), spellings, 12, 0)
    raise InputError(
        f'There is no {what} "{typed}". Choose from: {", ".join(spellings[n] for n in nearest)}.'
    )


def selected(typed: Sequence[str], names: Sequence[str], what: str) -> set[str]:
    """None typed means all."""
    return {known(name, names, what) for name in typed} or set(names)
