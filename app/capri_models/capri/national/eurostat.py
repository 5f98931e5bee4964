"""Eurostat's bulk layout: one line a series, its codes packed into the first cell, and one column a year."""

import csv
import re
from pathlib import Path

from capri_models.capri.national.items import EUROSTAT_CROPS, EUROSTAT_LAND, EUROSTAT_MEASURES, LEVL
from capri_workbench.task import InputError

Figures = dict[tuple[str, str], dict[int, float]]  # by item and row, then by year

_HEADER = re.compile(r"\\TIME")
_CELL = re.compile(r"(?::|(-?[0-9]{1,15}(?:[.,][0-9]*)?))?\s*[bcdefmnprsuz]*", re.IGNORECASE)
_YEAR = re.compile("[0-9]{4}")
_DIMENSIONS = ("CROPS", "STRUCPRO", "GEO")


def is_eurostat(path: Path, text: str) -> bool:
    """A .tsv file that is not FAO's counts as Eurostat's, so that its fault gets the right message."""
    start = text[:10_000].upper()
    return bool(_HEADER.search(start)) or (path.suffix.lower() == ".tsv" and "ELEMENT" not in start)


def read_eurostat(path: Path, text: str, country: str, unused: set[str]) -> Figures:
    """One country's figures. The codes of series that the model has no use for are added to `unused`."""
    lines = text.upper().split("\n")
    first = next((number for number, line in enumerate(lines, 1) if _HEADER.search(line)), None)
    if first is None:
        raise InputError(r'no header has a cell like "freq,crops,strucpro,geo\TIME_PERIOD". Add one.', path)
    separator = next((mark for mark in "\t;|" if mark in lines[first - 1]), ",")
    headings = _split(lines[first - 1].rstrip(separator), separator, path, first)
    packed = next((place for place, heading in enumerate(headings) if _HEADER.search(heading)), 0)
    names = [name.strip() for name in headings[packed].partition("\\")[0].split(",")]
    if missing := [name.lower() for name in _DIMENSIONS if name not in names]:
        raise InputError(
            f"the header lacks {', '.join(missing)}. Use Eurostat's table apro_cpsh1.", path, first
        )
    years = _years(headings, path, first)
    figures: Figures = {}
    for number, line in enumerate(lines[first:], first + 1):
        if country not in line or line.lstrip(' "').startswith("#") or _HEADER.search(line):
            continue
        cells = _split(line, separator, path, number)
        fits = len(cells) >= len(headings) and not any(cells[len(headings) :])
        if not fits or len(codes := [code.strip() for code in cells[packed].split(",")]) != len(names):
            cause = f"the row needs {len(headings)} cells, one of them with {len(names)} codes"
            raise InputError(f'{cause}. Write ":" for a missing figure.', path, number)
        crop, measure, geo = (codes[names.index(name)] for name in _DIMENSIONS)
        if geo != country:
            continue
        if (key := _series(crop, measure)) is None:
            unused.add(f"{crop} {measure}")
        elif key in figures:
            raise InputError(f"{crop}, {measure}, {geo} occurs twice. Remove one row.", path, number)
        else:
            figures[key] = _figures(years, cells, path, number)
    return figures


def _series(crop: str, measure: str) -> tuple[str, str] | None:
    if crop in EUROSTAT_CROPS and measure in EUROSTAT_MEASURES:
        return EUROSTAT_CROPS[crop], EUROSTAT_MEASURES[measure]
    return (EUROSTAT_LAND[crop], LEVL) if crop in EUROSTAT_LAND and measure == "MA" else None


def _split(line: str, separator: str, path: Path, number: int) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        raise InputError("the line cannot be split into cells. Check its quotes.", path, number) from None


def _years(headings: list[str], path: Path, number: int) -> dict[int, int]:
    """Each year's column. A heading that does not begin with a digit is a remark."""
    dated = {place: heading for place, heading in enumerate(headings) if heading[:1].isdigit()}
    for heading in dated.values():
        if not _YEAR.fullmatch(heading) or headings.count(heading) > 1:
            message = f'"{heading[:40]}" is not a year, or occurs twice. Give each year one column.'
            raise InputError(message, path, number)
    return {int(heading): place for place, heading in dated.items()}


def _figures(years: dict[int, int], cells: list[str], path: Path, number: int) -> dict[int, float]:
    figures = {}
    for year, place in years.items():
        cell = cells[place]
        match = _CELL.fullmatch(cell)
        # Eurostat gives two decimals at most, so "1,250" has a thousands separator.
        if match is None or re.match(r"[1-9][0-9]{0,2},[0-9]{3}\b", cell):
            advice = 'Write it like 1234.5, without thousands separators, or ":" if it is missing.'
            raise InputError(f'"{cell[:40]}" for {year} is not a number. {advice}', path, number)
        if match[1]:
            figures[year] = float(match[1].replace(",", "."))
    return figures
