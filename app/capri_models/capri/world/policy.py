"""The baseline's tariffs and tariff-rate quotas."""

from pathlib import Path

import numpy as np

from capri_models.capri.market.products import EU, PRODUCTS, UK
from capri_models.capri.region import Array
from capri_models.capri.world.assumptions import ALL, TARIFF_QUOTAS, TARIFF_RATES, Rows


def baseline_tariffs(blocs: tuple[str, ...], eu_tariffs: Array, own: Path) -> Array:
    """The default rate, then the EU's observed rates, then the user's rows."""
    tariffs = np.zeros((len(PRODUCTS), len(blocs), len(blocs)))

    def enter(rows: Rows) -> None:
        for (importer, exporter, product), row in rows.items():
            axes = ((product, PRODUCTS), (exporter, blocs), (importer, blocs))
            cells = np.ix_(*([code in (ALL, name) for name in names] for code, names in axes))
            tariffs[cells] = row["rate"] / 100

    enter(TARIFF_RATES.default_rows())
    european = np.isin(blocs, (EU, UK))
    tariffs[:, :, european] = eu_tariffs[:, None, None] * ~european[:, None]
    enter(TARIFF_RATES.own_rows(own))
    return tariffs * (1 - np.eye(len(blocs)))


def baseline_quotas(blocs: tuple[str, ...], dutiable_imports: Array, own: Path) -> tuple[Array, Array]:
    """Each quota's size and rate as fractions [bloc, product]. A quota needs dutiable imports."""
    sizes, rates = np.zeros((2, len(blocs), len(PRODUCTS)))
    for (importer, product), row in TARIFF_QUOTAS.read(own).items():
        if importer in blocs:
            at = blocs.index(importer), PRODUCTS.index(product)
            if dutiable_imports[at] > 0 and row["size"] > 0:
                sizes[at], rates[at] = row["size"] / 100, row["rate"] / 100
    return sizes, rates
