"""Factor markets. Labour and new capital move freely, land with friction, and resources not at all."""

from collections.abc import Iterable
from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.nests import component, price_equation


def add(m: Any, base: Economy) -> None:
    employers = base.payments.grouped(0, 1)

    def of_kind(keys: Iterable[Any], *kinds: str) -> list[Any]:
        return [key for key in keys if base.kind[key[1]] in kinds]

    def shares(r: str, f: str) -> list[tuple[float, Any]]:
        return [(base.payments[key] / base.endowments[r, f], key) for key in employers[r, f]]

    def mobility(r: str, f: str) -> float:
        return sum(share * base.elasticities["land_mobility"][r, key[2]] for share, key in shares(r, f))

    @equation(m, of_kind(base.endowments, "labour", "capital"), doc="Labour and capital are fully employed")
    def factor_market(m: Any, r: str, f: str) -> Any:
        supply = m.population[r] if base.kind[f] == "labour" else m.capital_stock[r]
        return supply == sum(share * m.factor_use[key] for share, key in shares(r, f))

    @equation(m, of_kind(base.payments, "labour"), doc="All sectors pay the same wage")
    def wage(m: Any, r: str, f: str, g: str) -> Any:
        return m.rent[r, f, g] == m.factor_price[r, f]

    @equation(m, of_kind(base.payments, "land"), doc="A fixed area moves towards higher rents (CET)")
    def land_supply(m: Any, r: str, f: str, g: str) -> Any:
        return m.factor_use[r, f, g] == component(1, m.factor_price[r, f], m.rent[r, f, g], -mobility(r, f))

    @equation(m, of_kind(base.payments, "resource"), doc="A sector's resources respond to their real rent")
    def resource_supply(m: Any, r: str, f: str, g: str) -> Any:
        elasticity = base.elasticities["resource_supply"][r, g]
        return m.factor_use[r, f, g] == component(1, m.cpi[r], m.rent[r, f, g], -elasticity)

    @equation(m, of_kind(base.endowments, "land", "resource"), doc="The index of the sectors' rents")
    def average_rent(m: Any, r: str, f: str) -> Any:
        rents = [(share, m.rent[key]) for share, key in shares(r, f)]
        return price_equation(m.factor_price[r, f], rents, -mobility(r, f) if base.kind[f] == "land" else 0)
