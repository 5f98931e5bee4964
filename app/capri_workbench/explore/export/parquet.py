"""A sheet as a Parquet file."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from capri_workbench.explore.export.delimited import value_texts
from capri_workbench.explore.export.sheet import Sheet, texts

_FLOATS = {"": np.nan, "NA": np.nan, "+INF": np.inf, "-INF": -np.inf}
_CELLS_IN_ROW_GROUP = 1_000_000


def marks_without_float(sheet: Sheet) -> list[str]:
    """With any of these the values are written as text, so that none of them is lost."""
    return [name for name in sheet.mark_names if name not in _FLOATS]


def write_parquet(sheet: Sheet, path: Path, progress: Callable[[float], None]) -> None:
    as_text = bool(marks_without_float(sheet))
    types = [pa.string()] * len(sheet.label_headings)
    types += [pa.string() if as_text else pa.float64()] * len(sheet.value_headings)
    about = {name: text for name, text in sheet.about.items() if text}
    schema = pa.schema(zip(sheet.headings, types, strict=True), about)
    names = texts(sheet.mark_names)
    floats = np.array([_FLOATS.get(name, np.nan) for name in sheet.mark_names])
    with open(path, "wb") as file, pyarrow.parquet.ParquetWriter(file, schema) as writer:
        for block in sheet.blocks(progress, _CELLS_IN_ROW_GROUP):
            columns = zip(block.numbers.T, block.marks.T, strict=True)
            if as_text:
                values = [value_texts(numbers, marks, names) for numbers, marks in columns]
            else:
                values = [
                    pa.array(np.where(marks, floats[marks], numbers), mask=np.isnan(numbers) & (marks == 0))
                    for numbers, marks in columns
                ]
            writer.write_table(pa.Table.from_arrays([*block.labels, *values], schema=schema))
