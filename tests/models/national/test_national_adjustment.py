import numpy as np
import pytest

from capri_models.capri.national.adjustment import Adjustment
from capri_models.capri.national.methods import METHODS, solve


def random_problem(seed, blocks):
    """Feasible by construction, with active bounds, fixed figures and sizes over five powers of ten."""
    random = np.random.default_rng(seed)
    priors = 10 ** random.uniform(-1, 4, (blocks, 5))
    spreads = priors * random.uniform(0.01, 0.5, priors.shape)
    spreads[:, 4] = 0
    signs = random.choice([-1.0, 1.0], priors.shape)
    feasible = np.where(spreads > 0, priors * random.uniform(0, 1.5, priors.shape) ** 3, priors)
    return Adjustment(
        names=[("DE", str(block)) for block in range(blocks)],
        priors=priors,
        spreads=spreads,
        signs=signs,
        totals=(signs * feasible).sum(axis=1),
        lower=np.zeros(priors.shape),
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_optimality_conditions_hold_from_any_start(seed):
    problem = random_problem(seed, 400)
    x, multipliers = solve(problem, "HiGHS", np.random.default_rng(seed).normal(0, 100, 400), 1e-6)
    assert np.abs((problem.signs * x).sum(axis=1) - problem.totals).max() < 1e-8
    assert x.min() == 0
    wanted = problem.priors + problem.spreads**2 * problem.signs * (multipliers / problem.norms)[:, None]
    assert x == pytest.approx(np.maximum(wanted, 0), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("method", ["PIQP", "Pyomo"])
def test_the_fast_path_agrees_with_the_other_methods(method):
    problem, start = random_problem(7, 25), np.linspace(-0.5, 0.5, 25)
    expected = solve(problem, "HiGHS", start, 1e-6)[0]
    assert solve(problem, method, start, 1e-6)[0] == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_gap_is_shared_in_proportion_to_the_variances(method):
    problem = Adjustment(
        names=[("DE", "sum")],
        priors=np.array([[10.0, 20.0]]),
        spreads=np.array([[1.0, 2.0]]),
        signs=np.ones((1, 2)),
        totals=np.array([35.0]),
        lower=np.zeros((1, 2)),
    )
    assert solve(problem, method, np.zeros(1), 1e-6)[0][0] == pytest.approx([11, 24])
