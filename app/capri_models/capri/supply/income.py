"""Farm income as the accounts show it."""

from typing import Any

from capri_models.capri.region import Array, Region


def state_income(m: Any, region: Region, other_income: Array) -> None:
    import pyomo.core as pyo

    def total(per_unit: Array) -> Any:
        return sum(value * m.level[a] for a, value in zip(region.activities, per_unit.tolist(), strict=True))

    m.revenue = pyo.Expression(expr=total(region.prices * region.yields), doc="Market revenue [1000 EUR]")
    m.premiums = pyo.Expression(expr=total(region.premiums), doc="Premiums received [1000 EUR]")
    m.variable_cost = pyo.Expression(expr=total(region.costs), doc="Inputs, feed among them [1000 EUR]")
    m.other_income = pyo.Expression(
        expr=total(other_income), doc="Gain from changed young-animal prices, less carbon costs [1000 EUR]"
    )
    m.gross_margin = pyo.Expression(
        expr=m.revenue + m.premiums + m.other_income - m.variable_cost,
        doc="Gross margin with premiums [1000 EUR]",
    )
