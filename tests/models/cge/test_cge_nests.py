"""CES and CET nests against 60-digit arithmetic, and against Shephard's lemma."""

from decimal import Decimal, localcontext

import pytest
from pyomo.environ import ConcreteModel, Var, value
from scipy.optimize import brentq

from capri_models.cge.equations.nests import component, price_equation

SHARES, PRICES = (0.125, 0.5, 0.375), (0.2, 1.3, 6.0)
ELASTICITIES = [0, 1e-12, 0.4, 0.989, 0.991, 1 - 1e-7, 1, 1 + 1e-13, 1.009, 1.011, 5, -1, -4]


def index_of(prices, elasticity):
    m = ConcreteModel()
    m.index_price = Var()
    left, right = price_equation(m.index_price, zip(SHARES, prices, strict=True), elasticity).args

    def gap(index):
        m.index_price.value = index
        return value(left) - value(right)

    return brentq(gap, 0.1, 10, xtol=1e-15)


@pytest.mark.parametrize("elasticity", ELASTICITIES)
def test_the_price_index_keeps_its_digits_at_and_near_the_limits(elasticity):
    with localcontext(prec=60):
        power = 1 - Decimal(elasticity) or Decimal("1e-25")
        total = sum(Decimal(s) * Decimal(p) ** power for s, p in zip(SHARES, PRICES, strict=True))
        exact = float(total ** (1 / power))
    assert index_of(PRICES, elasticity) == pytest.approx(exact, rel=1e-13)


@pytest.mark.parametrize("elasticity", ELASTICITIES)
def test_a_part_is_the_slope_of_the_index(elasticity):
    up, down = (index_of((PRICES[0], PRICES[1] + step, PRICES[2]), elasticity) for step in (1e-4, -1e-4))
    part = SHARES[1] * component(1, index_of(PRICES, elasticity), PRICES[1], elasticity)
    assert part == pytest.approx((up - down) / 2e-4, rel=1e-6)
