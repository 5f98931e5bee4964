"""The equations, one file for each block. `m` is the Pyomo model and `base` the calibrated economy.

Indices: r region, g good or sector, i good bought, f factor, v vintage, o origin, d destination.
"""

from collections.abc import Sequence
from typing import Any

from pyomo.environ import ConcreteModel

from capri_models.cge.calibration import Economy
from capri_models.cge.equations import demand, emissions, factors, income, macro, production, trade, variables

BLOCKS = (production.add, factors.add, demand.add, trade.add, emissions.add, income.add, macro.add)


def build_model(base: Economy, numeraire: str, caps: Sequence[Sequence[str]] = ()) -> Any:
    """The model at the base year, with nothing fixed. `caps` holds the regions under each emissions cap."""
    m = ConcreteModel()
    m.capped_regions = {f"cap{number}": tuple(regions) for number, regions in enumerate(caps, 1)}
    variables.add(m, base)
    for add in BLOCKS:
        add(m, base)
    macro.add_numeraire(m, base, numeraire)
    return m
