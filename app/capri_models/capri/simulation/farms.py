"""A region's programme under a scenario, ready to be solved at any prices."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from capri_models.capri.environment import CarbonCost, carbon_cost
from capri_models.capri.market.products import PRODUCT_OF, PRODUCTS
from capri_models.capri.region import Array
from capri_models.capri.scenarios import Scenario
from capri_models.capri.solving.pivoting import pivot, response
from capri_models.capri.solving.programme import NotSolved, Programme, Solution
from capri_models.capri.solving.solver import Solver
from capri_models.capri.supply.feed import feed_bill
from capri_models.capri.supply.model import SupplyModel
from capri_models.capri.supply.quotas import QUOTA_OF, production
from capri_models.capri.young_animals.coefficients import YOUNG_ANIMALS, Coefficients

# Prices and quantities run through the market's products, and then through the young animals.
# A price is the change from the baseline as a share of it.
GOODS = (*PRODUCTS, *YOUNG_ANIMALS)
MARKET, YOUNG = slice(len(PRODUCTS)), slice(len(PRODUCTS), len(GOODS))
_POSITION = {activity: PRODUCTS.index(product) for activity, product in PRODUCT_OF.items()}
_ZERO = 1e-9  # a level below this share of the baseline's is the solver's noise, and so is such a dual


class RegionFailed(Exception):
    """The arguments are the region's code and the reason."""


class Supply(NamedTuple):
    solution: Solution
    quantities: Array  # of GOODS: 1000 t, or net output in 1000 head
    slopes: Array  # of those quantities (row) in the prices (column)


@dataclass(frozen=True, kw_only=True, eq=False)
class Farms:
    baseline: SupplyModel
    model: SupplyModel  # under the scenario, at the baseline's market prices
    programme: Programme
    carbon: CarbonCost
    carbon_price: float
    young_prices: Array  # EUR a head in the baseline
    sells: Array  # 1 where an activity (row) sells a market product (column)
    feed_bill: Array
    outputs: Array  # of each good (row), per unit of each activity (column)
    baseline_outputs: Array
    exposure: Array  # of each activity's margin (row) to each price (column) [EUR per unit]

    @property
    def code(self) -> str:
        return self.model.region.code

    def at(self, prices: Array) -> SupplyModel:
        region = self.model.region
        return replace(
            self.model,
            region=replace(
                region,
                prices=region.prices * (1 + self.sells @ prices[MARKET]),
                costs=region.costs + self.feed_bill @ prices[MARKET],
            ),
            other_income=self.exposure[:, YOUNG] @ prices[YOUNG] - self.carbon.cost,
        )

    def supply(self, prices: Array, start: Solution, fallback: Solver) -> Supply:
        """Solve by pivoting, and differentiate the optimum."""
        programme = replace(self.programme, gradient=self.programme.gradient - self.exposure @ prices)
        solution = pivot(programme, start) or self.solve(prices, start.values, fallback)
        try:
            slopes = self.outputs @ response(programme, solution) @ self.exposure
        except np.linalg.LinAlgError:
            raise RegionFailed(self.code, "its quadratic terms have no inverse. Calibrate it again") from None
        return Supply(solution, self.outputs @ solution.values, slopes)

    def estimate(self, prices: Array) -> Supply:
        """What the baseline's derivatives say of the scenario's margins and yields."""
        baseline = Solution(self.baseline.region.levels, np.ones(len(self.baseline.limits)))
        matrix = response(self.baseline.programme(), baseline)
        levels = baseline.values + matrix @ (self.at(prices).margins - self.baseline.margins)
        solution = baseline._replace(values=levels.clip(min=0))
        return Supply(solution, self.outputs @ solution.values, self.outputs @ matrix @ self.exposure)

    def solve(self, prices: Array, start: Array, solver: Solver) -> Solution:
        model = self.at(prices)
        try:
            levels, duals = solver.solve(model.programme(), start)
        except NotSolved as reason:
            raise RegionFailed(
                self.code, f"{reason}. Its constraints are {', '.join(model.limits)}"
            ) from None
        return Solution(
            np.where(levels > _ZERO * model.region.levels, levels, 0.0), np.where(duals > _ZERO, duals, 0.0)
        )

    def first_guess(self, levels: Array) -> Solution:
        """The baseline's constraints bind, and the activities with a start value are in use."""
        binding = np.array([name in self.baseline.limits for name in self.model.limits], dtype=float)
        return Solution(levels if levels.any() else self.model.region.levels, binding)


def prepare(baseline: SupplyModel, young: Coefficients, scenario: Scenario, extra: Scenario) -> Farms:
    """`extra` multiplies the scenario's prices, premiums and yields."""
    before = baseline.region
    region = extra.apply(scenario.apply(before))
    carbon = carbon_cost(region, scenario.carbon_price, scenario.abatement)
    model = replace(
        baseline,
        region=region,
        quotas={**baseline.quotas, **_changed_quotas(baseline, scenario)},
        set_aside=scenario.set_aside,
        other_income=-carbon.cost,
    )
    positions = np.array([_POSITION.get(activity, -1) for activity in region.activities])
    sells = (positions[:, None] == np.arange(len(PRODUCTS))).astype(float)
    bill, heads = feed_bill(region), young.net_output(region, before)
    return Farms(
        baseline=baseline,
        model=model,
        programme=model.programme(),
        carbon=carbon,
        carbon_price=scenario.carbon_price,
        young_prices=young.prices,
        sells=sells,
        feed_bill=bill,
        outputs=np.vstack([sells.T * region.yields, heads]),
        baseline_outputs=np.vstack([sells.T * before.yields, young.net_output(before, before)]),
        exposure=np.hstack([sells * region.revenues[:, None] - bill, heads.T * young.prices]),
    )


def _changed_quotas(baseline: SupplyModel, scenario: Scenario) -> dict[str, float]:
    """A quota's change refers to the baseline's output, whether or not a quota held there."""
    region = baseline.region
    factors = {
        QUOTA_OF[activity]: 1 + change.per_cent / 100
        for change in scenario.changes
        if change.item == "quota" and region.code.startswith(change.region_prefix)
        for activity in change.activities
    }
    return {quota: factor * production(region, quota) for quota, factor in factors.items()}
