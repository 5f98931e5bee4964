"""From a folder of Eurostat and FAOSTAT files to one country's series, gaps and contradictions included."""

from pathlib import Path

import numpy as np

from capri_models.capri.national.eurostat import Figures, is_eurostat, read_eurostat
from capri_models.capri.national.faostat import read_faostat
from capri_models.capri.national.items import OUTPUT_ROWS
from capri_models.capri.national.series import Correction, Country, Origin, Series
from capri_models.capri.region import Array
from capri_workbench.task import find_table, read_table


def statistics_files(folder: Path) -> list[Path]:
    tables = (
        path for path in folder.iterdir() if path.suffix.lower() in (".csv", ".tsv") or _stands_in(path)
    )
    # Editors and file managers leave hidden files and lock files beside the tables.
    return sorted(path for path in tables if path.is_file() and not path.name.startswith((".", "~$")))


def _stands_in(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx" and find_table(path.with_suffix(".csv")) == path


def read_statistics(files: list[Path], code: str, first: int, last: int) -> Country:
    """Eurostat's files come first, and each further file only fills gaps. Years without any figure at either
    end are dropped."""
    unused: set[str] = set()
    eurostat: list[tuple[Path, Figures]] = []
    fao: list[tuple[Path, Figures]] = []
    for path in files:
        if is_eurostat(table := read_table(path)):
            eurostat.append((path, read_eurostat(table, code, unused)))
        else:
            fao.append((path, read_faostat(path, code, unused)))
    sources = eurostat + fao
    found = {year for _, figures in sources for series in figures.values() for year in series}
    found &= set(range(first, last + 1))
    country = Country(code, list(range(min(found), max(found) + 1)) if found else [])
    for path, figures in sources:
        if not figures:
            reason = "not used: the file has no series of this country"
            country.corrections.append(Correction(code, path.name, "", None, None, None, reason))
        for (item, row), series in sorted(figures.items()):
            _add(country, item, row, np.array([series.get(year, np.nan) for year in country.years]), path)
    reason = "not used: an aggregate, or a code that the model does not know"
    country.corrections += [Correction(code, name, "", None, None, None, reason) for name in sorted(unused)]
    return country


def _add(country: Country, item: str, row: str, values: Array, path: Path) -> None:
    if row != "STCM":
        for place in np.flatnonzero(values < 0).tolist():
            year, found = country.years[place], float(values[place])
            country.corrections.append(
                Correction(country.code, item, row, year, found, None, "negative; taken as missing")
            )
            values[place] = np.nan
    if np.isnan(values).all():
        return
    if (item, row) not in country.series:
        country.series[item, row] = Series(values, np.where(np.isnan(values), 0.0, Origin.REPORTED))
        return
    # Definitions differ (FAO's wheat includes durum), so a further source is scaled to the first.
    known = country.series[item, row].values
    overlap = (known > 0) & (values > 0) & (row in OUTPUT_ROWS)
    ratio = float(known[overlap].sum() / values[overlap].sum()) if overlap.any() else 1.0
    country.fill(item, row, ratio * values, f"missing; {ratio:.4f} times {path.name}", Origin.DERIVED)
