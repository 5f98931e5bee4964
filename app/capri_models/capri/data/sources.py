"""Which files and columns the model reads, and one country's cells in them, unchanged."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from capri_models.capri.sets import ACTIVITIES, COUNTRIES, GRASS, IDLE_LAND, PMP_GROUPS, REMAINDER
from capri_workbench.task import InputError, Table, find_path, find_table, read_table

MAX_REGIONS = 1000

Cells = dict[str, dict[str, float]]  # by region and item; empty cells are absent
Terms = dict[str, dict[tuple[str, ...], float]]  # by region and the row's other codes


class WideFile(NamedTuple):
    """A file with one row a region. `columns` names the column that holds each item."""

    path: str
    columns: Mapping[str, str]


class LongFile(NamedTuple):
    """A file with the columns region, `keys` and value. `codes` are those that a key may have."""

    path: str
    keys: Sequence[str]
    codes: Sequence[str]


def _own_columns(items: Iterable[str], without: Sequence[str] = ()) -> dict[str, str]:
    return {item: item for item in items if item not in without}


_GRASS_COLUMN = dict.fromkeys(GRASS, "GRAS")
# The cost file's other columns hold constants, or are in other units than the levels.
_COSTED = (
    *("SWHE", "DWHE", "RYEM", "BARL", "OATS", "CORN", "OCER", "RAPE", "SUNF", "SOYA", "OOIL", "PULS"),
    *("POTA", "SUGB", "TOBA", "TOMA", "OVEG", "APPL", "OFRU", "CITR", "TAGR", "OLIV", "MAIF", "BULL", "PIGF"),
)

LEVELS = WideFile("sources/capreg/capreg_levels.csv", _own_columns((*ACTIVITIES, "UAAR")))
YIELDS = WideFile("sources/capreg/capreg_yields.csv", _own_columns(ACTIVITIES, (*GRASS, *IDLE_LAND, "OANI")))
PRICES = WideFile("sources/capreg/capreg_producer_prices.csv", _own_columns(ACTIVITIES, IDLE_LAND))
PREMIUMS = WideFile(
    "sources/capreg/capreg_cap_premium.csv", _own_columns(ACTIVITIES) | _GRASS_COLUMN | {"FALL": "SETF"}
)
GRASS_YIELDS = WideFile("{year}/supply/yields.csv", _GRASS_COLUMN)
COSTS = WideFile(
    "{year}/supply/variable_costs.csv",
    _own_columns(_COSTED) | _GRASS_COLUMN | {"TWIN": "WINE", "DCOL": "DCOW", "DCOH": "DCOW"},
)
_ELASTIC = (
    *("SWHE", "DWHE", "RYEM", "BARL", "OATS", "CORN", "OCER", "RAPE"),
    *("SUNF", "SOYA", "PULS", "POTA", "SUGB", "MAIF", "OFAR"),
)
ELASTICITIES = WideFile("{year}/supply/supply_elasticities_regional.csv", _own_columns(_ELASTIC))
OWN_SLOPES = LongFile("sources/capreg/pmp_quad_techn.csv", ["activity"], ACTIVITIES)
CROSS_SLOPES = LongFile("sources/capreg/pmp_quad_pact.csv", ["group1", "group2"], tuple(PMP_GROUPS))


@dataclass(frozen=True, kw_only=True)
class Sources:
    levels: Cells
    yields: Cells
    grass_yields: Cells
    prices: Cells
    premiums: Cells
    costs: Cells
    elasticities: Cells
    own_slopes: Terms
    cross_slopes: Terms


def read_sources(folder: Path, country: str, year: str) -> Sources:
    def path(file: WideFile | LongFile) -> Path:
        return find_table(find_path(folder, file.path.format(year=year)))

    levels = read_wide(path(LEVELS), LEVELS, country)
    if not any(cells.get("UAAR") for cells in levels.values()):
        message = f"no region whose code begins with {country} has a UAAR. Add one, or deselect the country."
        raise InputError(message, path(LEVELS))
    return Sources(
        levels=levels,
        yields=read_wide(path(YIELDS), YIELDS, country),
        grass_yields=read_wide(path(GRASS_YIELDS), GRASS_YIELDS, country),
        prices=read_wide(path(PRICES), PRICES, country),
        premiums=read_wide(path(PREMIUMS), PREMIUMS, country),
        costs=read_wide(path(COSTS), COSTS, country),
        elasticities=read_wide(path(ELASTICITIES), ELASTICITIES, country),
        own_slopes=read_long(path(OWN_SLOPES), OWN_SLOPES, country),
        cross_slopes=read_long(path(CROSS_SLOPES), CROSS_SLOPES, country),
    )


def read_regional(path: Path, columns: Sequence[str]) -> Table:
    return read_table(path, columns, other_names={"model_region": "region"})


def read_wide(path: Path, file: WideFile, country: str) -> Cells:
    table = read_regional(path, ["region", *dict.fromkeys(file.columns.values())])
    cells: Cells = {}
    for row in table.rows():
        # Every row's code is checked: no job would claim one that names no country, and it would be lost.
        region = check_region(table.code(row, "region"), path, row.line)
        if not region.startswith(country):
            continue
        if region in cells:
            raise table.error(row, f"the region {region} occurs twice. Remove one row.")
        if len(cells) == MAX_REGIONS:
            raise table.error(row, f"{country} has more than the limit of {MAX_REGIONS} regions. Merge some.")
        numbers = ((item, table.number(row, column)) for item, column in file.columns.items())
        cells[region] = {item: number for item, number in numbers if number is not None}
    return cells


def read_long(path: Path, file: LongFile, country: str) -> Terms:
    table = read_regional(path, ["region", *file.keys, "value"])
    terms: Terms = {}
    for line, (region, *codes), value in table.entries(country):
        if region not in terms:
            terms[check_region(region, path, line)] = {}
        # A term between two groups is the same in either order.
        key = tuple(sorted(codes))
        for code in key:
            if code not in file.codes:
                raise unknown_code(code, file.codes, path, line)
        if terms[region].setdefault(key, value) != value:
            raise second_value(region, key, path, line)
    return terms


def check_region(code: str, path: Path, line: int) -> str:
    if code[:2] not in COUNTRIES or not re.fullmatch(r"[A-Z0-9_-]{3,32}", code):
        advice = f"Remove the row, or write 1 to 30 letters or digits after one of {', '.join(COUNTRIES)}."
        raise InputError(f'"{code[:40]}" is not a region code. {advice}', path, line)
    if code.endswith(REMAINDER):
        raise InputError(f"{code} is the name of a country's uncovered part. Rename the region.", path, line)
    return code


def unknown_code(code: str, known: Iterable[str], path: Path, line: int) -> InputError:
    return InputError(f'"{code[:40]}" is unknown. Use one of {", ".join(known)}.', path, line)


def second_value(region: str, key: Iterable[str], path: Path, line: int) -> InputError:
    return InputError(f"{region} has a second, different value for {', '.join(key)}. Remove one.", path, line)
