"""FAOSTAT's download layout: one line a figure. Production, trade and food balances all have it."""

from pathlib import Path

from capri_models.capri.national.eurostat import Figures
from capri_models.capri.national.items import FAO_AREAS, FAO_ELEMENTS, FAO_ITEMS, FAO_UNITS, GROF
from capri_workbench.task import Row, Table, read_table

COLUMNS = ("Area", "Element", "Item", "Year", "Unit", "Value")
_LONG_FORMS = ("", " (KINGDOM OF THE)", " OF GREAT BRITAIN AND NORTHERN IRELAND")


def read_faostat(path: Path, country: str, unused: set[str]) -> Figures:
    """One country's figures. The names of series that the model has no use for are added to `unused`."""
    table, area = read_table(path, COLUMNS), FAO_AREAS[country].upper()
    figures: Figures = {}
    for row in table.rows(containing=area):
        # Former states begin with the same name: Belgium-Luxembourg, Serbia and Montenegro.
        if table.code(row, "Area") not in (area + ending for ending in _LONG_FORMS):
            continue
        item, element = table.code(row, "Item"), table.code(row, "Element")
        if item not in FAO_ITEMS or element not in FAO_ELEMENTS:
            unused.add(f"{item} {element}")
        elif (value := table.number(row, "Value")) is not None:
            series = figures.setdefault((FAO_ITEMS[item], FAO_ELEMENTS[element]), {})
            value /= _unit(table, row, FAO_ELEMENTS[element])
            if series.setdefault(year := read_year(table, row, "Year"), value) != value:
                raise table.error(row, f"{item}, {element} has a second value for {year}. Remove one.")
    return figures


def read_year(table: Table, row: Row, column: str) -> int:
    year = table.number(row, column)
    if year is None or not year.is_integer() or not 1900 <= year <= 2100:
        raise table.error(row, f'"{table.code(row, column)[:40]}" is not a year. Write it like 2017.')
    return int(year)


def _unit(table: Table, row: Row, position: str) -> float:
    units, unit = FAO_UNITS.get(position, FAO_UNITS[GROF]), table.code(row, "Unit")
    if unit not in units:
        raise table.error(row, f'the unit "{unit[:40]}" is unknown. Use one of {", ".join(units).lower()}.')
    return units[unit]
