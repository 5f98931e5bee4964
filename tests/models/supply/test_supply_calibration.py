import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from capri_models.capri.data.cleaning import SMALLEST_LEVEL
from capri_models.capri.region import Region, Slopes
from capri_models.capri.scenarios import Change, Scenario
from capri_models.capri.sets import ACTIVITIES, GRASS, GROUPS, LAND_USERS, PMP_GROUPS
from capri_models.capri.solving.backends import BACKENDS
from capri_models.capri.solving.solver import Solver
from capri_models.capri.supply.calibration import Floors, calibrate, land_rents

NO_FLOORS = Floors(rent_share=0, rent=0, inverse_elasticity=0, receipts=0)
seeds = st.integers(0, 2**32 - 1)
direct_solvers = st.sampled_from(["HiGHS", "PIQP"])


def random_model(seed):
    """Levels over seven powers of ten, half of the activities at a loss, some slopes unknown."""
    random = np.random.default_rng(seed)
    size = random.integers(1, len(ACTIVITIES))
    region = Region(
        code="DE11",
        activities=tuple(random.choice(ACTIVITIES, size, replace=False).tolist()),
        levels=10 ** random.uniform(-4, 3, size),
        yields=random.uniform(0, 10, size),
        prices=random.uniform(50, 300, size),
        premiums=random.uniform(0, 300, size),
        costs=random.uniform(0, 2000, size),
    )
    own = np.where(random.random(size) < 0.3, np.nan, random.uniform(100, 5000, size) / region.levels)
    loadings = random.normal(0, 3, (len(PMP_GROUPS), 2))
    return calibrate(region, Slopes(own=own, cross=loadings @ loadings.T), Floors())


def changed(model, *changes):
    return replace(model, region=Scenario(changes=changes).apply(model.region))


def solve(model, solver="HiGHS"):
    return Solver(solver).solve(model.programme(), np.zeros(len(model.constants)))


@pytest.mark.parametrize("solver", BACKENDS)
def test_the_two_crop_example_gives_the_recomputed_figures(shared, solver):
    """The inputs are remembered from Howitt (1995) and unverified, so these are not published figures."""
    example = json.loads(shared("published/howitt_1995_pmp.json").read_text())
    inputs, expected = example["inputs"], example["recomputed"]["cost_form"]
    region = Region(
        code="US",
        activities=("SWHE", "OATS"),
        levels=np.array(inputs["observed_acres"]),
        yields=np.array(inputs["yield_bu_per_acre"]),
        prices=np.array(inputs["price_usd_per_bu"]),
        premiums=np.zeros(2),
        costs=np.array(inputs["cost_usd_per_acre"]),
    )
    model = calibrate(region, Slopes(own=np.full(2, np.nan), cross=np.zeros((5, 5))), NO_FLOORS)
    assert region.costs + model.constants == pytest.approx(
        [expected["wheat_alpha"], region.costs[1]], abs=1e-6
    )
    assert model.slopes.own == pytest.approx([expected["wheat_gamma"], 0], abs=1e-6)
    for case, per_cent in (("base", 0), ("wheat_price_plus_10pct", 10)):
        scenario = changed(model, Change("price", "", ("SWHE",), per_cent))
        acres, (rent,) = solve(scenario, solver)
        profit = (scenario.region.margins - model.constants - model.slopes.own * acres / 2) @ acres
        assert acres == pytest.approx(expected[case]["acres"], abs=1e-6)
        assert (rent, profit) == pytest.approx(
            (expected[case]["land_dual"], expected[case]["profit"]), abs=1e-6
        )


@given(seeds)
@settings(max_examples=20)
def test_the_rent_without_floors_is_the_dual_of_howitts_first_stage(seed):
    random = np.random.default_rng(seed)
    levels, prices, none = random.uniform(1, 100, 8), random.uniform(100, 900, 8), np.zeros(8)
    region = Region(
        code="X",
        activities=GROUPS["CERE"],
        levels=levels,
        yields=none + 1,
        prices=prices,
        premiums=none,
        costs=none,
    )
    stage = linprog(-prices, np.ones((1, 8)), [levels.sum()], bounds=[(0, level + 0.01) for level in levels])
    assert land_rents(region, NO_FLOORS) == pytest.approx(-stage.ineqlin.marginals)


