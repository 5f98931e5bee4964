"""The national database as a GDX file, and the lists of corrections."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.national.series import Correction, Country, Series
from capri_models.capri.region import Array
from capri_workbench.results import write_gdx
from capri_workbench.task import InputError

DOMAINS = ("region", "column", "row", "year")
NATIONAL = Symbol("DATA2", DOMAINS, "National time series")
ORIGINS = Symbol("p_origin", DOMAINS, "1 reported, 2 derived, 3 filled from other years, 4 assumed")
COUNTRIES = Symbol("p_countries", ("region",), "The countries in the file, with or without statistics")


def by_year(series: Mapping[tuple[str, str, str], Array], years: Sequence[int]) -> Records:
    labels = [(str(year),) for year in years]
    return {
        key + label: value
        for key, values in series.items()
        for label, value in zip(labels, np.where(np.isnan(values), 0.0, values).tolist(), strict=True)
    }


def national_records(countries: Iterable[Country], origins: bool = False) -> Records:
    records: Records = {}
    for country in countries:
        series = {
            (country.code, *key): np.where(np.isnan(values), 0.0, codes) if origins else values
            for key, (values, codes) in sorted(country.series.items(), key=lambda entry: entry[0])
        }
        records |= by_year(series, country.years)
    return records


def write_national(path: Path, countries: Sequence[Country], synthetic: bool) -> None:
    cubes = [
        NATIONAL.cube(national_records(countries), synthetic),
        ORIGINS.cube(national_records(countries, origins=True), synthetic),
        COUNTRIES.cube({(country.code,): 1.0 for country in countries}, synthetic),
    ]
    write_gdx(path, cubes)


def read_national(path: Path, codes: Sequence[str]) -> tuple[list[Country], bool]:
    """The countries, and whether they are synthetic. A figure is absent if it has no origin, else zero."""
    present, synthetic = COUNTRIES.read(path)
    if missing := [code for code in codes if (code,) not in present]:
        advice = 'Select the same countries in "Prepare national database" and "Finish national database".'
        raise InputError(f"the national database lacks {', '.join(missing)}. {advice}", path)
    values = NATIONAL.read(path)[0]
    found: dict[str, dict[tuple[str, str], dict[int, tuple[float, float]]]] = {code: {} for code in codes}
    for key, origin in ORIGINS.read(path)[0].items():
        if key[0] in found:
            found[key[0]].setdefault((key[1], key[2]), {})[int(key[3])] = values.get(key, 0.0), origin
    countries = []
    for code, cells in found.items():
        country = Country(code, sorted({year for series in cells.values() for year in series}))
        for name, series in sorted(cells.items()):
            pairs = np.array([series.get(year, (np.nan, 0.0)) for year in country.years])
            country.series[name] = Series(pairs[:, 0], pairs[:, 1])
        countries.append(country)
    return countries, synthetic


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], synthetic: bool) -> None:
    """Ten digits, which hides the solvers' last ones."""
    with path.open("w", encoding="utf-8", newline="") as file:
        if synthetic:
            file.write("# SYNTHETIC: these are not observations\n")
        shown = ([f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row] for row in rows)
        csv.writer(file, lineterminator="\n").writerows([header, *shown])


def write_corrections(path: Path, corrections: Iterable[Correction], synthetic: bool) -> None:
    in_order = sorted(corrections, key=lambda entry: (entry.region, entry.column, entry.row, entry.year or 0))
    write_table(path, Correction._fields, in_order, synthetic)
