"""A table of numbers with a label for each row and column, such as a social accounting matrix."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.reading.choices import folded
from capri_workbench.reading.headers import Row
from capri_workbench.reading.numbers import is_value
from capri_workbench.reading.table import Table, read_table

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Matrix(NamedTuple):
    """Labels are spelt as in the file. `lines` and `descriptions` go with the rows."""

    path: Path
    rows: list[str]
    columns: list[str]
    values: "NDArray[np.float64]"
    lines: list[int]
    descriptions: list[str]


def read_matrix(
    path: Path, *, square: bool = False, without: Collection[str] = (), empty: float = 0.0, sheet: str = ""
) -> Matrix:
    """Of the columns of text on the left, one holds the labels, and another may describe them.

    With `square`, rows and columns must have the same labels, and the columns come in the rows' order.
    Rows and columns that `without` names, such as totals, are left out.
    """
    import numpy as np

    table, dropped = read_table(path, sheet=sheet), set(map(folded, without))
    rows = list(table.rows())
    if not rows or len(table.headings) < 2:
        raise InputError(
            "this is no matrix. It needs a row of labels, and a label before each row.", table.path
        )
    first, labels = _layout(table, rows)
    rows = [row for row in rows if folded(row.cells[labels] or row.cells[0]) not in dropped]
    places = [at for at in range(first, len(table.headings)) if folded(table.headings[at]) not in dropped]
    row_keys = _keys(table, "row", ((row.line, row.cells[labels]) for row in rows))
    column_keys = _keys(table, "column", ((table.header_line, table.headings[at]) for at in places))
    if square:
        for side, keys, others in (("row", row_keys, column_keys), ("column", column_keys, row_keys)):
            for line, label in (keys[key] for key in keys if key not in others):
                cause = f'"{shortened(label, 40)}" has only a {side}.'
                raise InputError(
                    f"{cause} Give each label one row and one column, and remove notes.", table.path, line
                )
        place_of = dict(zip(column_keys, places, strict=True))
        places = [place_of[key] for key in row_keys]
    cells = [empty if (value := table.number(row, at)) is None else value for row in rows for at in places]
    described = next((at for at in range(first) if at != labels and any(row.cells[at] for row in rows)), None)
    return Matrix(
        table.path,
        [row.cells[labels] for row in rows],
        [table.headings[at] for at in places],
        np.array(cells, dtype=float).reshape(len(rows), len(places)),
        [row.line for row in rows],
        ["" if described is None else row.cells[described] for row in rows],
    )


def _layout(table: Table, rows: list[Row]) -> tuple[int, int]:
    """The first column of numbers, and the column of labels: that which most resembles the headings."""
    first = 1
    while first < len(table.headings) - 1:
        words = sum(_is_word(row.cells[first]) for row in rows)
        has_codes = folded(table.headings[first]) == "code"
        follows_margin = not any(row.cells[first - 1] for row in rows)
        if not (2 * words > len(rows) or has_codes or follows_margin):
            break
        first += 1
    headings = set(map(folded, table.headings[first:]))

    def likeness(place: int) -> tuple[int, int, int]:
        labels = {folded(row.cells[place]) for row in rows} - {""}
        return len(labels & headings), len(labels), -sum(map(len, labels))

    return first, max(range(first), key=likeness)


def _is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not (is_value(cell) or cell.startswith("#"))


def _keys(table: Table, side: str, labels: Iterable[tuple[int, str]]) -> dict[str, tuple[int, str]]:
    found: dict[str, tuple[int, str]] = {}
    for line, label in labels:
        if not label:
            raise InputError(f"a {side} has no label. Give it one, or remove it.", table.path, line)
        if (key := label.casefold()) in found:
            raise InputError(
                f'the {side} "{shortened(label, 40)}" occurs twice. Remove one.', table.path, line
            )
        found[key] = line, label
    return found
