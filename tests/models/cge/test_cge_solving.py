"""The equation solver, against Pyomo's own evaluation, SciPy's root finder and cases worked by hand."""

import math
import random

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.calculus.derivatives import differentiate
from scipy import optimize, sparse

from capri_models.cge.solving import METHODS, SolveError, System
from capri_models.cge.solving.compiling import Nodes
from capri_models.cge.solving.factoring import Factoriser, ordered_lu, pivot_order
from capri_models.cge.solving.tape import Tape


def model_of(rules, lower=None, shock=0.0, **start):
    model = pyo.ConcreteModel()
    model.shock = pyo.Param(initialize=shock, mutable=True)
    for name, value in start.items():
        model.add_component(name, pyo.Var(initialize=value, bounds=(lower, None)))
    for name, equation in rules(model).items():
        model.add_component(name, pyo.Constraint(expr=equation))
    return model


def failure(model, **options):
    before = [variable.value for variable in model.component_data_objects(pyo.Var)]
    with pytest.raises(SolveError) as caught:
        System(model).solve(**options)
    assert [variable.value for variable in model.component_data_objects(pyo.Var)] == before
    return caught.value


def random_expression(draw, leaves, depth):
    """Always positive, so that any operator may be applied to it."""
    if depth == 0:
        return draw.choice(leaves)
    a, b = (random_expression(draw, leaves, draw.randrange(depth)) for _ in "ab")
    forms = [
        a + b,
        a * b,
        a / b,
        a ** (b / (1 + b)),
        (a - b) ** 2 + 0.5,
        2 * a + 3 * b + 1,
        2 ** (1 / (1 + a)),
    ]
    return draw.choice([*forms, pyo.exp(-a / (a + b)), pyo.log(1 + a), pyo.sqrt(a), a**-1.5])


@pytest.mark.parametrize("seed", range(20))
def test_values_and_derivatives_of_random_expressions_match_pyomo_and_finite_differences(seed):
    draw = random.Random(seed)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(4), initialize=lambda *_: draw.uniform(0.5, 2))
    model.p = pyo.Param(range(2), initialize=lambda *_: draw.uniform(0.5, 2), mutable=True)
    model.named, model.rows = pyo.Expression(range(3)), pyo.ConstraintList()
    leaves = [*model.x.values(), *model.p.values()]
    for index in range(3):
        model.named[index] = unnamed = random_expression(draw, leaves, 2)
        leaves += [model.named[index], model.named[index], unnamed]
    for index in range(4):
        model.rows.add(
            random_expression(draw, leaves, 4) == random_expression(draw, leaves, 2) - model.x[index]
        )
    nodes = Nodes(list(model.rows.values()))
    tape, variables = Tape(nodes), list(nodes.variables.values())
    inputs = np.array([item.value for item in [*variables, *nodes.parameters.values()]])
    found = tape.evaluate(inputs, inputs)
    jacobian = tape.jacobian(found.partials).toarray()

    gaps = [row.expr.args[0] - row.expr.args[1] for row in model.rows.values()]
    assert found.residuals == pytest.approx([pyo.value(gap) for gap in gaps], rel=1e-12)
    symbolic = [differentiate(gap, wrt_list=variables, mode="reverse_numeric") for gap in gaps]
    nudges = 1e-6 * np.eye(len(inputs))[: len(variables)]
    slopes = [
        tape.evaluate(inputs + h, inputs).residuals - tape.evaluate(inputs - h, inputs).residuals
        for h in nudges
    ]
    assert jacobian == pytest.approx(np.array(slopes).T / 2e-6, rel=1e-5, abs=1e-6)
    assert jacobian == pytest.approx(np.array(symbolic), rel=1e-10, abs=1e-12)


GOODS, PEOPLE = range(6), range(3)
TASTES, OWNED = np.random.default_rng(1).uniform(0.2, 2, (2, len(PEOPLE), len(GOODS)))


def exchange_economy(unit=1.0):
    """CES consumers who trade what they own. Good 0 is the numeraire, and its market is left out."""
    m = pyo.ConcreteModel()
    m.sigma = pyo.Param(initialize=1.7, mutable=True)
    m.price = pyo.Var(GOODS, initialize=1, bounds=(0, None))
    m.income = pyo.Var(PEOPLE, initialize=unit)
    m.level = pyo.Expression(
        PEOPLE, rule=lambda m, h: sum(TASTES[h, g] * m.price[g] ** (1 - m.sigma) for g in GOODS)
    )
    m.budget = pyo.Constraint(
        PEOPLE, rule=lambda m, h: m.income[h] == sum(unit * OWNED[h, g] * m.price[g] for g in GOODS)
    )

    @m.Constraint(GOODS)
    def market(m, g):
        demand = sum(TASTES[h, g] * m.price[g] ** -m.sigma * m.income[h] / m.level[h] for h in PEOPLE)
        return demand == unit * OWNED[:, g].sum()

    m.price[0].fix()
    m.market[0].deactivate()
    return m


