"""A sheet as CSV, or as the tab-separated text that spreadsheets paste."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from capri_workbench.explore.export.sheet import Sheet, Texts, texts


def write_csv(sheet: Sheet, path: Path, progress: Callable[[float], None]) -> None:
    # Excel recognises UTF-8 only by its mark.
    with open(path, "w", encoding="utf-8-sig", newline="") as file:
        file.write(_heading_line(sheet, ","))
        file.writelines(_rows(sheet, ",", ".", texts(sheet.mark_names), progress))


def clipboard_text(sheet: Sheet, decimal_mark: str = ".") -> str:
    marks = _never_formulas(texts(sheet.mark_names))
    rows = _rows(sheet, "\t", decimal_mark, marks, lambda share: None)
    return "".join([_heading_line(sheet, "\t"), *rows])


def value_texts(numbers: NDArray[np.float64], marks: NDArray[np.int32], mark_names: Texts) -> Texts:
    """The shortest digits that read back as the same number. An empty cell is null."""
    digits = pa.array(numbers, mask=np.isnan(numbers)).cast(pa.string())
    return pc.if_else(pa.array(marks > 0), mark_names.take(pa.array(marks)), digits)


def _heading_line(sheet: Sheet, separator: str) -> str:
    return separator.join(_label_cells(texts(sheet.headings), separator).to_pylist()) + "\r\n"


def _rows(
    sheet: Sheet, separator: str, decimal_mark: str, mark_names: Texts, progress: Callable[[float], None]
) -> Iterator[str]:
    for block in sheet.blocks(progress):
        cells = [_label_cells(labels, separator) for labels in block.labels]
        # All values go through the library in one call, because a view may have thousands of columns.
        values = value_texts(block.numbers.ravel(), block.marks.ravel(), mark_names)
        values = pc.replace_substring(values.fill_null(""), ".", decimal_mark)
        starts = pa.array(range(0, len(values) + 1, block.numbers.shape[1]), pa.int32())
        cells.append(pc.binary_join(pa.ListArray.from_arrays(starts, values), separator))
        yield "\r\n".join(pc.binary_join_element_wise(*cells, separator).to_pylist()) + "\r\n"


def _label_cells(labels: Texts, separator: str) -> Texts:
    coded = labels.dictionary_encode()
    cells = _never_formulas(coded.dictionary)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    # Excel splits at semicolons where the comma is the decimal mark.
    needs_quotes = pc.match_substring_regex(cells, f'[{separator};\\t"\\r\\n]')
    return pc.if_else(needs_quotes, quoted, cells).take(coded.indices)


def _never_formulas(cells: Texts) -> Texts:
    return pc.replace_substring_regex(cells, r"^(\s*[-=+@])", r"'\1")