@given(seeds, direct_solvers)
def test_any_region_calibrates(seed, solver):
    model = random_model(seed)
    levels = solve(model, solver).values
    np.testing.assert_allclose(levels, model.region.levels, rtol=0, atol=1e-6)
    np.testing.assert_allclose(levels, model.region.levels, rtol=1e-6, atol=0)


@pytest.mark.parametrize("solver", BACKENDS)
@pytest.mark.parametrize("seed", [69, 339, 605])
def test_the_smallest_level_does_not_upset_a_solver(seed, solver):
    """With these seeds HiGHS never settled when it worked in the programme's own units."""
    model = random_model(seed)
    model.region.levels[0], model.slopes.own[0] = SMALLEST_LEVEL, np.nan
    model = calibrate(model.region, model.slopes, Floors())
    np.testing.assert_allclose(solve(model, solver).values, model.region.levels, rtol=1e-6)
    scenario = changed(
        model,
        Change("price", "", ACTIVITIES[:20], seed % 400 - 100),
        Change("premium", "", ACTIVITIES, -(seed % 101)),
    )
    np.testing.assert_allclose(solve(scenario, solver).values, solve(scenario, "PIQP").values, atol=1e-6)


@given(seeds, direct_solvers, st.floats(-100, 300), st.floats(-100, 100))
def test_a_scenario_meets_the_optimality_conditions(seed, solver, price, premium):
    model = changed(
        random_model(seed),
        Change("price", "", ACTIVITIES[:20], price),
        Change("premium", "", ACTIVITIES, premium),
    )
    region, (levels, duals) = model.region, solve(model, solver)
    level = dict(zip(region.activities, levels, strict=True))
    rent = dict(zip(region.land_users, duals, strict=True))
    groups = [sum(level.get(crop, 0) for crop in crops) for crops in PMP_GROUPS.values()]
    cross = {
        crop: model.slopes.cross[g] @ groups for g, crops in enumerate(PMP_GROUPS.values()) for crop in crops
    }
    for i, activity in enumerate(region.activities):
        land = rent["GRAS"] if activity in GRASS else rent["ARAB"] if activity in LAND_USERS["ARAB"] else 0
        cost = region.costs[i] + model.constants[i] + model.slopes.own[i] * levels[i] + cross.get(activity, 0)
        loss = cost + land - region.prices[i] * region.yields[i] - region.premiums[i]
        assert min(loss, levels[i]) == pytest.approx(0, abs=1e-5)
    for land, crops in region.land_users.items():
        idle = sum(region.levels[region.activities.index(crop)] - level[crop] for crop in crops)
        assert min(idle, rent[land]) == pytest.approx(0, abs=1e-6)


@given(seeds)
@settings(max_examples=10)
def test_the_pyomo_equations_and_the_matrices_have_the_same_solution(seed):
    model = changed(random_model(seed), Change("price", "", GROUPS["CERE"], 40))
    stated, direct = solve(model, "Pyomo"), solve(model, "PIQP")
    np.testing.assert_allclose(stated.values, direct.values, rtol=0, atol=1e-6)
    np.testing.assert_allclose(stated.duals, direct.duals, rtol=0, atol=1e-5)


def test_the_tolerance_and_the_start_decide_how_often_the_solver_is_called(monkeypatch):
    model, calls = random_model(1), []
    monkeypatch.setitem(
        BACKENDS, "counted", lambda programme: calls.append(1) or BACKENDS["HiGHS"](programme)
    )

    def rounds(start, tolerance):
        calls.clear()
        Solver("counted", tolerance).solve(model.programme(), start)
        return len(calls)

    observed = model.region.levels
    assert (rounds(observed, 1e-6), rounds(observed + 0.01, 1e-6), rounds(observed + 0.01, 0.1)) == (1, 2, 1)