def prices(model):
    return np.array([price.value for price in model.price.values()])


def prices_by_scipy(sigma):
    def excess(logs):
        price = np.exp([0, *logs])
        shares = TASTES * price ** (1 - sigma)
        return ((OWNED @ price / shares.sum(axis=1)) @ shares / price - OWNED.sum(axis=0))[1:]

    return np.exp([0, *optimize.root(excess, np.zeros(len(GOODS) - 1), tol=1e-13).x])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-2, 1, 1e9])
def test_an_exchange_economy_has_scipys_prices_in_any_unit_and_after_a_new_exponent(method, unit):
    model = exchange_economy(unit)
    system = System(model)
    for sigma in (1.7, 0.4):
        model.sigma = sigma
        assert system.solve(method).residual <= 1e-12
        assert prices(model) == pytest.approx(prices_by_scipy(sigma), rel=1e-9)


def test_the_methods_take_different_paths_and_each_repeats_itself_exactly():
    def run(method):
        model, seen = exchange_economy(), []
        solution = System(model).solve(method, on_iteration=seen.append)
        assert [iteration.number for iteration in seen] == list(range(1, solution.iterations + 1))
        return solution, prices(model).tolist()

    assert [run(method) for method in METHODS] == [run(method) for method in METHODS]
    assert run("broyden")[0].iterations > run("newton")[0].iterations


def test_a_closure_is_swapped_without_compiling_again():
    model = exchange_economy()
    system = System(model)
    system.solve()
    before = prices(model)
    model.price[0].unfix()
    model.price[3].fix(5)
    model.market[0].activate()
    model.market[2].deactivate()
    system.solve()
    assert prices(model) == pytest.approx(before * 5 / before[3], rel=1e-10)
    count = system.count()
    assert (count.equations, count.variables) == ({"budget": 3, "market": 5}, {"income": 3, "price": 5})
    assert not count.faults


def test_the_equations_of_an_inactive_block_are_left_out():
    model = model_of(lambda m: {"one": m.x == 1}, x=0)
    model.part = pyo.Block()
    model.part.two = pyo.Constraint(expr=model.x == 2)
    model.part.deactivate()
    system = System(model)
    assert system.count().equations == {"one": 1}
    model.part.activate()
    assert system.count().equations == {"one": 1, "part.two": 1}


@pytest.mark.parametrize("method", METHODS)
def test_a_shock_that_leaves_the_domain_is_reached_in_steps(method):
    model = model_of(lambda m: {"gap": pyo.log(m.x - m.shock) == 1}, x=math.e)
    system = System(model)
    system.remember()
    model.shock = 100
    with pytest.raises(SolveError, match="Cannot evaluate gap"):
        system.solve(method, continuation=False)
    assert system.solve(method).steps > 1
    assert model.x.value == pytest.approx(100 + math.e, rel=1e-11)


def test_without_a_solved_state_the_residuals_shrink_in_steps():
    model = model_of(lambda m: {"growth": pyo.log(m.x) == 20}, x=1)
    assert "iteration limit" in str(failure(model, max_iterations=6, continuation=False))
    assert System(model).solve(max_iterations=6).steps > 1
    assert model.x.value == pytest.approx(math.exp(20), rel=1e-10)


def test_a_shock_past_the_last_solution_says_how_far_it_got():
    model = model_of(lambda m: {"fold": m.x**2 == 1 - m.shock, "other": m.y == 2}, x=1, y=2)
    system = System(model)
    system.remember()
    model.shock = 3
    with pytest.raises(SolveError, match=r"up to 33\.\d% of the shock") as caught:
        system.solve()
    assert caught.value.equations == ("fold",)
    assert (model.x.value, model.shock.value) == (1, 3)


def test_a_lower_bound_keeps_the_solver_from_the_negative_root():
    def root(lower):
        model = model_of(lambda m: {"demand": m.x**-2 == 4}, lower, x=1)
        System(model).solve()
        return model.x.value

    assert (root(None), root(0)) == pytest.approx((-0.5, 0.5))


def test_a_solution_below_the_bound_names_the_variable():
    error = failure(model_of(lambda m: {"price": m.x == -1}, 0, x=1))
    assert (error.equations, error.variables) == (("price",), ("x",))


