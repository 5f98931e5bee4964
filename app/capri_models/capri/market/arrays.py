"""Between GDX records and arrays."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.market.products import BLOCS, PRODUCTS
from capri_models.capri.region import Array
from capri_workbench.task import InputError

FLOW_DOMAINS = ("importer", "exporter", "product", "year")
TABLE_DOMAINS = ("region", "column", "product", "year")
_REMEDY = "Run the task that writes the file again."


def flow_records(flows: Array, blocs: Sequence[str], year: str) -> Records:
    """`flows` is [product, exporter, importer]."""
    cells = zip(np.argwhere(flows).tolist(), flows[flows != 0].tolist(), strict=True)
    return {(blocs[i], blocs[e], PRODUCTS[p], year): value for (p, e, i), value in cells}


def table_records(tables: Mapping[str, Array], blocs: Sequence[str], year: str) -> Records:
    """Each table is [bloc, product]."""
    return {
        (bloc, column, product, year): value
        for column, table in tables.items()
        for bloc, row in zip(blocs, table.tolist(), strict=True)
        for product, value in zip(PRODUCTS, row, strict=True)
    }


class ArrayFile:
    """A GDX file whose trade flows give its blocs and its year."""

    def __init__(self, path: Path, flows: Symbol) -> None:
        self.path = path
        records, self.synthetic = flows.read(path)
        if not records:
            raise InputError(f"{flows.name} is empty. {_REMEDY}", path)
        named = {bloc for key in records for bloc in key[:2]}
        self.blocs = tuple(bloc for bloc in BLOCS if bloc in named)
        self.year = next(iter(records))[-1]
        self._blocs = {bloc: at for at, bloc in enumerate(self.blocs)}
        self._products = {product: at for at, product in enumerate(PRODUCTS)}
        self.flows = self._bilateral(records)

    def bilateral(self, symbol: Symbol) -> Array:
        return self._bilateral(symbol.read(self.path)[0])

    def tables(self, symbol: Symbol, columns: Sequence[str]) -> dict[str, Array]:
        tables = {column: np.zeros((len(self.blocs), len(PRODUCTS))) for column in columns}
        for (bloc, column, product, _), value in symbol.read(self.path)[0].items():
            if column in tables:
                tables[column][self._at(self._blocs, bloc), self._at(self._products, product)] = value
        return tables

    def _bilateral(self, records: Records) -> Array:
        array = np.zeros((len(PRODUCTS), len(self.blocs), len(self.blocs)))
        for (importer, exporter, product, _), value in records.items():
            blocs = self._at(self._blocs, exporter), self._at(self._blocs, importer)
            array[self._at(self._products, product), *blocs] = value
        return array

    def _at(self, positions: Mapping[str, int], code: str) -> int:
        if code not in positions:
            raise InputError(f'"{code}" is no bloc or product of the market model. {_REMEDY}', self.path)
        return positions[code]
