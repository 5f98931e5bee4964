from dataclasses import replace

import numpy as np
import pytest

from capri_models.capri.market import Coupled, Market, NotConverged, read_market
from capri_models.capri.market.equations import violations
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.scenarios import Change, Scenario, TradeChange
from capri_workbench.task import InputError

SHOCK = Scenario(
    changes=(Change("yield", "", ("SWHE", "CORN"), -15), Change("price", "", ("PIGF",), 10)),
    tariffs=(TradeChange("EU", "", PRODUCTS, -20), TradeChange("CHN", "USA", ("SOYA",), level=40)),
    tariff_quotas=(TradeChange("EU", "", PRODUCTS, 10),),
)
REGIONS = Coupled(
    base={"WHEA": 50_000, "MILK": 1e9},
    production={"WHEA": 0.9, "MILK": 1.05},
    prices={"WHEA": 1.1},
    elasticities={("WHEA", "WHEA"): 0.8, ("WHEA", "BARL"): -0.2, ("MILK", "MILK"): 0.5},
)


def cells(result):
    return {(bloc, position, item): value for (bloc, _, position, item, _), value in result.records().items()}


def without_trade(market):
    base = market.base
    return Market(replace(base, flows=base.flows * (1 - base.abroad), quota_shares=0 * base.quota_shares))


def assert_balanced(result, blocs):
    found = cells(result)
    signs = {"GROF": 1, "IMPT": 1, "EXPT": -1, "HCOM": -1, "FEDM": -1, "PROC": -1}
    for product in PRODUCTS:
        for bloc in blocs:
            assert abs(sum(sign * found.get((bloc, at, product), 0) for at, sign in signs.items())) < 1e-8
        assert abs(found.get(("WORLD", "IMPT", product), 0) - found.get(("WORLD", "EXPT", product), 0)) < 1e-8


def test_no_change_returns_the_baseline_from_a_random_start(market):
    result = market.solve(Scenario(), market.disturbed({}, np.random.default_rng(1)))
    np.testing.assert_allclose(result.point.flows, market.base.flows, rtol=1e-9)
    assert result.welfare() == 0


def test_the_solution_meets_the_pyomo_equations_and_a_wrong_one_does_not(market):
    result = market.solve(SHOCK, coupled=REGIONS)
    assert max(violations(result).values()) < 1e-10
    assert_balanced(result, market.blocs)
    assert max(violations(replace(result, point=result.system.at(result.state * 1.01))).values()) > 1e-4


def test_the_jacobian_matches_finite_differences(market):
    state = market.solve(SHOCK, coupled=REGIONS).state
    system = market.system(SHOCK, [REGIONS])
    moves = 1e-6 * np.eye(len(state))
    differences = [(system.residuals(state + move) - system.residuals(state - move)) / 2e-6 for move in moves]
    np.testing.assert_allclose(system.jacobian(state), np.transpose(differences), atol=1e-7)


def test_starts_and_methods_agree_on_random_scenarios(market):
    random = np.random.default_rng(3)
    warm = None
    for _ in range(12):
        scenario = Scenario(
            changes=(Change("yield", "", ("SWHE", "DWHE", "PIGF"), random.uniform(-50, 50)),),
            tariffs=tuple(TradeChange("", "", (p,), random.choice([-100, -50, 0, 200])) for p in PRODUCTS),
            tariff_quotas=(TradeChange("EU", "", PRODUCTS, random.choice([-100, -5, 5, 300])),),
        )
        cold, warm = market.solve(scenario), market.solve(scenario, warm)
        disturbed = market.solve(scenario, market.disturbed({}, random))
        for other in (warm, disturbed, market.solve(scenario, solver="PIQP")):
            assert other.records() == pytest.approx(cold.records(), rel=1e-6)


def test_a_closed_market_has_the_price_worked_out_by_hand(market):
    closed = without_trade(market)
    base, at = closed.base, (0, PRODUCTS.index("TOMA"))
    price = closed.solve(Scenario(changes=(Change("yield", "", ("TOMA",), -10),))).price_indices()["TOMA"]
    supply = 0.9 * (0.9 * price) ** base.supply_elasticities[at]
    assert supply == pytest.approx(0.75 * price ** base.food_elasticities[at] + 0.25 * price**-0.3)