def test_flows_that_become_zero_or_cancel_converge():
    def rules(m):
        return {
            "tax": m.x == m.shock * m.y**0.3,
            "sales": m.y**2 == 2e12 + m.x,
            "net": m.z * (m.y - 3 * m.z) == 0,
        }

    model = model_of(rules, shock=0.3, x=0, y=1e6, z=4e5)
    system = System(model)
    system.solve()
    model.shock = 0
    system.solve()
    assert (model.x.value, model.z.value) == pytest.approx((0, math.sqrt(2e12) / 3))
    assert system.solve().iterations == 0


def test_residuals_are_listed_worst_first_by_name():
    model = exchange_economy()
    system = System(model)
    system.solve()
    model.market[0].activate()
    assert abs(system.residuals()[0].scaled) < 1e-10  # Walras's law
    model.market.deactivate()
    income = model.income[1].value
    model.income[1] = 2 * income
    (worst,) = system.residuals(limit=1)
    assert (worst.name, worst.index) == ("budget[1]", (1,))
    assert (worst.value, worst.scaled) == pytest.approx((income, 0.5))


def test_a_square_system_can_be_over_and_under_determined_at_once():
    def rules(m):
        return {"a": m.x == 1, "b": m.x**2 == 1, "c": m.y + m.z == m.x, "sound": m.w == m.x}

    model = model_of(rules, w=1, x=1, y=1, z=1)
    over, under = System(model).count().faults
    assert over.startswith("Over-determined: 2 equations") and "1 unknown (x)" in over
    assert under.startswith("Under-determined: 1 equation (c) for 2 unknowns")
    error = failure(model)
    assert (set(error.equations), set(error.variables)) == ({"a", "b", "c"}, {"x", "y", "z"})


def test_a_missing_numeraire_leaves_the_system_non_square():
    model = exchange_economy()
    model.price[0].unfix()
    assert "8 equations for 9 unknowns" in str(failure(model))


def test_walrass_law_in_place_of_a_numeraire_is_singular():
    model = exchange_economy()
    System(model).solve()
    model.price[0].unfix()
    model.market[0].activate()
    model.sigma = 1.5
    error = failure(model)
    assert "singular" in str(error)
    assert {f"price[{good}]" for good in GOODS} <= set(error.variables)


@pytest.mark.parametrize(
    ("rules", "words", "equations", "variables"),
    [
        (lambda m: {"a": m.x + m.y == 1, "b": 2 * m.x + 2 * m.y == 3, "c": m.z == 2}, "singular", "ab", "xy"),
        (lambda m: {"a": m.shock * m.x == 1, "b": m.y == 2}, "singular", "a", "x"),
        (lambda m: {"a": m.x / m.shock == 1, "b": m.y == 2}, "division by zero", "a", ""),
        (lambda m: {"a": pyo.sqrt(m.x - 1) == 1, "b": m.y == 2}, "No finite derivative", "a", "x"),
        (lambda m: {"a": m.blank == 1, "b": m.y == 2}, "no value for blank", "a", ["blank"]),
        (lambda m: {"a": m.x <= 1}, "inequality", "a", ""),
        (lambda m: {"a": pyo.sin(m.x) == 1}, "uses sin", "a", ""),
    ],
)
def test_a_failure_names_what_is_at_fault(rules, words, equations, variables):
    error = failure(model_of(rules, x=1, y=1, z=1, blank=None))
    assert words in str(error)
    assert (set(error.equations), set(error.variables)) == (set(equations), set(variables))


def test_a_callback_can_cancel_the_solve():
    def cancel(iteration):
        raise InterruptedError

    model = exchange_economy()
    with pytest.raises(InterruptedError):
        System(model).solve(on_iteration=cancel)
    assert (prices(model) == 1).all()


def shuffled_arrow(size, seed):
    """A diagonal with one full row and column, which fills in unless they come last."""
    draw = np.random.default_rng(seed)
    matrix = np.diag(draw.uniform(1, 2, size))
    matrix[0, 1:], matrix[1:, 0] = draw.uniform(0.01, 0.02, (2, size - 1))
    return sparse.csr_array(matrix[draw.permutation(size)][:, draw.permutation(size)])


def test_a_world_total_causes_no_fill_in():
    matrix = shuffled_arrow(300, seed=0)
    rows, columns = pivot_order(matrix)
    factors = ordered_lu(matrix[rows][:, columns])
    assert factors.L.nnz + factors.U.nnz == matrix.nnz + 300  # L stores its diagonal of ones


def test_factors_stay_right_when_the_kept_order_no_longer_fits():
    factoriser, right_side = Factoriser(), np.arange(150.0)
    for seed in range(3):
        matrix = shuffled_arrow(150, seed)
        assert matrix @ factoriser.factorise(matrix)(right_side) == pytest.approx(right_side, abs=1e-10)
