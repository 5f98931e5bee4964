"""A database as CSV tables, which users can take as a template."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from capri_models.cge.data.matrices import TRADE_ITEMS, Matrices, filled, matrix_of
from capri_models.cge.data.satellites import REGION_COLUMNS, VERSION
from capri_models.cge.data.sources import SAM_COLUMNS, TRADE_COLUMNS
from capri_models.cge.database import Database

Rows = Iterable[Sequence[object]]

# Each table's columns and legend. A legend has no separators, so that it stays in one cell of a spreadsheet.
_LAYOUTS = {
    "about.csv": (("base_year", "synthetic", "version"), "With your own data write no under synthetic"),
    "sam.csv": (
        ("region", *SAM_COLUMNS),
        "The row receives and the column pays. Imports are cif and exports fob",
    ),
    "accounts.csv": (("account", "kind", "energy"), "The kind of each account and which goods are energy"),
    "trade.csv": ((*TRADE_COLUMNS, *TRADE_ITEMS), "The value is before export tax and margin and tariff"),
    "emissions.csv": (("region", "fuel", "user", "value"), "Mt CO2"),
    "regions.csv": (("region", *REGION_COLUMNS), "Millions of people - money as in sam.csv - share a year"),
    "growth.csv": (
        ("region", "year", "gdp", "population"),
        "Real growth a year from this year on as a share",
    ),
    "elasticities.csv": (
        ("elasticity", "region", "sector", "value"),
        "An empty region or sector stands for all",
    ),
}
TABLES = tuple(_LAYOUTS)


def tables_of(database: Database) -> dict[str, str]:
    """The text of each file in `TABLES`."""
    base, matrices = database, matrix_of(database)
    flows = np.stack([base.trade, base.export_tax, base.margins, base.tariffs], axis=3)
    rows: dict[str, Rows] = {
        "about.csv": [(base.base_year, "yes" if base.synthetic else "no", VERSION)],
        "sam.csv": _cells(matrices),
        "accounts.csv": [
            (account, kind, "yes" * (account in matrices.energy))
            for account, kind in zip(matrices.accounts, matrices.kinds, strict=True)
        ],
        "trade.csv": [
            (base.partners[o], base.partners[d], base.sectors[g], *flows[o, d, g].tolist())
            for o, d, g in np.argwhere(flows.any(3))
        ],
        "emissions.csv": [(*key, value) for key, value in filled(base.labels("rgu"), base.emissions).items()],
        "regions.csv": zip(
            base.regions, *(getattr(base, name).tolist() for name in REGION_COLUMNS), strict=True
        ),
        "growth.csv": [
            (region, year, float(base.gdp_growth[r, at]), float(base.population_growth[r, at]))
            for r, region in enumerate(base.regions)
            for at, year in enumerate(base.growth_years)
        ],
        "elasticities.csv": _elasticities(base),
    }
    return {name: _text(*_LAYOUTS[name], rows[name], base.synthetic) for name in TABLES}


def _cells(matrices: Matrices) -> Rows:
    cells = filled([matrices.regions, matrices.accounts, matrices.accounts], matrices.values)
    for at in np.flatnonzero(~matrices.values.any((0, 2))):  # An account without flows is still named.
        cells[matrices.regions[-1], matrices.accounts[at], matrices.accounts[at]] = 0.0
    return [(*key, value) for key, value in cells.items()]


def _elasticities(base: Database) -> Rows:
    for name, values in base.elasticities.items():
        if (values == values[0, 0]).all():
            yield name, "", "", float(values[0, 0])
            continue
        for sector, column in zip(base.sectors, values.T.tolist(), strict=True):
            regions = base.regions if len(set(column)) > 1 else ("",)
            yield from ((name, region, sector, value) for region, value in zip(regions, column, strict=False))


def _text(columns: Sequence[str], legend: str, rows: Rows, is_synthetic: bool) -> str:
    text = io.StringIO()
    text.write("# SYNTHETIC: these figures are made up\n" * is_synthetic + f"# {legend}\n")
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()
