from collections import defaultdict

import numpy as np
import pytest

from capri_models.capri.allocation.methods import METHODS
from capri_models.capri.allocation.problem import Allocation
from capri_models.capri.data.activity_factors import DEFAULT_FACTORS
from capri_models.capri.gdx.database import read_database
from capri_models.capri.sets import CROPS, FEEDS, FODDER_CROPS
from capri_workbench.task import InputError


def random_allocation(seed):
    """Needs so far from the prior that some quantities end at zero."""
    random = np.random.default_rng(seed)
    prior = random.uniform(0.1, 5, (4, 6)) * (random.random((4, 6)) < 0.8)
    contents = random.uniform(0.1, 2, (2, 4))
    needs = contents @ prior * random.uniform(0.1, 3, (2, 6))
    names = {"sources": "abcd", "users": "uvwxyz", "need_names": "EP"}
    return Allocation(prior=prior, contents=contents, needs=needs, weight=25.0, **names)


def solved(allocation, solver="HiGHS", start=0.0):
    start = start + np.zeros(len(allocation.row_names))
    return allocation.quantities(METHODS[solver](allocation, start).values)


@pytest.mark.parametrize("solver", METHODS)
def test_two_equal_users_share_a_source_as_worked_out_by_hand(solver):
    """Minimising d² + (d/2 - 1/2)² / 2 + (2d - 1)² / 2 for the shift d gives 9/25."""
    names = {"sources": "a", "users": "uv", "need_names": "E"}
    needs = np.array([[2.0, 0.5]])
    allocation = Allocation(prior=np.ones((1, 2)), contents=np.ones((1, 1)), needs=needs, weight=1.0, **names)
    assert solved(allocation, solver)[0] == pytest.approx([1.36, 0.64], abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_the_fast_method_agrees_with_piqp_and_the_pyomo_equations(seed):
    allocation = random_allocation(seed)
    for solver in ("PIQP", "Pyomo"):
        assert solved(allocation, solver) == pytest.approx(solved(allocation), abs=1e-6)


def test_any_start_leads_to_a_point_that_meets_the_optimality_conditions():
    at_zero = 0
    for seed in range(100):
        allocation = random_allocation(seed)
        prior, contents, needs = allocation.prior, allocation.contents, allocation.needs
        start = np.random.default_rng(seed).normal(0, 5, len(allocation.row_names))
        x = solved(allocation, start=start)
        assert x.sum(axis=1) == pytest.approx(prior.sum(axis=1), abs=1e-10)
        with np.errstate(invalid="ignore", divide="ignore"):
            gaps = np.nan_to_num((contents @ x / needs - 1) / needs)
            slopes = x / prior - 1 + allocation.weight * prior.sum(axis=0) * (contents.T @ gaps)
        # Each source goes only to the users for whom more of it costs least.
        for slope, used, possible in zip(slopes, x > 1e-9, prior > 0, strict=True):
            assert slope[used] == pytest.approx(slope[possible].min(initial=np.inf), abs=1e-6)
            at_zero += (possible & ~used).sum()
    assert at_zero > 20


def assert_balances_close(outcome):
    regions = read_database(outcome.files["database"], "2017").regions
    feed = defaultdict(float, outcome.records("feed", "p_feedBalance"))
    nutrients = defaultdict(float, outcome.records("fertiliser", "p_nutrientBalance"))
    for region in regions:
        code, levels = region.code, region.levels
        assert min(region.feed_use.min(), region.mineral_nitrogen.min(), region.manure_nitrogen.min()) >= 0
        for name, fed in zip(FEEDS, region.feed_use @ levels, strict=True):
            assert abs(feed[code, name, "SUPPLY"] - feed[code, name, "LOSSES"] - fed) < 1e-8
        for name, harvest in zip(
            FODDER_CROPS, region.membership(FODDER_CROPS) @ (levels * region.yields), strict=True
        ):
            assert region.feed(name) @ levels < harvest + 1e-8
        assert abs(region.mineral_nitrogen @ levels / 1000 - nutrients[code, "N", "MINFER"]) < 1e-8
        assert abs((region.manure_nitrogen - 0.8 * region.excreted_nitrogen) @ levels / 1000) < 1e-8
        for name in ("N", "P2O5", "K2O"):
            bought, excreted, lost, used = (
                nutrients[code, name, p] for p in ("MINFER", "EXCRET", "LOSSES", "USE")
            )
            assert used > 0
            assert abs(bought + excreted - lost - used) < 1e-8
    return regions


def test_balances_close_at_the_totals_in_the_data(bench, set_cell):
    set_cell("capreg_feed_use.csv", "NO_SYN01,GROF,FCER", "value", "333")
    set_cell("capreg_feed_use.csv", "NO_SYN01,GROF,FGRA", "value", "1e6")
    set_cell("capreg_nutrient_coefs.csv", "NO_SYN01,NETF,N", "value", "44")
    set_cell("capreg_manure_nutrients.csv", "NO_SYN01,PIGF,N", "value", "-5")
    set_cell("supply_elasticities_regional.csv", "NO_SYN01", "SWHE", "0.7")
    outcome = bench.database()
    region = assert_balances_close(outcome)[0]
    assert region.feed("FCER") @ region.levels == pytest.approx(333)
    assert region.mineral_nitrogen @ region.levels == pytest.approx(44_000)
    elasticities = dict(zip(region.activities, region.elasticities, strict=True))
    assert (elasticities["SWHE"], elasticities["PIGF"]) == (0.7, 0)
    repairs = outcome.files["repairs"].read_text()
    assert "NO_SYN01,FGRA,feed,1000000.0," in repairs
    assert "NO_SYN01,PIGF,manure,-5.0," in repairs


def test_cold_warm_and_random_starts_agree_and_equal_inputs_give_equal_bytes(bench):
    symbols = {"database": "DATA2", "feed": "p_feed", "fertiliser": "p_priFertDist"}

    def run(**typed):
        outcome = bench.database(**typed)
        records = [outcome.records(file, symbol) for file, symbol in symbols.items()]
        return records, [outcome.files[file].read_bytes() for file in symbols]

    cold, cold_bytes = run(override_restart_out="unused")
    assert run()[1] == cold_bytes
    for typed in ({}, {"random_restart": "true"}, {"solver": "PIQP"}):
        for first, second in zip(cold, run(**typed)[0], strict=True):
            keys = first.keys() | second.keys()
            assert max(abs(first.get(key, 0) - second.get(key, 0)) for key in keys) < 1e-6


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (("capreg_feed_use.csv", "NO_SYN01", "activity", "YAKS"), 'feed_use.csv:2: "YAKS" is unknown'),
        (("capreg_feed_use.csv", "NO_SYN01", "item", "HAY"), 'feed_use.csv:2: "HAY" is unknown'),
        (("capreg_feed_use.csv", "NO_SYN01", "item", "FMAI"), "feed_use.csv:3: .* second, different"),
        (("capreg_feed_use.csv", "NO_SYN01", "value", "nan"), 'feed_use.csv:2: "nan" in column "value"'),
        (("capreg_nutrient_coefs.csv", "region", "nutrient", "x"), "csv:1: the header lacks nutrient"),
        (("crop_nutrient_export.csv", "SWHE", "N_kg_t", "-1"), "export.csv:2: N_kg_t of SWHE is -1"),
    ],
)
def test_a_fault_in_the_feed_or_nutrient_data_names_its_place(bench, set_cell, cell, message):
    set_cell(*cell)
    with pytest.raises(InputError, match=message):
        bench.database()


