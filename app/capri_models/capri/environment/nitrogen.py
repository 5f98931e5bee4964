"""The gross nitrogen balance of farmland."""

import numpy as np

from capri_models.capri.region import Array, Region
from capri_models.capri.sets import CROPS

# Assumptions
DEPOSITION = 12.0  # kg/ha
FIXED_SHARES = {"PULS": 0.75, "SOYA": 0.75, "OFAR": 0.1, "GRAE": 0.05, "GRAI": 0.05}  # of the harvest's N


def nitrogen_balance(region: Region, levels: Array) -> dict[str, float]:
    """Four inputs, the harvest, and the surplus that is left [1000 t N]."""
    fixed_shares = np.array([FIXED_SHARES.get(activity, 0.0) for activity in region.activities])
    inputs = {
        "MINFER": region.mineral_nitrogen,
        "EXCRET": region.excreted_nitrogen,
        "BIOFIX": fixed_shares * region.exported_nitrogen,
        "ATMOSD": DEPOSITION * region.membership({"land": CROPS})[0],
    }
    balance = {position: float(values @ levels) / 1000 for position, values in inputs.items()}
    harvest = float(region.exported_nitrogen @ levels) / 1000
    return balance | {"EXPPRD": harvest, "SURTOT": sum(balance.values()) - harvest}
