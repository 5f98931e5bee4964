"""What the data lacks: the shipped defaults, and the user's rows that replace them."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.capri.market.products import BLOCS, PRODUCTS
from capri_models.capri.region import Array
from capri_workbench.task import read_table

DEFAULTS = Path(__file__).with_name("defaults")
ALL = "ALL"

Rows = dict[tuple[str, ...], dict[str, float]]


class Assumption(NamedTuple):
    file_name: str
    keys: Mapping[str, Collection[str]]
    limits: Mapping[str, tuple[float, float]]

    def default_rows(self) -> Rows:
        return self._rows(DEFAULTS / self.file_name)

    def own_rows(self, own: Path) -> Rows:
        return self._rows(own) if own.exists() else {}

    def read(self, own: Path) -> Rows:
        return self.default_rows() | self.own_rows(own)

    def columns(self, own: Path, codes: Collection[str]) -> dict[str, Array]:
        """For a file with one key: each column along `codes`."""
        rows = self.read(own)
        return {column: np.array([rows[(code,)][column] for code in codes]) for column in self.limits}

    def _rows(self, path: Path) -> Rows:
        table, rows = read_table(path, [*self.keys, *self.limits]), Rows()
        for row in table.rows():
            key = tuple(table.choice(row, column, codes) for column, codes in self.keys.items())
            if key in rows:
                raise table.error(row, f"{', '.join(key)} occurs twice. Remove one row.")
            rows[key] = {name: table.between(row, name, *limits, "%") for name, limits in self.limits.items()}
            if rows[key].get("feed", 0) + rows[key].get("processing", 0) > 100:
                raise table.error(row, "feed and processing add up to more than 100 per cent. Lower one.")
        return rows


_SHARE, _GROWTH, _RATE = (0.0, 100.0), (-10.0, 10.0), (0.0, 1000.0)
_BY_PRODUCT = {"product": PRODUCTS}

PRODUCT_USES = Assumption(
    "market_products.csv",
    _BY_PRODUCT,
    {"feed": _SHARE, "processing": _SHARE, "feed_cost": (0.0, 90.0), "income_elasticity": (-2.0, 2.0)},
)
GROWTH = Assumption(
    "market_growth.csv", {"bloc": BLOCS}, dict.fromkeys(("population", "income", "production"), _GROWTH)
)
UK_SHARES = Assumption(
    "market_uk.csv", _BY_PRODUCT, dict.fromkeys(("production", "use", "exports", "eu_share"), _SHARE)
)
TARIFF_RATES = Assumption(
    "market_tariffs.csv",
    {"importer": (ALL, *BLOCS), "exporter": (ALL, *BLOCS), "product": (ALL, *PRODUCTS)},
    {"rate": _RATE},
)
TARIFF_QUOTAS = Assumption(
    "market_quotas.csv", {"importer": BLOCS, "product": PRODUCTS}, {"size": _RATE, "rate": _RATE}
)
