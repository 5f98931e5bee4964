"""The stepwise linearisation, against curves and an equilibrium that are known exactly."""

import json
from itertools import accumulate, permutations, product

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_models.landuse.highs import Solver
from capri_models.landuse.matrix import Matrix
from capri_models.landuse.solution import SolverOptions
from capri_models.landuse.steps import COARSE, FINE, add_curves, constant_elasticity, linear

REACH = 300.0


def spatial_equilibrium(inputs, count):
    markets = list(product(range(3), range(2)))
    routes = [(a, b, good) for a, b in permutations(range(3), 2) for good in range(2)]
    m = pyo.ConcreteModel()
    m.flow = pyo.Var(routes, bounds=(0, None))
    for side in ("demand", "supply"):
        quantity = pyo.Var(markets, bounds=(0, None))
        m.add_component(side, quantity)
        curves = {}
        for region, good in markets:
            intercept, slope = (
                inputs[f"{side}_intercept"][region][good],
                sum(inputs[f"{side}_slope"][region][good]),
            )
            curves[region, good] = linear(-intercept / slope, REACH / slope, count)
        add_curves(m, side.upper(), curves, lambda *key, quantity=quantity: quantity[key], "units")
        m.component(f"{side.upper()}_SCALE").store_values(REACH)

    @m.Constraint(markets)
    def balance(m, region, good):
        net = sum(m.flow[other, region, good] - m.flow[region, other, good] for other in {0, 1, 2} - {region})
        return m.supply[region, good] + net - m.demand[region, good] >= 0

    transport = sum(inputs["transport_cost"][good][a][b] * m.flow[a, b, good] for a, b, good in routes)
    m.surplus = pyo.Objective(expr=m.DEMAND_AREA - m.SUPPLY_AREA - transport, sense=pyo.maximize)
    matrix = Matrix(m)
    untied = np.array([], dtype=int)
    optimum = Solver(matrix, untied, untied, SolverOptions()).solve(np.array([]))
    found = {side: optimum.levels[matrix.places(m.component(side).values())] for side in ("demand", "supply")}
    found["price"] = optimum.duals[matrix.places(m.balance.values())]
    return found, dict(zip(routes, optimum.levels[matrix.places(m.flow.values())], strict=True))


def test_the_spatial_equilibrium_is_approached_as_steps_get_finer(shared):
    case = json.loads(shared("published/takayama_judge_spatequ.json").read_text())
    exact = case["recomputed"]["library_own_price"]
    errors = []
    for count in (10, 100, 1000):
        found, flows = spatial_equilibrium(case["inputs"], count)
        errors.append([np.abs(values / np.ravel(exact[name]) - 1).max() for name, values in found.items()])
    assert (np.diff(errors, axis=0) < 0).all()
    assert max(errors[-1]) < 0.005
    expected = {
        (int(flow["origin"][-1]) - 1, int(flow["destination"][-1]) - 1, int(flow["good"][-1]) - 1): flow[
            "quantity"
        ]
        for flow in exact["flows"]
    }
    assert {route: flow for route, flow in flows.items() if flow} == pytest.approx(expected, abs=REACH / 1000)


def test_a_line_has_its_exact_area():
    assert sum(width * price for width, price in linear(4, 6, 7)) == pytest.approx(4 + 6 / 2)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(0.051, 5), st.sampled_from([-1, 1]), st.sampled_from([FINE, COARSE]))
def test_steps_are_convex_and_enclose_the_reference_price_closely(size, sign, grid):
    steps = constant_elasticity(80, sign * size, grid)
    assert all(width > 0 for width, _ in steps)
    assert (sign * np.diff([price for _, price in steps]) >= 0).all()
    ends = list(accumulate(width for width, _ in steps))
    at = ends.index(pytest.approx(1))
    low, high = sorted([steps[at].price, steps[at + 1].price])
    assert 80 * (1 - grid.first) < low < 80 < high < 80 * (1 + grid.first)


def test_demand_steps_follow_the_integral():
    steps = constant_elasticity(80, -0.5, FINE)[1:]
    start = 12**-0.5
    end = start + sum(width for width, _ in steps)
    assert sum(width * price for width, price in steps) == pytest.approx(80 * (1 / start - 1 / end), rel=0.01)
