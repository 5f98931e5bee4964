"""A whole symbol as a sheet with one record a row."""

import numpy as np
import pyarrow as pa

from capri_workbench.explore.export.sheet import (
    NOTE_HEADING,
    SYNTHETIC,
    SYNTHETIC_WARNING,
    Block,
    Sheet,
    texts,
)
from capri_workbench.results.cube import Cube
from capri_workbench.results.special import NA, SPECIAL_NAMES
from capri_workbench.stability.histogram import marks_synthetic

# The comparison would take a column with such a heading for the values, or lose one with no name.
_UNFIT_HEADINGS = ("*", "", "value", "values", "val")


def symbol_sheet(cube: Cube) -> Sheet:
    is_synthetic = marks_synthetic(cube.description)
    # An acronym is no number to any reader: its value is NA, and the note names it.
    is_acronym = np.arange(len(cube.special_names)) >= len(SPECIAL_NAMES)
    notes = [
        ", ".join([SYNTHETIC] * is_synthetic + [f"acronym {name}"] * acronym)
        for name, acronym in zip(cube.special_names, is_acronym.tolist(), strict=True)
    ]
    occurs = np.bincount(cube.specials, minlength=len(notes)) > 0
    has_note = is_synthetic or bool(is_acronym[occurs].any())
    written = np.where(is_acronym, NA, np.arange(len(notes)))
    used = np.union1d([0], written[occurs])
    marks = np.searchsorted(used, written).astype(np.int32)
    labels, note_texts = texts(cube.labels), texts(notes)

    def block(rows: slice) -> Block:
        columns = [labels.take(pa.array(keys)) for keys in cube.keys[rows].T]
        if has_note:
            columns.append(note_texts.take(pa.array(cube.specials[rows])))
        return Block(columns, cube.numbers[rows, None], marks[cube.specials[rows], None])

    headings = [
        f"dim{place}" if domain.lower() in _UNFIT_HEADINGS else domain
        for place, domain in enumerate(cube.domains, 1)
    ]
    return Sheet(
        name=cube.name,
        about={"Warning": SYNTHETIC_WARNING * is_synthetic, "Symbol": cube.name, "Text": cube.description},
        label_headings=headings + [NOTE_HEADING] * has_note,
        value_headings=["value"],
        mark_names=[SPECIAL_NAMES[code] for code in used.tolist()],
        row_count=len(cube),
        block=block,
    )
