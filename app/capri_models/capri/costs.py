"""Estimating the variable costs that the data lacks, as shares of market revenue."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from capri_models.capri.data.repairs import Repair
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import GROUP_OF, IDLE_LAND
from capri_models.capri.solving.programme import Programme

DEFAULT_SHARES = {
    "CERE": 0.85,
    "OILS": 0.85,
    "OAR1": 0.65,
    "PERM": 0.45,
    "FODD": 0.85,
    "DCOW": 0.7,
    "OCAT": 0.85,
    "PKPL": 0.8,
    "SHOA": 0.7,
}
PLAUSIBLE_SHARES = (0.1, 2.0)
LARGEST_EFFECT = 0.15
PRIOR_WEIGHT = 5.0  # the default share counts as much as this many reported costs


class Report(NamedTuple):
    """A plausible reported cost."""

    region: str
    group: str
    share: float


class CostEstimation:
    """Share = the group's default + an effect of the group + an effect of the region, for one country."""

    def __init__(self, regions: Sequence[Region]) -> None:
        self.effects = [*DEFAULT_SHARES, *(region.code for region in regions)]
        self._reports = [
            Report(region.code, GROUP_OF[activity], cost / revenue)
            for region in regions
            for activity, cost, revenue in _costs_and_revenues(region)
            if _is_plausible(cost, revenue)
        ]

    def state(self, m: Any, effects: Sequence[Any]) -> None:
        import pyomo.core as pyo

        effect = dict(zip(self.effects, effects, strict=True))
        m.misfit = pyo.Expression(
            expr=sum(
                (DEFAULT_SHARES[group] + effect[group] + effect[region] - share) ** 2
                for region, group, share in self._reports
            ),
            doc="Squared distance from the reported cost shares [-]",
        )
        m.prior = pyo.Expression(
            expr=PRIOR_WEIGHT * sum(value**2 for value in effects),
            doc="Squared distance from the default shares [-]",
        )
        m.loss = pyo.Objective(expr=(m.misfit + m.prior) / 2, doc="Penalised least squares [-]")

    def programme(self) -> Programme:
        size = len(self.effects)
        position = {name: index for index, name in enumerate(self.effects)}
        hessian, gradient = PRIOR_WEIGHT * np.eye(size), np.zeros(size)
        for region, group, share in self._reports:
            pair = position[group], position[region]
            for first in pair:
                gradient[first] += DEFAULT_SHARES[group] - share
                for second in pair:
                    hessian[first, second] += 1
        return Programme(
            hessian=hessian,
            gradient=gradient,
            rows=np.zeros((0, size)),
            limits=np.zeros(0),
            lower=np.full(size, -LARGEST_EFFECT),
            upper=np.full(size, LARGEST_EFFECT),
            state=self.state,
        )

    def complete(self, region: Region, effects: Array, repairs: list[Repair]) -> Region:
        """`region` with an estimate in place of each cost that is missing or implausible."""
        effect = dict(zip(self.effects, effects.tolist(), strict=True))
        costs = []
        for activity, cost, revenue in _costs_and_revenues(region):
            if activity in IDLE_LAND:
                costs.append(0.0)
            elif _is_plausible(cost, revenue):
                costs.append(cost)
            else:
                group = GROUP_OF[activity]
                share = DEFAULT_SHARES[group] + effect[group] + effect[region.code]
                costs.append(share * revenue)
                found, fault = (None, "missing") if np.isnan(cost) else (cost, "implausible")
                reason = f"{fault}; estimated as {share:.0%} of revenue"
                repairs.append(Repair(region.code, activity, "cost", found, costs[-1], reason))
        return replace(region, costs=np.array(costs))


def _costs_and_revenues(region: Region) -> list[tuple[str, float, float]]:
    return list(zip(region.activities, region.costs.tolist(), region.revenues.tolist(), strict=True))


def _is_plausible(cost: float, revenue: float) -> bool:
    return revenue > 0 and PLAUSIBLE_SHARES[0] <= cost / revenue <= PLAUSIBLE_SHARES[1]
