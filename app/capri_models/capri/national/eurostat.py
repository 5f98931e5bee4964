"""Eurostat's bulk layout: one line a series, its codes packed into the first cell, and one column a year."""

import csv
import re
from pathlib import Path

from capri_models.capri.national.items import EUROSTAT_CROPS, EUROSTAT_LAND, EUROSTAT_MEASURES, LEVL
from capri_workbench.task import InputError

Figures = dict[tuple[str, str], dict[int, float]]  # by item and row, then by year

_HEADER = re.compile(r'\\TIME(?:_PERIOD)? *"? *([\t;,|])', re.IGNORECASE)
_CELL = re.compile(r"(?::|(-?[0-9]{1,15}(?:[.,][0-9]*)?))?\s*[bcdefmnprsuz]*", re.IGNORECASE)
_YEAR = re.compile("[0-9]{4}")
_DIMENSIONS = ("CROPS", "STRUCPRO", "GEO")


def is_eurostat(text: str) -> bool:
    return _HEADER.search(text, 0, 10_000) is not None


def read_eurostat(path: Path, text: str, country: str, unused: set[str]) -> Figures:
    """One country's figures. The codes of series that the model has no use for are added to `unused`."""
    header = _HEADER.search(text)
    if header is None:
        raise InputError(r'no header begins like "freq,crops,strucpro,geo\TIME_PERIOD". Add one.', path)
    lines, first = text.upper().split("\n"), text.count("\n", 0, header.start())
    names, headings = _split(lines[first], header[1], path, first + 1)
    names[-1] = names[-1].partition("\\")[0]
    if missing := [name.lower() for name in _DIMENSIONS if name not in names]:
        message = f"the header lacks {', '.join(missing)}. Use Eurostat's table apro_cpsh1."
        raise InputError(message, path, first + 1)
    years = _years(headings, path, first + 1)
    figures: Figures = {}
    for number, line in enumerate(lines[first + 1 :], first + 2):
        if country not in line or line.lstrip(' "').startswith("#") or _HEADER.search(line):
            continue
        codes, cells = _split(line, header[1], path, number)
        if len(codes) != len(names) or len(cells) < len(years) or any(cells[len(years) :]):
            cause = f"the row needs {len(names)} codes in its first cell, and then {len(years)} cells"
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


def _split(line: str, separator: str, path: Path, number: int) -> tuple[list[str], list[str]]:
    try:
        packed, *cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError("the line cannot be split into cells. Check its quotes.", path, number) from None
    return [code.strip() for code in packed.split(",")], [cell.strip() for cell in cells]


def _years(headings: list[str], path: Path, number: int) -> list[int]:
    while headings and not headings[-1]:
        headings.pop()
    for heading in headings:
        if not _YEAR.fullmatch(heading) or headings.count(heading) > 1:
            message = f'"{heading[:40]}" is not a year, or occurs twice. Give each year one column.'
            raise InputError(message, path, number)
    return [int(heading) for heading in headings]


def _figures(years: list[int], cells: list[str], path: Path, number: int) -> dict[int, float]:
    figures = {}
    for year, cell in zip(years, cells, strict=False):
        match = _CELL.fullmatch(cell)
        # Eurostat gives two decimals at most, so "1,250" has a thousands separator.
        if match is None or re.match(r"[1-9][0-9]{0,2},[0-9]{3}\b", cell):
            advice = 'Write it like 1234.5, without thousands separators, or ":" if it is missing.'
            raise InputError(f'"{cell[:40]}" for {year} is not a number. {advice}', path, number)
        if match[1]:
            figures[year] = float(match[1].replace(",", "."))
    return figures