def test_world_welfare_is_harbergers_triangle(market):
    result = market.solve(Scenario(tariffs=(TradeChange("EU", "", ("TOMA",), -2),)))
    base, point = market.base, result.point
    wedges = (base.applied_tariffs + point.tariffs) / 2 * base.prices.T[:, :, None]
    triangle = (wedges * (point.flows - base.flows)).sum()
    assert cells(result)["WORLD", "WELF", "TOTAL"] == pytest.approx(triangle, rel=2e-3)


def test_a_tariff_cut_helps_buyers_and_hurts_farmers(market):
    before = cells(market.solve(Scenario()))
    after = cells(market.solve(Scenario(tariffs=(TradeChange("EU", "", ("BEEF",), -80),))))
    assert after["EU", "IMPT", "BEEF"] > before["EU", "IMPT", "BEEF"]
    assert after["EU", "PPRI", "BEEF"] < before["EU", "PPRI", "BEEF"]
    assert after["BRA", "PPRI", "BEEF"] > before["BRA", "PPRI", "BEEF"]
    assert after["EU", "CSSP", "BEEF"] > 0 > after["EU", "PSSP", "BEEF"]


def test_a_quota_is_overfilled_binding_or_slack(market):
    def pork(per_cent):
        found = cells(market.solve(Scenario(tariff_quotas=(TradeChange("EU", "", ("PORK",), per_cent),))))
        return [found.get(("EU", position, "PORK"), 0) for position in ("IMPT", "TRQ", "QRNT")]

    overfilled, binding, slack = pork(-90), pork(2), pork(500)
    assert overfilled[0] > overfilled[1] and overfilled[2] > 0
    assert binding[0] == pytest.approx(binding[1]) and binding[2] > 0
    assert slack[0] < slack[1] and slack[2] == 0


def test_less_regional_supply_raises_the_price_by_the_regions_weight(market):
    def price(base):
        response = Coupled(base={"WHEA": base}, production={"WHEA": 0.9}, prices={}, elasticities={})
        return market.solve(Scenario(), coupled=response).price_indices()["WHEA"]

    assert 1 == price(0) < price(10_000) < price(80_000)


def test_a_failure_names_the_market(market):
    # Without trade, and with neither supply nor demand reacting, no price makes up for lost eggs.
    others = np.array(PRODUCTS) != "EGGS"
    base = without_trade(market).base
    rigid = {name: getattr(base, name) * others for name in ("supply_elasticities", "food_elasticities")}
    with pytest.raises(NotConverged, match="the market EGGS in EU does not clear"):
        Market(replace(base, **rigid)).solve(Scenario(changes=(Change("yield", "", ("HENS",), -10),)))


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (Scenario(tariffs=(TradeChange("UK", "", PRODUCTS, 1),)), "BREXIT"),
        (Scenario(tariff_quotas=(TradeChange("EU", "", ("TOMA",), 1),)), "no such tariff quota"),
    ],
)
def test_a_policy_that_the_baseline_lacks_is_refused(market, scenario, message):
    with pytest.raises(InputError, match=message):
        market.solve(scenario)


def test_real_data(bench, world, shared):
    bench.dat = shared("capri-2017")
    fao, _, calibration = world(eu_composition="BREXIT", simulation_years="2050")
    # The data's README gives 101,545 as CAPRI's own figure. Balancing moves it a little.
    assert fao.records("trade", "p_faoTradeFlows")["EU", "EU", "WHEA", "2017"] == pytest.approx(
        101_545, rel=0.05
    )
    market = read_market(calibration.files["market"])
    result = market.solve(SHOCK, coupled=REGIONS)
    assert_balanced(result, market.blocs)
    assert max(violations(result).values()) < 1e-10
    disturbed = market.solve(SHOCK, market.disturbed({}, np.random.default_rng(2)), REGIONS)
    assert disturbed.records() == pytest.approx(result.records(), rel=1e-6)
