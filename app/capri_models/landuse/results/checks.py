"""What must hold in every period of a run, tested on its stored numbers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from capri_models.landuse.base_year import observed
from capri_models.landuse.equations.emissions import priced_share
from capri_models.landuse.equations.trade import cost_steps
from capri_models.landuse.highs import TIE_BREAK
from capri_models.landuse.period import route_scale
from capri_models.landuse.results.summaries import SUPPLY, market_positions
from capri_models.landuse.solution import Calibration, Records, Solution
from capri_models.landuse.world import Key, World, grouped, summed

TOLERANCE = 1e-6


class Finding(NamedTuple):
    passed: bool
    text: str


def largest(what: str, deviations: Iterable[tuple[Key, float]], limit: float = TOLERANCE) -> Finding:
    """A deviation that is no number counts as infinite."""
    found = [(math.inf if math.isnan(size) else size, place) for place, size in deviations]
    if not found:
        return Finding(True, "The data has none.")
    size, place = max(found)
    if size <= limit:
        return Finding(
            True, f"In {len(found):,} cases, the largest {what} is {size:.2g} (limit {limit:.2g})."
        )
    count = sum(other > limit for other, _ in found)
    cases = f"{count:,} of {len(found):,} cases exceed the limit {limit:.2g}."
    return Finding(False, f"{cases} The largest {what} is {size:.2g}, at {', '.join(place)}.")


def check_run(
    world: World,
    calibration: Calibration,
    run: Sequence[Solution],
    levers: Records,
    baseline: Sequence[Solution],
) -> dict[str, Finding]:
    base = observed(world)
    # The second period goes on from the data, and not from the solved base year.
    periods = [(base if then.year == base.year else then, now) for then, now in pairwise([base, *run])]
    land = (gap for then, now in periods for gap in _land_gaps(then, now))
    markets = (gap for now in run for gap in _market_gaps(now))
    excesses = [
        excess
        for then, now in periods
        for excess in _price_excesses(world, calibration, levers, base, then, now)
    ]
    passed, text = largest("relative excess", excesses)
    if capped := len(world["trade"]) * len(run) - len(excesses):
        text += f" Not checked: {capped:,} cases of a route that is closed or at its cap."
    return {
        "land balances": largest("relative gap", land),
        "product balances": largest("relative gap", markets),
        "price gaps within the cost of trade": Finding(passed, text),
        **_carbon_price_check(run, levers, baseline),
    }


def _relative_sum(terms: Sequence[float]) -> float:
    return abs(sum(terms)) / max(1.0, *map(abs, terms))


def _land_gaps(then: Solution, now: Solution) -> Iterator[tuple[Key, float]]:
    changes = now.values["land_change"].items()
    terms = grouped(
        [
            *then.values["land"].items(),
            *((key, -area) for key, area in now.values["land"].items()),
            *(((unit, old), -area) for (unit, old, _), area in changes),
            *(((unit, new), area) for (unit, _, new), area in changes),
        ]
    )
    return (((*key, str(now.year)), _relative_sum(own)) for key, own in terms.items())


def _market_gaps(now: Solution) -> Iterator[tuple[Key, float]]:
    """Only what is free may go unused."""
    terms = grouped(
        (key[:2], amount if key[2] in SUPPLY else -amount)
        for key, amount in market_positions(now.values)
        if key[2] != "surplus" or now.values["price"].get(key[:2], 0.0) <= TOLERANCE
    )
    return (((*key, str(now.year)), _relative_sum(own)) for key, own in terms.items())


def _price_excesses(
    world: World, calibration: Calibration, levers: Records, base: Solution, then: Solution, now: Solution
) -> Iterator[tuple[Key, float]]:
    """The cost is that of one more unit. A route that has reached its cap has none, and is left out."""
    prices, year = now.values["price"], str(now.year)
    for route, row in world["trade"].items():
        exporter, importer, product = route
        scale, flow = route_scale(world, base, then, route), now.values["trade"].get(route, 0.0)
        end = 0.0
        for step in cost_steps(row):
            end += step.width * scale
            if end > flow * (1 + TOLERANCE):
                tariff = row["tariff"] * (1 - levers.get((importer, "trade_liberalisation", year), 0.0) / 100)
                cost = step.price + tariff + calibration["trade"].get(route, 0.0) + 2 * TIE_BREAK
                here, there = prices.get((exporter, product), 0.0), prices.get((importer, product), 0.0)
                yield (*route, year), max(there - here - cost, 0.0) / max(there, 1.0)
                break


def _carbon_price_check(
    run: Sequence[Solution], levers: Records, baseline: Sequence[Solution]
) -> dict[str, Finding]:
    """For a scenario whose first period differs from the baseline's in the carbon price alone."""
    year = min((key[2] for key in levers), default="")
    if {key[1] for key in levers if key[2] == year} != {"carbon_price"}:
        return {}
    with_price, without = (
        summed(
            (region, priced_share(source, now.year - then.year) * amount)
            for (region, source), amount in now.values["emissions"].items()
        )
        for solutions in (run, baseline)
        for then, now in pairwise(solutions)
        if str(now.year) == year
    )
    paid, unchanged = (
        sum(levers.get((region, "carbon_price", year), 0.0) * amount for region, amount in own.items())
        for own in (with_price, without)
    )
    change = (paid - unchanged) / max(abs(unchanged), 1.0)
    text = f"In {year}, they differ from the baseline's by {change:+.2%}."
    return {"a carbon price does not raise priced emissions": Finding(change <= TOLERANCE, text)}
