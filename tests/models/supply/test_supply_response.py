"""The fast path and the analytic response, on random regions with every kind of constraint."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_models.capri.region import Region, Slopes
from capri_models.capri.scenarios import Change, Scenario
from capri_models.capri.sets import ACTIVITIES, ANIMALS, FEEDS, GROUPS
from capri_models.capri.simulation.farms import GOODS, prepare
from capri_models.capri.solving.pivoting import pivot
from capri_models.capri.solving.solver import Solver
from capri_models.capri.supply.calibration import Floors, calibrate, simulated_elasticities
from capri_models.capri.young_animals.coefficients import read_coefficients

seeds = st.integers(0, 2**32 - 1)
YOUNG = read_coefficients()


def calibrated(random):
    size = len(ACTIVITIES)
    region = Region(
        code="NO01",
        activities=ACTIVITIES,
        levels=10 ** random.uniform(0, 2, size),
        yields=random.uniform(3, 10, size),
        prices=random.uniform(100, 300, size),
        premiums=random.uniform(0, 300, size),
        costs=random.uniform(0, 1500, size),
        elasticities=random.uniform(0.3, 1.5, size) * np.isin(ACTIVITIES, GROUPS["CERE"]),
        feed_use=random.uniform(0, 0.5, (len(FEEDS), size)) * np.isin(ACTIVITIES, ANIMALS),
        enteric_methane=random.uniform(0, 100, size) * np.isin(ACTIVITIES, ANIMALS),
    )
    own = random.uniform(300, 3000, size) / region.levels
    return calibrate(region, Slopes(own=own, cross=np.full((5, 5), 0.2)), Floors())


def shocked(seed):
    random = np.random.default_rng(seed)
    changes = (Change("yield", "", GROUPS["FODD"], -10), Change("quota", "", ("SUGB",), -20))
    scenario = Scenario(changes=changes, set_aside=0.15, carbon_price=60, abatement=True)
    farms = prepare(calibrated(random), YOUNG, scenario, Scenario())
    return farms, random.uniform(-0.5, 0.5, len(GOODS)), random


@given(seeds)
@settings(max_examples=8)
def test_pivoting_finds_the_optimum_of_the_pyomo_equations(seed):
    farms, prices, _ = shocked(seed)
    start = farms.first_guess(np.zeros(len(ACTIVITIES)))
    assert list(farms.model.limits) == ["ARAB", "GRAS", "SETA", "FODD", "Q_MILK", "Q_SUGB"]
    fast, stated = (
        farms.supply(prices, start, Solver()).solution,
        farms.solve(prices, start.values, Solver("Pyomo")),
    )
    np.testing.assert_allclose(fast.values, stated.values, rtol=0, atol=1e-6)
    np.testing.assert_allclose(fast.duals, stated.duals, rtol=0, atol=1e-5)


@given(seeds)
@settings(max_examples=20)
def test_the_analytic_response_matches_finite_differences(seed):
    farms, prices, random = shocked(seed)
    supply = farms.supply(prices, farms.first_guess(np.zeros(len(ACTIVITIES))), Solver())
    step = 1e-6 * random.normal(size=len(GOODS))
    up, down = (farms.solve(prices + s, supply.solution.values, Solver()).values for s in (step, -step))
    np.testing.assert_allclose(supply.slopes @ step, farms.outputs @ (up - down) / 2, rtol=1e-4, atol=1e-8)


@given(seeds)
@settings(max_examples=10)
def test_a_solved_price_change_shows_the_reported_elasticity(seed):
    model = calibrated(np.random.default_rng(seed))
    dearer = replace(
        model, region=Scenario(changes=(Change("price", "", ("SWHE",), 0.1),)).apply(model.region)
    )
    wheat = Solver("PIQP").solve(dearer.programme(), model.region.levels).values[0]
    elasticity = 1000 * (wheat / model.region.levels[0] - 1)
    assert elasticity == pytest.approx(simulated_elasticities(model)[0], rel=1e-4)
    assert elasticity == pytest.approx(model.region.elasticities[0], rel=1e-3)


def test_pivoting_gives_up_where_there_is_no_optimum():
    farms, _, _ = shocked(0)
    impossible = replace(farms.programme, limits=-np.ones(6))
    assert pivot(impossible, farms.first_guess(np.zeros(len(ACTIVITIES)))) is None