def test_a_users_factors_replace_the_defaults(bench, set_cell):
    path = bench.dat / "2017/environment/activity_factors.csv"
    path.write_text(DEFAULT_FACTORS.read_text() + "sows,3,3,0,0,0,0\n")
    assert bench.database().records("database", "DATA2")["NO_SYN01", "SOWS", "CH4E", "2017"] == 3


def test_the_real_data_keeps_its_totals_and_closes_its_balances(bench, shared):
    bench.dat = shared("capri-2017")
    countries = {line[:2] for line in (bench.dat / "sources/capreg/capreg_herds.csv").read_text().split()[1:]}
    totals = defaultdict(float)
    for country in sorted(countries):
        outcome = bench.database(countries=country)
        assert outcome.infeasible == []
        for region in assert_balances_close(outcome):
            totals["regions"] += 1
            for activity, level, output in zip(region.activities, region.levels, region.yields, strict=True):
                for key in (activity, (country, activity)):
                    totals[key] += level
                totals[activity, "output"] += level * output
    assert totals["regions"] == 192
    published = {
        ("DE", "SWHE"): 2918.720,
        ("FR", "SWHE"): 5026.859,
        "SWHE": 18239.375,
        ("SWHE", "output"): 105990.203,
        "CAMR": 6814.305,
        "CAFR": 8610.904,
        "SOWS": 10144.055,
        "PIGF": 216285.004,
    }
    assert {key: totals[key] for key in published} == pytest.approx(published, abs=1e-3)
    assert totals["DCOL"] + totals["DCOH"] == pytest.approx(16582.289, abs=1e-3)
    assert totals["DE", "DCOL"] + totals["DE", "DCOH"] == pytest.approx(4024.513, abs=1e-3)
    assert sum(totals[crop] for crop in CROPS) == pytest.approx(136985.479, rel=1e-5)
