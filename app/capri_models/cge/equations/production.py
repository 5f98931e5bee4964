"""Nested CES production with two vintages of capital.

New capital has the base year's technology. Old capital has last period's average one, and substitutes less.
"""

from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.nests import complementary, component, price_equation
from capri_models.cge.equations.prices import efficiency, input_price
from capri_models.cge.technology import BUNDLE, FACTOR, GOOD, Input


class Plant:
    """One vintage of one sector."""

    def __init__(self, m: Any, base: Economy, r: str, g: str, v: str) -> None:
        self.m, self.base, self.r, self.g, self.v = m, base, r, g, v
        self.old = v == "old"
        tree = base.technologies[r, g]
        self.nodes = {(node.kind, node.name): node for node in tree.walk()}
        self.parent = {part: node for node in tree.walk() for part in node.parts}
        new_share = m.new_share[r, g] if (r, g) in base.capital else 1
        self.output_share = 1 - new_share if self.old else new_share
        self.unit_cost = self.price(tree) * (m.old_cost[r, g] if self.old else 1)

    def is_capital(self, item: Input) -> bool:
        return item.kind == FACTOR and self.base.kind[item.name] == "capital"

    def paid(self, item: Input) -> Any:
        if not self.is_capital(item):
            return input_price(self.m, self.base, self.r, self.g, item)
        ratio = self.m.old_rent_ratio[self.r, self.g] if self.old else 1
        return ratio * self.m.factor_price[self.r, item.name]

    def price(self, item: Input) -> Any:
        """Of an efficiency unit, relative to the vintage's point of reference."""
        if item.kind == BUNDLE:
            return self.m.bundle_price[self.r, self.g, self.v, item.name]
        return self.paid(item) / (self._efficiency(item) * self._if_old(self.m.old_price, item, 1))

    def cost_share(self, item: Input) -> Any:
        return self._if_old(self.m.old_share, item, item.value / self.parent[item].value)

    def intensity(self, item: Input) -> Any:
        """Efficiency units for a unit of output, relative to the vintage's point of reference."""
        nest = self.parent[item]
        volume = self.m.bundle_intensity[self.r, self.g, self.v, nest.name] if nest in self.parent else 1
        return component(volume, self.price(nest), self.price(item), nest.substitution(self.v))

    def coefficient(self, item: Input) -> Any:
        """The good or factor used for a unit of output, relative to the base year."""
        return self._if_old(self.m.old_coefficient, item, 1) * self.intensity(item) / self._efficiency(item)

    def _efficiency(self, item: Input) -> Any:
        return efficiency(self.m, self.base, self.r, self.g, item)

    def _if_old(self, parameter: Any, item: Input, otherwise: float) -> Any:
        return parameter[self.r, self.g, item.kind, item.name] if self.old else otherwise


def add(m: Any, base: Economy) -> None:
    plants = {(r, g): {v: Plant(m, base, r, g, v) for v in base.vintages(r, g)} for r, g in base.costs}

    def use(r: str, g: str, kind: str, name: str) -> Any:
        item = plants[r, g]["new"].nodes[kind, name]
        return m.output[r, g] * sum(p.output_share * p.coefficient(item) for p in plants[r, g].values())

    @equation(m, m.bundle_price.index_set(), doc="A bundle's price is its unit cost")
    def bundle_cost(m: Any, r: str, g: str, v: str, name: str) -> Any:
        plant = plants[r, g][v]
        nest = plant.nodes[BUNDLE, name]
        parts = [(plant.cost_share(part), plant.price(part)) for part in nest.parts]
        return price_equation(plant.price(nest), parts, nest.substitution(v))

    @equation(m, m.bundle_intensity.index_set(), doc="Demand for a bundle, for a unit of output")
    def bundle_demand(m: Any, r: str, g: str, v: str, name: str) -> Any:
        plant = plants[r, g][v]
        return m.bundle_intensity[r, g, v, name] == plant.intensity(plant.nodes[BUNDLE, name])

    @equation(m, m.intermediate.index_set(), doc="A sector's demand for a good")
    def intermediate_demand(m: Any, r: str, i: str, g: str) -> Any:
        return m.intermediate[r, i, g] == use(r, g, GOOD, i)

    @equation(m, m.factor_use.index_set(), doc="A sector's demand for a factor")
    def factor_demand(m: Any, r: str, f: str, g: str) -> Any:
        return m.factor_use[r, f, g] == use(r, g, FACTOR, f)

    @equation(m, m.output.index_set(), doc="The producer price is the vintages' average cost")
    def zero_profit(m: Any, r: str, g: str) -> Any:
        return m.producer_price[r, g] == sum(p.output_share * p.unit_cost for p in plants[r, g].values())

    @equation(m, m.new_share.index_set(), doc="New capital makes what the old capital that is kept cannot")
    def vintage_output(m: Any, r: str, g: str) -> Any:
        old = plants[r, g]["old"]
        needed = sum(item.value * old.coefficient(item) for item in old.parent if old.is_capital(item))
        kept = m.installed[r, g] * m.old_rent_ratio[r, g] ** base.elasticities["disinvestment"][r, g]
        return m.output[r, g] == m.new_share[r, g] * m.output[r, g] + base.capital[r, g] * kept / needed

    @equation(m, m.new_share.index_set(), doc="Old capital earns less than new only where none is added")
    def shrinking_sector(m: Any, r: str, g: str) -> Any:
        return complementary(m.new_share[r, g], 1 - m.old_rent_ratio[r, g])

    @equation(
        m, [key for key in base.payments if base.kind[key[1]] == "capital"], doc="Capital's average rent"
    )
    def capital_rent(m: Any, r: str, f: str, g: str) -> Any:
        item = plants[r, g]["new"].nodes[FACTOR, f]
        paid = sum(p.output_share * p.coefficient(item) * p.paid(item) for p in plants[r, g].values())
        return m.rent[r, f, g] * m.factor_use[r, f, g] == m.output[r, g] * paid
