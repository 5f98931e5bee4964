"""Iterating the regional models with the young-animal markets and the market model: Newton's method."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from capri_models.capri.region import Array
from capri_models.capri.simulation.farms import GOODS, MARKET, YOUNG, Farms, Supply
from capri_models.capri.solving.programme import Solution
from capri_models.capri.solving.solver import Solver
from capri_models.capri.young_animals.clearing import clearing_prices, imbalances, search_prices

YOUNG_GAP, MARKET_GAP = "Young-animal balances", "Market prices"
_SMALLEST_STEP = 1 / 16
_NOISE = 1e-9  # a smaller price change is no change

Prices = dict[str, Array]  # by block, through GOODS


class LinearSupply(NamedTuple):
    """A block's output of market products once its young-animal markets have cleared."""

    baseline: Array  # 1000 t
    quantities: Array
    prices: Array  # at which the quantities hold
    slopes: Array


# Given each block's supply, the market's price changes for each block.
MarketStep = Callable[[Mapping[str, LinearSupply]], Prices]
Mapper = Callable[[Callable[[int], Supply], Iterable[int]], Iterable[Supply]]


class Gap(NamedTuple):
    size: float
    where: str


class NotConverged(Exception):
    """The arguments are the largest `Gap` of the last iteration, and the cause in words."""


class Block:
    """The regions that trade young animals. Their net trade with others stays as in the baseline."""

    def __init__(self, farms: Sequence[Farms], members: Sequence[int]) -> None:
        self.members = members
        flows = np.hstack([farms[i].baseline_outputs * farms[i].baseline.region.levels for i in members])
        self.baseline: Array = flows.sum(axis=1)
        self.volumes: Array = np.abs(flows[YOUNG]).sum(axis=1) / 2

    def totals(self, supplies: Sequence[Supply]) -> tuple[Array, Array]:
        """The members' quantities and slopes."""
        own = [supplies[i] for i in self.members]
        return np.sum([one.quantities for one in own], axis=0), np.sum([one.slopes for one in own], axis=0)


class Linearised:
    """A block's response near one round's solutions. Each region's constraints act before the sum."""

    def __init__(self, block: Block, supplies: Sequence[Supply], prices: Array) -> None:
        quantities, slopes = block.totals(supplies)
        surplus = (quantities - block.baseline)[YOUNG]
        self.imbalance = imbalances(surplus, block.volumes)
        causes = np.column_stack([surplus, slopes[YOUNG, MARKET]])
        moves = clearing_prices(slopes[YOUNG, YOUNG], causes, block.volumes)
        self._prices, self._move, self._follow = prices, moves[:, 0], moves[:, 1:]
        self.supply = LinearSupply(
            block.baseline[MARKET],
            quantities[MARKET] + slopes[MARKET, YOUNG] @ self._move,
            prices[MARKET],
            slopes[MARKET, MARKET] + slopes[MARKET, YOUNG] @ self._follow,
        )

    def next_prices(self, market: Array) -> Array:
        young = self._prices[YOUNG] + self._move + self._follow @ (market - self._prices[MARKET])
        return np.concatenate([market, young])


@dataclass(frozen=True, kw_only=True)
class Iteration:
    farms: Sequence[Farms]
    block_names: Sequence[str]  # for each of `farms`
    solver: Solver
    tolerance: float = 1e-9
    limit: int = 50
    market: MarketStep | None = None
    mapper: Mapper = map
    report: Callable[[int, Mapping[str, Gap]], None] = lambda iteration, gaps: None

    def blocks(self) -> dict[str, Block]:
        return {
            name: Block(self.farms, [i for i, block in enumerate(self.block_names) if block == name])
            for name in sorted(set(self.block_names))
        }

    def round(self, prices: Prices, starts: Sequence[Solution]) -> list[Supply]:
        """Solve every regional model once."""

        def supply(i: int) -> Supply:
            return self.farms[i].supply(prices[self.block_names[i]], starts[i], self.solver)

        return list(self.mapper(supply, range(len(self.farms))))

    def estimate(self, market: MarketStep) -> Prices:
        """The prices from one step, with supply to first order around the baseline and no region solved."""
        unchanged = np.zeros(len(GOODS))
        supplies = [farms.estimate(unchanged) for farms in self.farms]
        linear = {name: Linearised(block, supplies, unchanged) for name, block in self.blocks().items()}
        prices = market({name: near.supply for name, near in linear.items()})
        return {name: near.next_prices(prices[name]) for name, near in linear.items()}

    def run(self, prices: Prices, starts: Sequence[Solution]) -> tuple[Prices, list[Solution], int]:
        """The prices that clear all markets, the solutions at those, and the number of iterations."""
        blocks, step, previous = self.blocks(), 1.0, np.inf
        imbalance = dict.fromkeys(blocks, np.inf)
        for iteration in range(1, self.limit + 1):
            supplies = self.round(prices, starts)
            linear = {name: Linearised(block, supplies, prices[name]) for name, block in blocks.items()}
            for name, block in blocks.items():
                # The linear system should at least halve a block's imbalance.
                if linear[name].imbalance.max() > max(imbalance[name] / 2, self.tolerance):
                    prices = prices | {name: self._search(block, prices[name], supplies)}
                    linear[name] = Linearised(block, supplies, prices[name])
                    gap = _largest({name: linear[name].imbalance}, GOODS[YOUNG])
                    if gap.size > self.tolerance:
                        raise NotConverged(gap, "no price was found at which the block keeps its net trade")
                imbalance[name] = linear[name].imbalance.max()
            starts = [supply.solution for supply in supplies]
            gaps = {YOUNG_GAP: _largest({n: near.imbalance for n, near in linear.items()}, GOODS[YOUNG])}
            market = {name: np.zeros(len(GOODS[MARKET])) for name in blocks}
            if self.market:
                market = self.market({name: near.supply for name, near in linear.items()})
                moves = {name: np.abs(market[name] - prices[name][MARKET]) for name in blocks}
                gaps[MARKET_GAP] = _largest(moves, GOODS[MARKET])
            self.report(iteration, gaps)
            worst = max(gaps.values())
            aims = {name: near.next_prices(market[name]) for name, near in linear.items()}
            if worst.size <= self.tolerance:
                return {name: aim * (np.abs(aim) > _NOISE) for name, aim in aims.items()}, starts, iteration
            # Full steps can cycle where constraints begin or cease to bind.
            step = min(1.0, 2 * step) if worst.size < previous else max(step / 4, _SMALLEST_STEP)
            previous = worst.size
            prices = {n: p + step * (aims[n] - p) for n, p in prices.items()}
        raise NotConverged(worst, f'no convergence in the {self.limit} rounds of "Number of iterations"')

    def _search(self, block: Block, prices: Array, supplies: list[Supply]) -> Array:
        """Clear the block's young-animal markets at given market prices, and update its `supplies`."""

        def respond(young: Array) -> tuple[Array, Array]:
            trial = np.concatenate([prices[MARKET], young])
            for i in block.members:
                supplies[i] = self.farms[i].supply(trial, supplies[i].solution, self.solver)
            surplus, slopes = block.totals(supplies)
            return (surplus - block.baseline)[YOUNG], slopes[YOUNG, YOUNG]

        base = self.farms[block.members[0]].young_prices
        young = search_prices(respond, prices[YOUNG], base, block.volumes, self.tolerance)
        return np.concatenate([prices[MARKET], young])


def _largest(gaps: Mapping[str, Array], goods: Sequence[str]) -> Gap:
    return max(Gap(float(gap.max()), f"{goods[int(gap.argmax())]} in {name}") for name, gap in gaps.items())
