"""The world data's files, read as they are."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from capri_models.capri.market.products import BLOCS, EU, PRODUCTS, REST_OF_WORLD, UK
from capri_models.capri.region import Array
from capri_workbench.task import InputError, Row, Table, read_table, read_text

# Each file's place in the data folder, by its name in the definition.
FILES = {
    "trade": "shared/trade_flows_{year}.csv",
    "balances": "{year}/market/fao_market_baseline.json",
    "prices": "sources/capmod/capmod_world_prices_{year}.csv",
    "tariffs": "{year}/policy/eu_mfn_tariffs.csv",
    "armington": "{year}/market/armington_params.csv",
    "supply_elasticities": "sources/arm/supply_elas_eu_all.json",
    "food_elasticities": "{year}/market/fao_demand_own_elas_eu.json",
}
_RENAMED = {"WHEA": "SWHE", "MAIZ": "CORN", "BUTT": "BUTR", "SMIP": "SKIM", "POUM": "POUL"}
DATA_CODES = tuple(_RENAMED.get(product, product) for product in PRODUCTS)
POSITION = {code: at for codes in (PRODUCTS, DATA_CODES) for at, code in enumerate(codes)}
DATA_EU = "EU27"

_BLOC_OF = {DATA_EU: EU} | {bloc: bloc for bloc in BLOCS if bloc not in (EU, UK)}
_LARGEST = 1e8  # 1000 t, or EUR/t


def read_trade(path: Path) -> tuple[tuple[str, ...], Array]:
    """The blocs, and the flows [product, exporter, importer]. An empty cell is no trade."""
    table, rows = read_table(path, ["exporter", "importer", *DATA_CODES]), {}
    for row in table.rows():
        pair = tuple(_BLOC_OF[table.choice(row, side, _BLOC_OF)] for side in ("exporter", "importer"))
        if pair in rows:
            raise table.error(row, f"the flow from {pair[0]} to {pair[1]} occurs twice. Remove one row.")
        rows[pair] = [table.number(row, code) or 0.0 for code in DATA_CODES]
    named = {bloc for pair in rows for bloc in pair}
    if not {EU, REST_OF_WORLD} <= named:
        raise InputError(f"the file needs rows for {DATA_EU} and {REST_OF_WORLD}. Add them.", path)
    blocs = tuple(bloc for bloc in BLOCS if bloc in named)
    flows = np.zeros((len(PRODUCTS), len(blocs), len(blocs)))
    for (exporter, importer), quantities in rows.items():
        flows[:, blocs.index(exporter), blocs.index(importer)] = quantities
    return blocs, flows


def read_balances(path: Path, blocs: tuple[str, ...]) -> tuple[Array, Array]:
    """FAO's production and consumption [bloc, product], with 0 where it has none."""
    production, use = np.zeros((2, len(blocs), len(PRODUCTS)))
    for key, entry in _json_object(path).items():
        name, _, code = key.partition("|")
        if not code or not isinstance(entry, dict):
            advice = 'Write entries like "USA|SWHE": {"production": 1, "consumption": 1}.'
            raise InputError(f'the entry "{key[:40]}" is no balance. {advice}', path)
        if _BLOC_OF.get(name) in blocs and code in POSITION:
            for table, item in ((production, "production"), (use, "consumption")):
                value = _json_number(path, f"{item} of {key}", entry.get(item.upper()), -_LARGEST, _LARGEST)
                table[blocs.index(_BLOC_OF[name]), POSITION[code]] = value
    return production, use


def read_prices(path: Path) -> Array:
    table = read_table(path, ["commodity", "world_price_eur_t"])
    rows = _product_rows(table)
    return np.array([table.between(row, "world_price_eur_t", 0.01, _LARGEST) for row in rows])


def read_eu_tariffs(path: Path) -> Array:
    """As fractions."""
    table = read_table(path, DATA_CODES)
    rows = list(table.rows())
    if len(rows) != 1:
        raise InputError(f"the file has {len(rows)} rows of tariffs. It needs one, in per cent.", path)
    return np.array([table.between(rows[0], code, 0, 1000, "%") / 100 for code in DATA_CODES])


def read_armington(path: Path) -> dict[str, Array]:
    """The columns along the products. A missing rho2 is twice sigma, as in nearly all other rows."""
    limits = {"sigma": (1.01, 50.0), "eta": (-5.0, -0.001), "eps": (0.001, 10.0)}
    table = read_table(path, [*limits, "rho2"])
    rows = _product_rows(table)
    columns = {name: np.array([table.between(row, name, *limits[name]) for row in rows]) for name in limits}
    given = [table.between(row, "rho2", 1.01, 100) if table.code(row, "rho2") else 0.0 for row in rows]
    return columns | {"rho2": np.where(given, given, 2 * columns["sigma"])}


def read_elasticities(path: Path, otherwise: Array, lowest: float, highest: float) -> Array:
    elasticities = otherwise.copy()
    for code, value in _json_object(path).items():
        if code in POSITION:
            elasticities[POSITION[code]] = _json_number(path, code, value, lowest, highest)
    return elasticities


def _product_rows(table: Table) -> list[Row]:
    """One row for each product. Its code may be in a column without a name, and other goods are skipped."""
    rows: dict[int, Row] = {}
    for row in table.rows():
        code = next((text for cell in row.cells if (text := cell.strip().upper()) in POSITION), "")
        if code in POSITION and rows.setdefault(POSITION[code], row) is not row:
            raise table.error(row, f"{code} occurs twice. Remove one row.")
    if missing := [product for at, product in enumerate(PRODUCTS) if at not in rows]:
        raise InputError(f"the file has no row for {', '.join(missing)}. Add one for each.", table.path)
    return [rows[at] for at in range(len(PRODUCTS))]


def _json_object(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(
            read_text(path), object_pairs_hook=lambda pairs: {key.strip().upper(): v for key, v in pairs}
        )
    except (ValueError, RecursionError) as fault:
        message = "this is not valid JSON. Check its commas, quotes and brackets."
        raise InputError(message, path, getattr(fault, "lineno", 0)) from None
    if not isinstance(content, dict):
        raise InputError('the file must hold one object, like {"code": value}.', path)
    return content


def _json_number(path: Path, name: str, value: object, lowest: float, highest: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not lowest <= value <= highest:
        raise InputError(f"{name} needs a number from {lowest:g} to {highest:g}.", path)
    return float(value)
