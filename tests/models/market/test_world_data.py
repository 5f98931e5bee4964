import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import kl_div

from capri_models.capri.market import read_market
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.world.balancing import WEIGHT, Balancing
from capri_models.capri.world.cleaning import clean_flows
from capri_models.capri.world.sources import read_balances, read_trade
from capri_models.capri.world.synthetic import write_synthetic_world
from capri_workbench.results import list_symbols, read_cube
from capri_workbench.task import InputError


def test_balancing_finds_the_minimum_that_a_general_optimiser_finds():
    random = np.random.default_rng(4)
    prior, (production, use) = random.uniform(1, 3, (1, 3, 3)), random.uniform(4, 9, (2, 3, 1))

    def distance(logs):
        flows = np.exp(logs).reshape(3, 3)
        totals = kl_div(flows.sum(axis=1), production[:, 0]) + kl_div(flows.sum(axis=0), use[:, 0])
        return kl_div(flows, prior[0]).sum() + WEIGHT * totals.sum()

    best = np.exp(minimize(distance, np.zeros(9), tol=1e-10).x)
    problem = Balancing(prior, production, use)
    for method in (problem.by_scaling, problem.by_newton):
        np.testing.assert_allclose(problem.flows(method(np.zeros((1, 6)), 1e-12)).ravel(), best, rtol=1e-5)


def test_the_eu_is_halved_once_and_only_as_a_buyer(shared):
    blocs, reported = read_trade(shared("capri-2017/shared/trade_flows_2017.csv"))
    _, use = read_balances(shared("capri-2017/2017/market/fao_market_baseline.json"), blocs)
    flows = clean_flows(reported, blocs, use, [])
    assert flows[0, 0, 0] == pytest.approx(101_545, abs=0.5)
    assert flows[0, 0].sum() == pytest.approx(138_672.5, rel=0.025)  # FAO's wheat production
    np.testing.assert_allclose(clean_flows(flows, blocs, use, []), flows, atol=1e-3)


def test_brexit_splits_the_eu_and_leaves_the_world_as_it_is(world):
    joined, split = (
        world(eu_composition=mode)[1].records("database", "p_dataMarket") for mode in ("EU28", "BREXIT")
    )
    for product in PRODUCTS:
        for position in ("GROF", "DOMM"):
            at = position, product, "2017"
            assert joined["EU", *at] == pytest.approx(split["EU", *at] + split.get(("UK", *at), 0))
            assert joined["ROW", *at] == pytest.approx(split["ROW", *at])
    assert not any(key[0] == "UK" for key in joined)
    assert split["UK", "GROF", "WHEA", "2017"] == pytest.approx(
        0.11 * split["EU", "GROF", "WHEA", "2017"], rel=0.1
    )


def test_starts_and_solvers_agree_and_equal_runs_are_identical(world, bench):
    def results(**settings):
        outcomes = world(simulation_years="2017,2030", **settings)
        assert all(any("Synthetic" in note for note in outcome.notes) for outcome in outcomes)
        paths = sorted((bench.folder / "results").rglob("*.gdx"))
        cubes = [(path.name, read_cube(path, s.name)) for path in paths for s in list_symbols(path)]
        assert all(cube.description.startswith("SYNTHETIC") for _, cube in cubes)
        records = {(file, cube.name, *key): v for file, cube in cubes for key, v in cube.to_dict().items()}
        return records, [path.read_bytes() for path in paths]

    cold, cold_bytes = results()
    for start in (bench.folder / "restart").rglob("*.gdx"):
        start.unlink()
    assert results()[1] == cold_bytes
    for settings in (
        {},
        {"random_restart": "ON"},
        {"solver": "PIQP", "random_restart": "ON"},
        {"solver": "Pyomo"},
    ):
        assert results(**settings)[0] == pytest.approx(cold, rel=1e-8)


def test_own_assumptions_replace_the_defaults(world, assume):
    blocs = "".join(f"{bloc};1;0;1\n" for bloc in ("eu", "bra", "chn", "usa", "row"))
    assume("market_growth.csv", "Bloc;Population;Income;Production\n" + blocs)
    assume("market_tariffs.csv", "importer,exporter,product,rate\nall,USA,BEEF,77")
    assume("market_quotas.csv", "importer,product,size,rate\nEU,BEEF,0,0\nCHN,MAIZ,100,1")
    base = read_market(world()[-1].files["market"]).base
    outcome = world(simulation_years="2030")[-1]
    later = read_market(outcome.files["market"])
    assert "with your market_growth.csv" in outcome.notes[0]
    assert later.base.use.sum() / base.use.sum() == pytest.approx(1.01**13, rel=0.02)
    assert base.tariffs[PRODUCTS.index("BEEF"), base.blocs.index("USA"), 0] == 0.77
    assert ("CHN", "TRQ_MAIZ") in later.unknowns and ("EU", "TRQ_BEEF") not in later.unknowns


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("trade", "SWHE", "WHEAT", "header lacks SWHE"),
        ("trade", "BRA,CHN", "BRA,MARS", '"MARS" is no known importer'),
        ("trade", "BRA,CHN", "BRA,USA", "occurs twice"),
        ("balances", '"production"', '"output"', "production of EU27"),
        ("balances", "{", "[", "not valid JSON"),
        ("prices", "BEEF", "VEAL", "no row for BEEF"),
        ("armington", "-0.25", "0.25", 'column "eta" is out of range'),
    ],
)
def test_bad_data_is_named(world, bench, name, old, new, message):
    bench.dat = bench.folder / "dat"
    path = write_synthetic_world(bench.dat, "2017")[name]
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message) as caught:
        world()
    assert caught.value.file == str(path)
