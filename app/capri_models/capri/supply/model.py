"""A region's calibrated programme, put together from the blocks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.solving.programme import Programme
from capri_models.capri.supply.income import state_income
from capri_models.capri.supply.land import land_endowment, land_use, state_land
from capri_models.capri.supply.pmp import slope_matrix, state_pmp


@dataclass(frozen=True, kw_only=True, eq=False)
class SupplyModel:
    region: Region
    constants: Array  # of the PMP cost [EUR per unit]
    slopes: Slopes

    def state(self, m: Any, levels: Sequence[Any]) -> None:
        """Add the equations to the Pyomo model `m`, with one variable or expression for each activity."""
        import pyomo.core as pyo

        level = dict(zip(self.region.activities, levels, strict=True))
        m.level = pyo.Expression(list(level), initialize=level, doc="Activity level [1000 ha or 1000 head]")
        state_income(m, self.region)
        state_pmp(m, self.region, self.constants, self.slopes)
        state_land(m, self.region)
        m.profit = pyo.Objective(
            expr=m.gross_margin - m.own_cost - m.cross_cost,
            sense=pyo.maximize,
            doc="Gross margin less the PMP costs [1000 EUR]",
        )

    def programme(self) -> Programme:
        """The same equations as matrices, which solve many times faster."""
        size = len(self.region.activities)
        return Programme(
            hessian=slope_matrix(self.region, self.slopes),
            gradient=self.constants - self.region.margins,
            rows=land_use(self.region),
            limits=land_endowment(self.region),
            lower=np.zeros(size),
            upper=np.full(size, np.inf),
            state=self.state,
        )
