"""Invented world data in the real files' layout, with the real data's double count of the EU."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.world.sources import DATA_CODES, DATA_EU, FILES

SEED = 2017
_BLOC_SIZES = {DATA_EU: 1.0, "BRA": 0.6, "CHN": 1.5, "USA": 0.9, "ROW": 3.0}
# The EU's domestic sales in million t, and the price in EUR/t.
_MARKETS = {
    "WHEA": (100, 180),
    "BARL": (45, 160),
    "MAIZ": (60, 170),
    "OCER": (25, 150),
    "RAPE": (17, 350),
    "SUNF": (9, 320),
    "SOYA": (3, 350),
    "POTA": (45, 200),
    "PULS": (4, 400),
    "TOMA": (15, 600),
    "OVEG": (45, 800),
    "APPL": (10, 500),
    "OFRU": (12, 900),
    "CITR": (9, 500),
    "BEEF": (6, 3600),
    "PORK": (19, 1700),
    "POUM": (11, 1400),
    "EGGS": (6, 1200),
    "MILK": (140, 340),
    "BUTT": (2, 4000),
    "SMIP": (1, 2500),
    "CHES": (9, 5000),
}


def write_synthetic_world(folder: Path, year: str) -> dict[str, Path]:
    """The files, by their names in the definition."""
    random = np.random.default_rng(SEED)
    blocs, sizes = list(_BLOC_SIZES), np.array(list(_BLOC_SIZES.values()))
    sales, prices = np.array([_MARKETS[product] for product in PRODUCTS], float).T
    home = np.eye(len(blocs))
    pattern = home * sizes + (1 - home) * 0.03 * np.outer(sizes, sizes)
    flows = 1000 * sales[:, None, None] * pattern * random.uniform(0.7, 1.3, (len(PRODUCTS), *home.shape))
    flows[PRODUCTS.index("MILK")] *= home * np.isin(blocs, (DATA_EU, "ROW"))
    balances = {
        f"{bloc}|{code}": {
            "production": flows[product, at].sum() * random.uniform(0.95, 1.05),
            "consumption": flows[product, :, at].sum() * random.uniform(0.95, 1.05),
        }
        for at, bloc in enumerate(blocs[:-1])
        for product, code in enumerate(DATA_CODES)
    }
    flows[:, :, blocs.index(DATA_EU)] *= 2
    trade = [(blocs[e], blocs[i], *flows[:, e, i].round(3)) for e, i in np.ndindex(home.shape)]
    sigmas = random.uniform(2, 5, len(PRODUCTS)).round(1)
    armington = [(code, sigma, -0.25, 0.5, 2 * sigma) for code, sigma in zip(DATA_CODES, sigmas, strict=True)]
    texts = {
        "trade": _csv([("exporter", "importer", *DATA_CODES), *trade]),
        "balances": json.dumps(balances, indent=1),
        "prices": _csv([("commodity", "world_price_eur_t"), *zip(PRODUCTS, prices, strict=True)]),
        "tariffs": _csv([("", *DATA_CODES), ("EU", *random.integers(22, 45, len(PRODUCTS)))]),
        "armington": _csv([("", "sigma", "eta", "eps", "rho2"), *armington]),
        "supply_elasticities": json.dumps({"SWHE": 0.4, "PORK": 0.7}),
        "food_elasticities": json.dumps({"WHEA": -0.1}),
    }
    paths = {name: folder / place.format(year=year) for name, place in FILES.items()}
    for name, path in paths.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(texts[name], encoding="utf-8")
    return paths


def _csv(rows: Iterable[Iterable[object]]) -> str:
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
