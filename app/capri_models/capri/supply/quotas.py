"""Production quotas: one for all milk, and one for the output of any other activity."""

from collections.abc import Mapping
from typing import Any

from capri_models.capri.region import Array, Region
from capri_models.capri.sets import ACTIVITIES, GROUPS
from capri_models.capri.supply.limit import Limit

PRODUCERS = {"Q_MILK": GROUPS["DCOW"]} | {f"Q_{a}": (a,) for a in ACTIVITIES if a not in GROUPS["DCOW"]}
QUOTA_OF = {activity: quota for quota, activities in PRODUCERS.items() for activity in activities}
# The EU's quotas ended in 2015 and 2017. Norway's remains; its rent, as a share of the price, is assumed.
BASELINE_RENT_SHARES = {"NO": {"Q_MILK": 0.2}}


def quota_use(region: Region, quota: str) -> Array:
    """The output that counts against the quota [t per unit]."""
    return region.yields * region.membership({quota: PRODUCERS[quota]}).ravel()


def production(region: Region, quota: str) -> float:
    """At the region's own levels [1000 t]."""
    return float(quota_use(region, quota) @ region.levels)


def baseline_rents(region: Region) -> dict[str, float]:
    """The quotas that bind in the baseline, each with its rent [EUR/t]."""
    return {
        quota: share * float((quota_use(region, quota) * region.prices) @ region.levels) / output
        for quota, share in BASELINE_RENT_SHARES.get(region.code[:2], {}).items()
        if (output := production(region, quota))
    }


def quota_limits(region: Region, quotas: Mapping[str, float]) -> dict[str, Limit]:
    uses = {quota: quota_use(region, quota) for quota in quotas}
    return {quota: Limit(use, quotas[quota]) for quota, use in uses.items() if use.any()}


def state_quotas(m: Any, region: Region, quotas: Mapping[str, float]) -> None:
    import pyomo.core as pyo

    yields = dict(zip(region.activities, region.yields.tolist(), strict=True))

    def quota(m: Any, name: str) -> Any:
        return sum(yields[a] * m.level[a] for a in PRODUCERS[name] if a in yields) <= quotas[name]

    m.quota = pyo.Constraint(
        list(quota_limits(region, quotas)), rule=quota, doc="Output stays within its quota [1000 t]"
    )
