"""Farm income as the accounts show it."""

from typing import Any

from capri_models.capri.region import Array, Region


def state_income(m: Any, region: Region) -> None:
    import pyomo.core as pyo

    def total(per_unit: Array) -> Any:
        return sum(value * m.level[a] for a, value in zip(region.activities, per_unit.tolist(), strict=True))

    m.revenue = pyo.Expression(expr=total(region.prices * region.yields), doc="Market revenue [1000 EUR]")
    m.premiums = pyo.Expression(expr=total(region.premiums), doc="Premiums received [1000 EUR]")
    m.variable_cost = pyo.Expression(expr=total(region.costs), doc="Intermediate inputs [1000 EUR]")
    m.gross_margin = pyo.Expression(
        expr=m.revenue + m.premiums - m.variable_cost, doc="Gross margin with premiums [1000 EUR]"
    )
