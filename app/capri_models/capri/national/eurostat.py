"""Eurostat's bulk layout: one line a series, its codes packed into the first cell, and one column a year."""

import re

from capri_models.capri.national.items import EUROSTAT_CROPS, EUROSTAT_LAND, EUROSTAT_MEASURES, LEVL
from capri_workbench.task import InputError, Row, Table

Figures = dict[tuple[str, str], dict[int, float]]  # by item and row, then by year

_FLAGS = re.compile(r"[bcdefmnprsuz]{0,8}$", re.IGNORECASE)
_YEAR = re.compile("[0-9]{4}")
_DIMENSIONS = ("CROPS", "STRUCPRO", "GEO")


def is_eurostat(table: Table) -> bool:
    """A .tsv file that is not FAO's counts as Eurostat's, so that its fault gets the right message."""
    return _packed(table) is not None or (table.path.suffix.lower() == ".tsv" and not table.has("Element"))


def read_eurostat(table: Table, country: str, unused: set[str]) -> Figures:
    """One country's figures. The codes of series that the model has no use for are added to `unused`."""
    if (packed := _packed(table)) is None:
        message = r'no header has a cell like "freq,crops,strucpro,geo\TIME_PERIOD". Add one.'
        raise InputError(message, table.path)
    names = [name.strip() for name in table.headings[packed].upper().partition("\\")[0].split(",")]
    if missing := [name.lower() for name in _DIMENSIONS if name not in names]:
        message = f"the header lacks {', '.join(missing)}. Use Eurostat's table apro_cpsh1."
        raise InputError(message, table.path, table.header_line)
    years = _years(table)
    figures: Figures = {}
    for row in table.rows(containing=country):
        if len(codes := [code.strip() for code in table.code(row, packed).split(",")]) != len(names):
            raise table.error(row, f"the row needs {len(names)} codes, as in the header. Correct it.")
        crop, measure, geo = (codes[names.index(name)] for name in _DIMENSIONS)
        if geo != country:
            continue
        if (key := _series(crop, measure)) is None:
            unused.add(f"{crop} {measure}")
        elif key in figures:
            raise table.error(row, f"{crop}, {measure}, {geo} occurs twice. Remove one row.")
        else:
            found = {year: _figure(table, row, place) for year, place in years.items()}
            figures[key] = {year: figure for year, figure in found.items() if figure is not None}
    return figures


def _packed(table: Table) -> int | None:
    return next((place for place, heading in enumerate(table.headings) if "\\TIME" in heading.upper()), None)


def _series(crop: str, measure: str) -> tuple[str, str] | None:
    if crop in EUROSTAT_CROPS and measure in EUROSTAT_MEASURES:
        return EUROSTAT_CROPS[crop], EUROSTAT_MEASURES[measure]
    return (EUROSTAT_LAND[crop], LEVL) if crop in EUROSTAT_LAND and measure == "MA" else None


def _years(table: Table) -> dict[int, int]:
    """Each year's column. A heading that does not begin with a digit is a remark."""
    dated = {place: heading for place, heading in enumerate(table.headings) if heading[:1].isdigit()}
    for heading in dated.values():
        if not _YEAR.fullmatch(heading) or table.headings.count(heading) > 1:
            message = f'"{heading[:40]}" is not a year, or occurs twice. Give each year one column.'
            raise InputError(message, table.path, table.header_line)
    return {int(heading): place for place, heading in dated.items()}


def _figure(table: Table, row: Row, place: int) -> float | None:
    """Letters flag a figure, and ":" stands for a missing one."""
    figure = _FLAGS.sub("", cell := table.text(row, place))
    return None if figure.strip() in ("", ":") else table.number(row, place, unit=cell[len(figure) :])
