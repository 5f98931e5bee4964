"""Which decimal mark a table uses, judged by the cells that leave no doubt."""

from collections.abc import Iterable, Iterator

from capri_workbench.reading.headers import is_comment
from capri_workbench.reading.numbers import BLANKS, Marks, marks_shown
from capri_workbench.reading.sheets import split_cells


def proven_marks(lines: list[str], separator: str, places: slice, otherwise: str) -> Marks:
    """`otherwise` is the decimal mark where no cell shows one. Where cells disagree, none is known."""
    text, proven = "".join(lines), []
    for decimal, thousands in (".,", ",."):
        # A mark that is also the separator can be in a cell only between quotes.
        own, other = ('"' if mark == separator else mark for mark in (decimal, thousands))
        shown = _shown((line for line in lines if own in line), separator, places)
        if own in text and any(marks.decimal == decimal for marks in shown):
            shown = _shown((line for line in lines if own in line and other in line), separator, places)
            proven.append(
                Marks(decimal, thousands if other in text and Marks(decimal, thousands) in shown else "")
            )
    return proven[0] if len(proven) == 1 else Marks("" if proven else otherwise)


def _shown(lines: Iterable[str], separator: str, places: slice) -> Iterator[Marks]:
    for line in lines:
        try:
            cells = split_cells(line, separator)
        except ValueError:
            continue  # It is reported when its row is read.
        for cell in () if is_comment(cells[0].strip(BLANKS)) else cells[places]:
            if ("." in cell or "," in cell) and (marks := marks_shown(cell.strip(BLANKS + "%"))):
                yield marks
