"""The texts that a file's sets give to its labels."""

from pathlib import Path

import numpy as np

from capri_workbench.results.gdx_layout import Entry, Layout, open_layout
from capri_workbench.results.kernel import library
from capri_workbench.results.kernel.cursor import Cursor
from capri_workbench.results.kernel.numbering import Numbering
from capri_workbench.results.labels import decoded


def read_labels_and_texts(path: Path) -> tuple[list[str], dict[str, str]]:
    """All labels, and for some the text of the first set of one dimension that describes them."""
    with open_layout(path) as layout:
        found: dict[str, str] = {}
        sets = [entry for entry in layout.symbols if entry.kind == "set" and len(entry.domains) == 1]
        texts = [decoded(text) for text in layout.set_texts]
        if sets and any(texts):
            read = _with_kernel if layout.suits_kernel and library.is_available() else _with_library
            for label, number in read(layout, sets):
                if 0 < number < len(texts) and texts[int(number)]:
                    found.setdefault(layout.labels[label], texts[int(number)])
        return layout.labels, found


def _with_kernel(layout: Layout, sets: list[Entry]) -> list[tuple[int, float]]:
    """Pairs of a label's position and its text's number."""
    numbering = Numbering([layout])
    pairs: list[tuple[int, float]] = []
    for entry in sets:
        with Cursor(layout, entry, numbering, text_numbers=True) as cursor:
            keys, codes = np.zeros((2, cursor.record_count), np.int32)
            numbers = np.zeros(cursor.record_count)
            cursor.read(keys.ctypes.data, numbers.ctypes.data, codes.ctypes.data)
        pairs += zip(keys.tolist(), numbers.tolist(), strict=True)
    return pairs


def _with_library(layout: Layout, sets: list[Entry]) -> list[tuple[int, float]]:
    from capri_workbench.results.library_file import open_with_library

    with open_with_library(layout.path) as file:
        return [pair for entry in sets for pair in file.text_numbers(entry.name)]
