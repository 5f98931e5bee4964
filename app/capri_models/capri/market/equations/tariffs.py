"""Tariffs and tariff-rate quotas."""

from typing import Any

import pyomo.core as pyo

from capri_models.capri.market.system import System


def add_tariffs(model: Any, system: System) -> None:
    base, shocks = system.base, system.shocks

    def landed(m: Any, importer: int, product: int, exporter: int) -> Any:
        route = product, exporter, importer
        full = shocks.tariffs[route]
        inside = min(full, base.quota_tariffs[importer, product])
        tariff = inside + (full - inside) * m.position[importer, product]
        return m.price[exporter, product] * (1 + tariff) / (1 + base.applied_tariffs[route])

    def quota(m: Any, importer: int, product: int) -> Any:
        at = importer, product
        if not base.quota_shares[at]:
            return m.position[at] == 1
        dutiable = base.flows[product, :, importer] * (base.tariffs[product, :, importer] > 0)
        if not (dutiable * (shocks.tariffs[product, :, importer] > base.quota_tariffs[at])).any():
            return pyo.Constraint.Skip
        imports = sum(
            tonnes * m.flow[*at, origin] for origin, tonnes in enumerate(dutiable.tolist()) if tonnes
        )
        pushed = m.position[at] + imports / dutiable.sum() - shocks.quotas[at]
        return m.position[at] == pyo.Expr_if(pushed <= 0, 0, pyo.Expr_if(pushed >= 1, 1, pushed))

    model.Expression(model.routes, doc="The exporter's price with the tariff")(landed)
    model.Constraint(model.markets, doc="The tariff lies between its rates only at a just filled quota")(
        quota
    )
