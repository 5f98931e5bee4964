"""Matching what a user typed in a cell or a YAML value to the names that are allowed there."""

import unicodedata
from collections.abc import Collection

from capri_workbench.names import did_you_mean, shortened


def composed(text: str) -> str:
    """Without invisible characters, and with "ö" as one letter, which macOS may save as two."""
    return unicodedata.normalize("NFC", text.replace("\u200b", "").replace("\ufeff", ""))


def folded(name: str) -> str:
    """Headings and keys ignore letter case, and take a space, a hyphen and an underscore alike."""
    return "_".join(name.casefold().replace("-", " ").replace("_", " ").split())


def chosen(typed: str, options: Collection[str]) -> str | None:
    """The option as the program spells it."""
    if typed in options:
        return typed
    wanted = folded(typed)
    return next((option for option in options if wanted and folded(option) == wanted), None)


def unknown(typed: str, what: str, options: Collection[str]) -> str:
    listed = shortened(", ".join(options), 600)
    return (
        f'"{shortened(typed, 40)}" is no known {what}.{did_you_mean(typed, options)} Write one of {listed}.'
    )
