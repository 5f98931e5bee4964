import json

import numpy as np
import pytest

from capri_models.capri import environment
from capri_models.capri.data.activity_factors import DEFAULT_FACTORS, read_factors
from capri_models.capri.environment import ipcc
from capri_models.capri.environment.emissions import gas_coefficients
from capri_models.capri.environment.products import ProductEmissions
from capri_models.capri.environment.trends import TrendEstimation
from capri_models.capri.gdx.database import read_database
from capri_models.capri.region import Region
from capri_models.capri.sets import ACTIVITIES, FEEDS
from capri_models.capri.solving.backends import BACKENDS
from capri_models.capri.solving.solver import Solver


def region_of(*activities, **arrays):
    ones = dict.fromkeys(("levels", "yields", "prices", "premiums", "costs"), [1] * len(activities))
    arrays = {name: np.array(values, dtype=float) for name, values in (ones | arrays).items()}
    return Region(code="DE11", activities=activities, **arrays)


@pytest.fixture
def examples(shared):
    return json.loads(shared("published/ipcc_tier1.json").read_text())


@pytest.mark.parametrize(
    ("example", "region", "direct"),
    [
        ("mineral", region_of("SWHE", mineral_nitrogen=[1000]), "N2OSYN"),
        ("applied_manure", region_of("PIGF", excreted_nitrogen=[1000]), "N2OAPP"),
    ],
)
def test_soil_emissions_match_the_ipcc_examples(examples, example, region, direct):
    expected = examples["recomputed"][f"kg_n2o_from_1000_kg_{example}_n_2006"]
    gases = gas_coefficients(region)
    found = {"direct": gases[direct][0], "volatilised": gases["N2OAMM"][0], "leached": gases["N2OLEA"][0]}
    assert found | {"total": sum(found.values())} == pytest.approx(expected, abs=1e-6)


def test_the_factors_are_the_published_ones(examples):
    published = examples["published"]["2006"]
    enteric, soil = published["enteric_kg_ch4_per_head_year"], published["soil"]
    for country, zone in (("DE", "western_europe"), ("PL", "eastern_europe")):
        factors = read_factors(DEFAULT_FACTORS, country)
        assert {"dairy_cattle": factors["DCOH"].enteric, "other_cattle": factors["SCOW"].enteric} == enteric[
            zone
        ]
        assert factors["SHGM"].enteric == enteric["developed_countries"]["sheep"]
        assert factors["SOWS"].enteric == enteric["developed_countries"]["swine"]
    region = region_of(
        "PARI",
        "SCOW",
        "SHGM",
        mineral_nitrogen=[1, 0, 0],
        excreted_nitrogen=[0, 1, 1],
        grazed_shares=[0, 1, 1],
    )
    gases = gas_coefficients(region)
    names = ("EF1_flooded_rice", "EF3_grazing_cattle_pigs_poultry", "EF3_grazing_sheep_other")
    assert (gases["N2OSYN"] + gases["N2OGRA"]) / ipcc.N2O_PER_N == pytest.approx(
        [soil[name] for name in names]
    )


def test_german_dairy_cows_emit_what_the_example_says(bench, shared, examples):
    bench.dat = shared("capri-2017")
    regions = read_database(bench.database(countries="DE").files["database"], "2017").regions
    methane = sum(
        region.membership({"cows": ("DCOL", "DCOH")})[0] * gas_coefficients(region)["CH4ENT"] @ region.levels
        for region in regions
    )
    expected = examples["recomputed"]["kt_ch4_from_4024513_western_dairy_cows"]["2006"]
    assert methane / 1000 == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("price", [10, 130, 500])
def test_the_carbon_cost_rises_by_what_is_still_emitted(bench, price):
    """The envelope theorem, which holds only if farmers abate the amount that costs them least."""
    region = read_database(bench.database().files["database"], "2017").regions[0]
    cost, abated = environment.carbon_cost(region, price, abatement=True)
    lower, higher = (environment.carbon_cost(region, price + step, True).cost for step in (-0.5, 0.5))
    totals = environment.indicators(region, region.levels, abated)
    assert (higher - lower) @ region.levels == pytest.approx(totals["GHG", "TOTAL"])
    unabated = environment.carbon_cost(region, price, abatement=False)
    assert not unabated.abated.any()
    assert price * totals["GHG", "TOTAL"] < cost @ region.levels < unabated.cost @ region.levels
    assert min(totals["GHG", source] for source in environment.SOURCES) >= 0


def test_indicators_of_a_small_region():
    region = region_of(
        *("SWHE", "FALL", "DCOL"),
        levels=[10, 10, 5],
        yields=[5, 0, 7],
        heads=[0, 0, 1],
        mineral_nitrogen=[150, 0, 0],
        excreted_nitrogen=[0, 0, 100],
        nitrogen_contents=[20, 0, 0],
    )
    rates = environment.ratios(environment.indicators(region, region.levels))
    assert rates["NITROGEN", "PER_HA"] == pytest.approx((1500 + 500 + 240 - 1000) / 20)
    assert rates["LANDUSE", "SHANNON"] == pytest.approx(np.log(2))
    assert (rates["LANDUSE", "IDLE_SHARE"], rates["LANDUSE", "LU_PER_HA"]) == (0.5, 0.25)
    assert environment.ratios(environment.indicators(region, 0 * region.levels)) == {}


def test_the_life_cycle_version_charges_animals_for_their_feed():
    feed_use = [[0, 2 * (feed == "FCER")] for feed in FEEDS]
    region = region_of("SWHE", "PIGF", yields=[5, 0.1], mineral_nitrogen=[100, 0], feed_use=feed_use)
    versions = ProductEmissions([region]).intensities([region])
    standard, life_cycle = (dict(zip(ACTIVITIES, versions[name], strict=True)) for name in ("std", "lca"))
    assert (standard["SWHE"], standard["PIGF"]) == pytest.approx((2.082142857 * 0.265 / 5, 0))
    assert life_cycle["SWHE"] == pytest.approx(standard["SWHE"] + 0.4 / 5)
    assert life_cycle["PIGF"] == pytest.approx(20 * life_cycle["SWHE"])


@pytest.mark.parametrize("solver", BACKENDS)
def test_trends_recover_known_rates_despite_gaps_and_keep_their_bound(solver):
    years = np.arange(1990.0, 2018)
    intensities = np.zeros((len(years), len(ACTIVITIES)))
    intensities[:, :3] = [0.2, 3, 7] * np.exp(np.outer(years - 2017, [-0.01, 0.2, 0]))
    intensities[5:9, 0] = intensities[:-1, 2] = 0
    estimation = TrendEstimation(years, intensities)
    terms = Solver(solver).solve(estimation.programme(), np.zeros(6)).values
    levels, rates = estimation.coefficients(terms, 2017)
    assert rates == pytest.approx([-0.01, 0.05, 0], abs=1e-4)
    assert levels[[0, 2]] == pytest.approx([0.2, 7], rel=1e-3)
