"""Emissions from the use of fuels, and their price under a tax or a cap."""

from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.nests import complementary, signed_equation


def add(m: Any, base: Economy) -> None:
    sectors, final_users = base.sector_emissions.grouped(0), base.final_emissions.grouped(0)

    @equation(m, m.emissions.index_set(), doc="Each use of a fuel emits in proportion to its volume")
    def total_emissions(m: Any, r: str) -> Any:
        by_sectors = sum(base.sector_emissions[key] * m.intermediate[key] for key in sectors[r])
        final = sum(base.final_emissions[key] * m.final_demand[key] for key in final_users[r])
        return base.emissions[r] * m.emissions[r] == by_sectors + final

    @equation(m, base.regions, doc="Emitters pay the tax, and the permits of each cap that covers them")
    def carbon_pricing(m: Any, r: str) -> Any:
        permits = sum(m.permit_price[cap] for cap, regions in m.capped_regions.items() if r in regions)
        return signed_equation(m.carbon_price[r], m.carbon_tax[r] / base.carbon_unit + permits)

    @equation(m, m.cap.index_set(), doc="Emissions keep within the cap, and permits are free unless it binds")
    def emissions_cap(m: Any, cap: str) -> Any:
        emitters = [r for r in m.capped_regions[cap] if r in base.emissions]
        total = sum(base.emissions[r] for r in emitters)
        room = m.cap[cap] - sum(base.emissions[r] / total * m.emissions[r] for r in emitters)
        return complementary(m.permit_price[cap], m.cap_in_force[cap] * room + 1 - m.cap_in_force[cap])
