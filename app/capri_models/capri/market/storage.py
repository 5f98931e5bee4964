"""The file baseline/data_market_17YY.gdx."""

from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import Symbol
from capri_models.capri.market.arrays import (
    FLOW_DOMAINS,
    TABLE_DOMAINS,
    ArrayFile,
    flow_records,
    table_records,
)
from capri_models.capri.market.baseline import USES, Baseline
from capri_models.capri.market.equilibrium import Equilibrium
from capri_models.capri.market.model import Market
from capri_workbench.results import write_gdx

DATA_CAL = Symbol("data_cal", TABLE_DOMAINS, "The market model's baseline, projected with assumed growth")
TRADE_FLOWS = Symbol("p_tradeFlows", FLOW_DOMAINS, "Trade and domestic sales, 1000 t")
TARIFFS = Symbol("p_tariffs", FLOW_DOMAINS, "Ad valorem tariffs, assumed except for the EU's")
PARAMETERS = Symbol("p_marketParameters", TABLE_DOMAINS, "Prices, elasticities and assumed shares")

_TABLES = {
    "PPRI": "prices",
    "TRQ_SHARE": "quota_shares",
    "TRQ_TARIFF": "quota_tariffs",
    "ELAS_SUPPLY": "supply_elasticities",
    "ELAS_FOOD": "food_elasticities",
    "FEED_COST": "feed_cost_shares",
    "RHO_ARM1": "home_substitution",
    "RHO_ARM2": "origin_substitution",
}


def write_market(path: Path, solved: Equilibrium) -> None:
    base = solved.system.base
    tables = {column: getattr(base, field) for column, field in _TABLES.items()}
    tables |= dict(zip(USES, base.use_shares, strict=True))
    symbols = {
        DATA_CAL: {(bloc, *rest): value for (bloc, _, *rest), value in solved.records().items()},
        TRADE_FLOWS: flow_records(base.flows, base.blocs, base.year),
        TARIFFS: flow_records(base.tariffs, base.blocs, base.year),
        PARAMETERS: table_records(tables, base.blocs, base.year),
    }
    write_gdx(path, [symbol.cube(records, base.synthetic) for symbol, records in symbols.items()])


def read_market(path: Path) -> Market:
    file = ArrayFile(path, TRADE_FLOWS)
    tables = file.tables(PARAMETERS, (*_TABLES, *USES))
    base = Baseline(
        year=file.year,
        blocs=file.blocs,
        synthetic=file.synthetic,
        flows=file.flows,
        tariffs=file.bilateral(TARIFFS),
        use_shares=np.array([tables[use] for use in USES]),
        **{field: tables[column] for column, field in _TABLES.items()},
    )
    return Market(base)
