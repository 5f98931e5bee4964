"""The GDX symbols of the world data."""

import numpy as np

from capri_models.capri.gdx.symbols import Symbol
from capri_models.capri.market.arrays import FLOW_DOMAINS, TABLE_DOMAINS
from capri_models.capri.region import Array

SUA_FINAL = Symbol("p_sua_final", TABLE_DOMAINS, "Consistent world balances, 1000 t")
FAO_FLOWS = Symbol("p_faoTradeFlows", FLOW_DOMAINS, "Consistent trade and domestic sales, 1000 t")
DATA_MARKET = Symbol(
    "p_dataMarket", TABLE_DOMAINS, "World balances and prices; the UK and the uses are assumed"
)


def balances(flows: Array) -> dict[str, Array]:
    trade = flows * (1 - np.eye(flows.shape[1]))
    sums = {"GROF": (flows, 2), "DOMM": (flows, 1), "EXPT": (trade, 2), "IMPT": (trade, 1)}
    return {position: array.sum(axis=axis).T for position, (array, axis) in sums.items()}
