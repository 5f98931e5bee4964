"""The optional tables beside the flows: emissions, population and capital, growth, and elasticities."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.cge.data.folding import BASE_YEAR
from capri_models.cge.data.sources import Names, optional_table, require_columns, require_once
from capri_models.cge.database import ELASTICITIES, GDP_GROWTH, INVESTMENT, POPULATION_GROWTH, Array, Database
from capri_workbench.task import InputError, Row, Table

VERSION = 1
REGION_COLUMNS = {"population": (1e-9, 1e15), "capital_stock": (0, 1e15), "depreciation": (0, 0.5)}
_YEARS = (1900, 2300)


class About(NamedTuple):
    base_year: int = BASE_YEAR
    synthetic: bool = False


def read_about(source: Path) -> About:
    if not (table := optional_table(source, "about", ["base_year"])):
        return About()
    require_columns(table, ("base_year", "synthetic", "version"))
    if len(rows := list(table.rows())) != 1:
        raise InputError("this table needs exactly one row below its header.", table.path, table.header_line)
    (row,) = rows
    if table.has("version") and table.number(row, "version") not in (None, VERSION):
        raise table.error(row, f"this program reads tables of version {VERSION}. Update the program.")
    is_synthetic = table.has("synthetic") and table.choice(row, "synthetic", ("yes", "no")) == "yes"
    return About(table.integer(row, "base_year", *_YEARS), is_synthetic)


def with_satellites(database: Database, source: Path, base_year: int) -> Database:
    has_year, absent = bool(optional_table(source, "about", ["base_year"])), []
    year = read_about(source).base_year if has_year else base_year
    database = replace(database, base_year=year, growth_years=(year + 1,))
    for name, columns, read in (
        ("emissions", ("region", "fuel", "user", "value"), _with_emissions),
        ("regions", ("region",), _with_regions),
        ("growth", ("region", "year", "gdp", "population"), _with_growth),
        ("elasticities", ("elasticity", "region", "sector", "value"), _with_elasticities),
    ):
        if table := optional_table(source, name, columns):
            database = read(database, table)
        else:
            absent.append(name)
    if not has_year and year == BASE_YEAR:
        absent.append(f"the base year ({year})")
    notes = [f"Defaults stand in for: {', '.join(absent)}."] * bool(absent)
    if "growth" in absent:
        notes.append(
            f"Without growth.csv, the baseline assumes that GDP grows by {100 * GDP_GROWTH:g} % a year."
        )
    return replace(database, capital_stock=_capital_stock(database), notes=(*database.notes, *notes))


def _capital_stock(base: Database) -> Array:
    """Where none is given, the stock that the base year's investment lets grow as fast as GDP."""
    rate = np.maximum(base.gdp_path([base.base_year + 1])[:, 0] - 1 + base.depreciation, 0.01)
    return np.where(
        base.capital_stock > 0, base.capital_stock, base.purchases[:, :, INVESTMENT].sum(1) / rate
    )


def _keyed(table: Table, *axes: Names) -> Iterator[tuple[tuple[int, ...], Row]]:
    seen: set[tuple[object, ...]] = set()
    for row in table.rows():
        at = tuple(axis.find(table.text(row, axis.what), table.path, row.line) for axis in axes)
        require_once(seen, at, table.path, row.line)
        yield at, row


def _with_emissions(base: Database, table: Table) -> Database:
    emissions = np.zeros_like(base.emissions)
    for at, row in _keyed(
        table, Names("region", base.regions), Names("fuel", base.sectors), Names("user", base.users)
    ):
        emissions[at] = table.between(row, "value", 0, 1e15)
        if emissions[at] and not base.purchases[at]:
            raise table.error(row, "this user buys none of this fuel. Move the emissions to one that does.")
    return replace(base, emissions=emissions)


def _with_regions(base: Database, table: Table) -> Database:
    require_columns(table, ("region", *REGION_COLUMNS))
    columns = {name: getattr(base, name).copy() for name in REGION_COLUMNS if table.has(name)}
    for at, row in _keyed(table, Names("region", base.regions)):
        for name in columns:
            columns[name][at] = table.between(row, name, *REGION_COLUMNS[name])
    return replace(base, **columns)


def _with_growth(base: Database, table: Table) -> Database:
    regions, given = Names("region", base.regions), {}
    seen: set[tuple[object, ...]] = set()
    for row in table.rows():
        key = (
            table.integer(row, "year", *_YEARS),
            regions.find(table.text(row, "region"), table.path, row.line),
        )
        require_once(seen, key, table.path, row.line)
        given[key] = [table.between(row, column, -0.2, 0.2) for column in ("gdp", "population")]
    years = tuple(sorted({year for year, _ in given})) or base.growth_years
    rates = np.tile([GDP_GROWTH, POPULATION_GROWTH], (len(base.regions), len(years), 1))
    started = set()
    for (year, region), pair in sorted(given.items()):
        rates[region, years.index(year) if region in started else 0 :] = pair
        started.add(region)
    return replace(base, growth_years=years, gdp_growth=rates[:, :, 0], population_growth=rates[:, :, 1])


def _with_elasticities(base: Database, table: Table) -> Database:
    """An empty region or sector stands for all. The narrower entry wins, and a sector's over a region's."""
    names, values = list(ELASTICITIES), {name: own.copy() for name, own in base.elasticities.items()}
    entries = _keyed(
        table,
        Names("elasticity", names),
        Names("region", (*base.regions, "")),
        Names("sector", (*base.sectors, "")),
    )
    for (name, region, sector), row in sorted(entries, key=lambda entry: (-entry[0][2], -entry[0][1])):
        regions = region if region < len(base.regions) else slice(None)
        sectors = sector if sector < len(base.sectors) else slice(None)
        values[names[name]][regions, sectors] = table.between(row, "value", 0, 100)
    return replace(base, elasticities=values)
