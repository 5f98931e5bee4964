"""Two levels of Armington demand and of CET supply, joined by margins and tariffs."""

from typing import Any

from capri_models.cge.calibration import Economy
from capri_models.cge.database import REST_OF_WORLD
from capri_models.cge.equations.declaring import equation
from capri_models.cge.equations.nests import component, price_equation

Route = tuple[str, str, str]


def cif_price(m: Any, base: Economy, route: Route) -> Any:
    if not (margin := base.margins[route] / base.cif[route]):
        return m.trade_price[route]
    return (1 - margin) * m.trade_price[route] + margin * m.transport_price


def margin_sales(m: Any, r: str, g: str) -> Any:
    return component(m.transport, m.transport_price, m.home_price[r, g], 1)


def add(m: Any, base: Economy) -> None:
    _add_imports(m, base)
    _add_exports(m, base)
    if base.margins:
        _add_transport(m, base)

    @equation(m, m.home_price.index_set(), doc="Supply at home meets domestic demand and that of transport")
    def home_market(m: Any, r: str, g: str) -> Any:
        price, demand = m.home_price[r, g], 0
        if sales := base.domestic_sales[r, g]:
            armington = base.elasticities["armington"][r, g]
            demand += sales * component(m.absorption[r, g], m.market_price[r, g], price, armington)
        if sales := base.margin_supply[r, g]:
            demand += sales * margin_sales(m, r, g)
        supply = component(
            m.output[r, g], m.producer_price[r, g], price, -base.elasticities["transformation"][r, g]
        )
        return base.home_sales[r, g] * supply == demand

    @equation(m, [key for key in base.trade if REST_OF_WORLD in key[:2]], doc="Prices outside are given")
    def outside_price(m: Any, o: str, d: str, g: str) -> Any:
        return m.trade_price[o, d, g] == m.world_price


def _two_parts(key: tuple[str, str], *parts: tuple[Any, Any]) -> list[tuple[float, Any]]:
    """Shares and prices of those markets that exist, from their base values and price variables."""
    total = sum(values[key] for values, _ in parts)
    return [(values[key] / total, price[key]) for values, price in parts if key in values]


def _add_imports(m: Any, base: Economy) -> None:
    armington, origins = base.elasticities["armington"], base.elasticities["origins"]
    routes = base.trade.grouped(1, 2)

    def landed_price(route: Route) -> Any:
        return cif_price(m, base, route) * (1 + m.tariff[route]) / (1 + base.tariffs[route] / base.cif[route])

    @equation(m, m.absorption.index_set(), doc="The cost of the blend of domestic goods and imports")
    def armington_cost(m: Any, r: str, g: str) -> Any:
        parts = _two_parts((r, g), (base.domestic_sales, m.home_price), (base.imports, m.import_price))
        return price_equation(m.market_price[r, g], parts, armington[r, g])

    @equation(m, m.imports.index_set(), doc="Demand for imports")
    def import_demand(m: Any, r: str, g: str) -> Any:
        wanted = component(m.absorption[r, g], m.market_price[r, g], m.import_price[r, g], armington[r, g])
        return m.imports[r, g] == wanted

    @equation(m, m.imports.index_set(), doc="The cost of the blend of origins")
    def import_cost(m: Any, r: str, g: str) -> Any:
        parts = [
            ((base.cif[k] + base.tariffs[k]) / base.imports[r, g], landed_price(k)) for k in routes[r, g]
        ]
        return price_equation(m.import_price[r, g], parts, origins[r, g])

    @equation(m, m.tariff.index_set(), doc="Demand for one origin's good")
    def bilateral_demand(m: Any, o: str, d: str, g: str) -> Any:
        wanted = component(m.imports[d, g], m.import_price[d, g], landed_price((o, d, g)), origins[d, g])
        return m.trade[o, d, g] == wanted


def _add_exports(m: Any, base: Economy) -> None:
    transformation, destinations = base.elasticities["transformation"], base.elasticities["destinations"]
    routes = base.trade.grouped(0, 2)

    @equation(m, m.output.index_set(), doc="The revenue from a unit of output, sold at home and abroad")
    def output_revenue(m: Any, r: str, g: str) -> Any:
        parts = _two_parts((r, g), (base.home_sales, m.home_price), (base.exports, m.export_price))
        return price_equation(m.producer_price[r, g], parts, -transformation[r, g])

    @equation(m, m.exports.index_set(), doc="Supply of exports")
    def export_supply(m: Any, r: str, g: str) -> Any:
        offered = component(
            m.output[r, g], m.producer_price[r, g], m.export_price[r, g], -transformation[r, g]
        )
        return m.exports[r, g] == offered

    @equation(m, m.exports.index_set(), doc="The revenue from a unit of exports")
    def export_revenue(m: Any, r: str, g: str) -> Any:
        parts = [(base.trade[route] / base.exports[r, g], m.trade_price[route]) for route in routes[r, g]]
        return price_equation(m.export_price[r, g], parts, -destinations[r, g])

    @equation(m, [key for key in base.trade if key[0] != REST_OF_WORLD], doc="Supply to one destination")
    def bilateral_supply(m: Any, o: str, d: str, g: str) -> Any:
        offered = component(
            m.exports[o, g], m.export_price[o, g], m.trade_price[o, d, g], -destinations[o, g]
        )
        return m.trade[o, d, g] == offered


def _add_transport(m: Any, base: Economy) -> None:
    @equation(m, doc="Each route needs transport in proportion to its trade")
    def transport_demand(m: Any) -> Any:
        needed = sum(value * m.trade[route] for route, value in base.margins.items())
        return sum(base.margins.values()) * m.transport == needed

    @equation(m, doc="One world pool buys transport from the regions in fixed value shares")
    def transport_cost(m: Any) -> Any:
        total = sum(base.margin_supply.values())
        parts = [(value / total, m.home_price[key]) for key, value in base.margin_supply.items()]
        return price_equation(m.transport_price, parts, 1)
