"""The texts that a file's sets give to their elements."""

from pathlib import Path

import numpy as np

from capri_workbench.results.gdx_layout import Entry, Layout, open_layout
from capri_workbench.results.kernel import library
from capri_workbench.results.kernel.cursor import Cursor
from capri_workbench.results.kernel.numbering import Numbering
from capri_workbench.results.labels import decoded
from capri_workbench.results.small_gdx import read_small_symbol

Numbered = list[tuple[list[int], float]]  # for each element, its labels' positions and its text's number


def read_labels_and_texts(path: Path) -> tuple[list[str], dict[str, str]]:
    """All labels, and for some the text of the first set of one dimension that describes them."""
    with open_layout(path) as layout:
        found: dict[str, str] = {}
        sets = [entry for entry in layout.symbols if entry.kind == "set" and len(entry.domains) == 1]
        if sets and any(layout.set_texts):
            for (label,), text in _texts(layout, sets):
                if text:
                    found.setdefault(label, text)
        return layout.labels, found


def element_texts(path: Path, name: str) -> dict[tuple[str, ...], str]:
    """For a small set. Empty if the file has no such set."""
    with open_layout(path) as layout:
        entry = layout.find(name)
        # Our reader checks the records first: the library can crash on damaged ones.
        if not entry or entry.kind != "set" or not read_small_symbol(path, name):
            return {}
        return dict(_texts(layout, [entry]))


def _texts(layout: Layout, sets: list[Entry]) -> list[tuple[tuple[str, ...], str]]:
    labels, texts = layout.labels, [decoded(text) for text in layout.set_texts]
    read = _with_kernel if layout.suits_kernel and library.is_available() else _with_library
    return [
        (tuple(labels[position] for position in key), texts[int(number)] if 0 < number < len(texts) else "")
        for key, number in read(layout, sets)
    ]


def _with_kernel(layout: Layout, sets: list[Entry]) -> Numbered:
    numbering = Numbering([layout])
    pairs: Numbered = []
    for entry in sets:
        with Cursor(layout, entry, numbering, text_numbers=True) as cursor:
            keys = np.zeros((cursor.record_count, len(entry.domains)), np.int32)
            numbers, codes = np.zeros(cursor.record_count), np.zeros(cursor.record_count, np.int32)
            cursor.read(keys.ctypes.data, numbers.ctypes.data, codes.ctypes.data)
        pairs += zip(keys.tolist(), numbers.tolist(), strict=True)
    return pairs


def _with_library(layout: Layout, sets: list[Entry]) -> Numbered:
    from capri_workbench.results.library_file import open_with_library

    with open_with_library(layout.path) as file:
        return [pair for entry in sets for pair in file.text_numbers(entry.name)]
