"""A Parquet file as a sheet, with its column names in the first line."""

import io
from pathlib import Path

import pyarrow
import pyarrow.parquet

from capri_workbench.errors import InputError
from capri_workbench.reading.sheets import Sheet, check_length, joined_cells


def read_parquet(data: bytes, path: Path, max_lines: int) -> Sheet:
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        check_length(file.metadata.num_rows, max_lines, path)
        table = file.read(use_threads=False)
        table.validate(full=True)
        # pandas stores the row numbers of a filtered frame, which are no part of the data.
        columns = [
            [name, *("" if cell is None else str(cell) for cell in column.to_pylist())]
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not (name.startswith("__index_level_") and pyarrow.types.is_integer(column.type))
        ]
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
        raise InputError("the Parquet file is cut off or damaged. Write or copy it again.", path) from None
    return Sheet(path, list(map(joined_cells, zip(*columns, strict=True))), ",", is_text=False)
