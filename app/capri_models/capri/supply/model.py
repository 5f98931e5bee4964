"""A region's calibrated programme, put together from the blocks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.solving.programme import Programme
from capri_models.capri.supply.fodder import fodder_limits, state_fodder, utilisation
from capri_models.capri.supply.income import state_income
from capri_models.capri.supply.land import land_endowment, land_use, state_land
from capri_models.capri.supply.limit import Limit
from capri_models.capri.supply.pmp import slope_matrix, state_pmp
from capri_models.capri.supply.quotas import baseline_rents, production, quota_limits, state_quotas
from capri_models.capri.supply.set_aside import set_aside_limits, state_set_aside


@dataclass(frozen=True, kw_only=True, eq=False)
class SupplyModel:
    region: Region  # with the baseline's levels, which give the land
    constants: Array  # of the PMP cost [EUR per unit]
    slopes: Slopes
    fodder_utilisation: float
    quotas: Mapping[str, float]  # 1000 t
    set_aside: float = 0.0  # share of the arable land
    other_income: Array  # EUR per unit

    @classmethod
    def of_baseline(cls, region: Region, constants: Array, slopes: Slopes) -> "SupplyModel":
        return cls(
            region=region,
            constants=constants,
            slopes=slopes,
            fodder_utilisation=utilisation(region),
            quotas={quota: production(region, quota) for quota in baseline_rents(region)},
            other_income=np.zeros(len(constants)),
        )

    @property
    def margins(self) -> Array:
        return self.region.margins + self.other_income

    @cached_property
    def limits(self) -> dict[str, Limit]:
        """The constraints by name, in the order of the programme's rows."""
        region = self.region
        lands = zip(region.land_users, land_use(region), land_endowment(region).tolist(), strict=True)
        return (
            {land: Limit(use, area) for land, use, area in lands}
            | set_aside_limits(region, self.set_aside)
            | fodder_limits(region, self.fodder_utilisation)
            | quota_limits(region, self.quotas)
        )

    def profit(self, levels: Array) -> float:
        """The objective [1000 EUR]."""
        mean_cost = self.constants + slope_matrix(self.region, self.slopes) @ levels / 2
        return float((self.margins - mean_cost) @ levels)

    def state(self, m: Any, levels: Sequence[Any]) -> None:
        """Add the equations to the Pyomo model `m`, with one variable or expression for each activity."""
        import pyomo.core as pyo

        level = dict(zip(self.region.activities, levels, strict=True))
        m.level = pyo.Expression(list(level), initialize=level, doc="Activity level [1000 ha or 1000 head]")
        state_income(m, self.region, self.other_income)
        state_pmp(m, self.region, self.constants, self.slopes)
        state_land(m, self.region)
        state_set_aside(m, self.region, self.set_aside)
        state_fodder(m, self.region, self.fodder_utilisation)
        state_quotas(m, self.region, self.quotas)
        m.profit = pyo.Objective(
            expr=m.gross_margin - m.own_cost - m.cross_cost,
            sense=pyo.maximize,
            doc="Gross margin less the PMP costs [1000 EUR]",
        )

    def programme(self) -> Programme:
        """The same equations as matrices, which solve many times faster."""
        size, limits = len(self.region.activities), self.limits.values()
        return Programme(
            hessian=slope_matrix(self.region, self.slopes),
            gradient=self.constants - self.margins,
            rows=np.array([limit.use for limit in limits]).reshape(len(limits), size),
            limits=np.array([limit.available for limit in limits]),
            lower=np.zeros(size),
            upper=np.full(size, np.inf),
            state=self.state,
        )
