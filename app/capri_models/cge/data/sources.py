"""The files of a data set, and their flows as records, whichever layout and format they have."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from capri_models.cge.data.matrices import TRADE_ITEMS
from capri_workbench.results import list_symbols, read_cube
from capri_workbench.task import InputError, Table, find_table, read_matrix, read_table

SAM_COLUMNS = ("row", "column", "value")
TRADE_COLUMNS = ("exporter", "importer", "good")
_TOTALS = ("total", "totals", "sum")
_REMARKS = ("note", "remark", "comment", "description", "source")


class Record(NamedTuple):
    labels: tuple[str, ...]
    value: float
    path: Path
    line: int


class Names:
    """The position of each known name, in any letter case."""

    def __init__(self, what: str, names: Sequence[str]) -> None:
        self.what, self.names = what, names
        self.places = {name.casefold(): at for at, name in enumerate(names)}

    def find(self, name: str, path: Path, line: int) -> int:
        if (at := self.places.get(name.casefold())) is None:
            known = ", ".join(self.names[:12]) + ", …" * (len(self.names) > 12)
            raise InputError(f'there is no {self.what} "{name[:70]}". Use one of: {known}.', path, line)
        return at


def optional_table(source: Path, name: str, columns: Sequence[str]) -> Table | None:
    """A table of a data folder. A matrix that is given alone has none."""
    if source.is_dir() and (path := find_table(source / f"{name}.csv")).is_file():
        return read_table(path, columns)
    return None


def require_columns(table: Table, known: Sequence[str]) -> None:
    """Where columns may be left out, a misspelt one would silently become its default."""
    for heading in filter(None, table.headings):
        if heading.casefold().removesuffix("s") not in _REMARKS and heading.casefold() not in known:
            advice = f"Use {', '.join(known)} or note."
            raise InputError(
                f'the column "{heading[:40]}" is not known. {advice}', table.path, table.header_line
            )


def matrix_files(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    found = {
        path if is_gdx(path) else find_table(path.with_suffix(".csv"))
        for path in source.iterdir()
        if path.stem.lower().partition("_")[0] == "sam" and path.suffix.lower() in (".csv", ".xlsx", ".gdx")
    }
    if not found:
        raise InputError(
            "this folder has no matrix. Add sam.csv, or a sam_<region>.csv for each region.", source
        )
    return sorted(found, key=lambda path: path.name.lower())


def is_gdx(path: Path) -> bool:
    return path.suffix.lower() == ".gdx"


def has_symbol(path: Path, name: str) -> bool:
    return is_gdx(path) and name in {symbol.name.lower() for symbol in list_symbols(path)}


def gdx_records(path: Path, name: str, *layouts: Sequence[str]) -> Iterator[Record]:
    cube = read_cube(path, name)
    if len(cube.domains) not in map(len, layouts):
        wanted = " or ".join(f"({', '.join(layout)})" for layout in layouts)
        raise InputError(f"the symbol {name} needs the dimensions {wanted}.", path)
    for labels, value in cube.to_dict().items():
        if not math.isfinite(value):
            raise InputError(f"{name}({', '.join(labels)}) is {value}. Give it a number.", path)
        yield Record(labels, float(value), path, 0)


def matrix_records(path: Path) -> Iterator[Record]:
    """Region, row and column. Where the file names no region, its own name does."""
    region = path.stem[4:] if path.stem.lower().startswith("sam_") else path.stem
    region = "country" if region.lower() in ("", "sam") else region
    for record in _cells(path):
        if not any(label.casefold() in _TOTALS for label in record.labels[-2:]):
            yield record if len(record.labels) == 3 else record._replace(labels=(region, *record.labels))


def _cells(path: Path) -> Iterator[Record]:
    if is_gdx(path):
        yield from gdx_records(path, "sam", ("row", "column"), ("region", "row", "column"))
        return
    try:
        table = read_table(path, SAM_COLUMNS)
    except InputError:
        matrix = read_matrix(path, square=True, without=_TOTALS)
        for at, (name, line) in enumerate(zip(matrix.rows, matrix.lines, strict=True)):
            for other, value in enumerate(matrix.values[at].tolist()):
                if value or other == at:
                    yield Record((name, matrix.rows[other]), value, matrix.path, line)
        return
    keys = ["region"] * table.has("region") + ["row", "column"]
    for row in table.rows():
        labels = tuple(table.text(row, key) for key in keys)
        yield Record(labels, table.number(row, "value") or 0.0, table.path, row.line)


def trade_records(source: Path, files: Sequence[Path]) -> list[Record] | None:
    """Exporter, importer, good and item. None if there is no trade table."""
    found = [
        list(gdx_records(path, "trade", (*TRADE_COLUMNS, "item")))
        for path in files
        if has_symbol(path, "trade")
    ]
    if table := optional_table(source, "trade", (*TRADE_COLUMNS, "value")):
        require_columns(table, (*TRADE_COLUMNS, *TRADE_ITEMS))
        items, records = [item for item in TRADE_ITEMS if table.has(item)], []
        for row in table.rows():
            route = [table.text(row, key) for key in TRADE_COLUMNS]
            records += [
                Record((*route, item), table.number(row, item) or 0.0, table.path, row.line) for item in items
            ]
        found.append(records)
    return [record for records in found for record in records] if found else None


def require_once(seen: set[tuple[object, ...]], key: tuple[object, ...], path: Path, line: int) -> None:
    if key in seen:
        raise InputError("this entry occurs twice. Remove one, or add the two up.", path, line)
    seen.add(key)
