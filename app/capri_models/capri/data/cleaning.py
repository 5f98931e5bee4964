"""From the files' cells to regions without holes. Every change is recorded as a repair."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from capri_models.capri.data.repairs import Repair
from capri_models.capri.data.sources import Cells, Sources
from capri_models.capri.region import Array, Region, Slopes
from capri_models.capri.sets import ACTIVITIES, CROPS, IDLE_LAND, PMP_GROUPS

SMALLEST_LEVEL = 1e-5  # 1000 units; smaller ones cannot be solved to a relative 1e-6
LARGEST_GRASS_YIELD = 500.0  # t/ha; a larger figure is in kg/ha
LAND_BALANCE_TOLERANCE = 1e-3
ROUNDING_ERROR = 1e-12


def clean_regions(sources: Sources, repairs: list[Repair]) -> list[Region]:
    """The farmed regions, in the order of their codes. Costs are as reported, NaN where they are not."""
    levels = {code: _levels(code, sources.levels[code], repairs) for code in sorted(sources.levels)}
    farmed = {code: observed for code, observed in levels.items() if observed}
    yields = {
        code: sources.yields.get(code, {}) | _grass_yields(code, list(observed), sources, repairs)
        for code, observed in farmed.items()
    }
    prices = {code: sources.prices.get(code, {}) for code in farmed}
    return [
        Region(
            code=code,
            activities=tuple(observed),
            levels=np.array(list(observed.values())),
            yields=_filled("yield", yields, code, list(observed), repairs),
            prices=_filled("price", prices, code, list(observed), repairs),
            premiums=_premiums(sources.premiums.get(code, {}), code, list(observed), repairs),
            costs=np.array([sources.costs.get(code, {}).get(activity, np.nan) for activity in observed]),
            elasticities=_elasticities(sources.elasticities.get(code, {}), code, list(observed), repairs),
        )
        for code, observed in farmed.items()
    ]


def reported_slopes(region: Region, sources: Sources, repairs: list[Repair]) -> Slopes:
    """The data's PMP terms, as far as they keep the programme convex."""
    own_terms = sources.own_slopes.get(region.code, {})
    own = np.array([own_terms.get((activity,), np.nan) for activity in region.activities])
    for activity, slope in zip(region.activities, own.tolist(), strict=True):
        if not slope > 0:
            found = None if np.isnan(slope) else slope
            reason = "missing or not positive; the calibration derives one"
            repairs.append(Repair(region.code, activity, "own slope", found, None, reason))

    cross_terms = sources.cross_slopes.get(region.code, {})
    cross = np.array([[cross_terms.get(tuple(sorted((g, h))), 0.0) for h in PMP_GROUPS] for g in PMP_GROUPS])
    eigenvalues = np.linalg.eigvalsh(cross)
    if not cross_terms:
        repairs.append(Repair(region.code, "", "cross slopes", None, 0.0, "missing"))
    elif eigenvalues[0] < -ROUNDING_ERROR * abs(eigenvalues[-1]):
        lift = -float(eigenvalues[0])
        reason = "not convex; this amount is added to each group's own term"
        repairs.append(Repair(region.code, "", "cross slopes", None, lift, reason))
        cross += lift * np.eye(len(cross))
    return Slopes(own=np.where(own > 0, own, np.nan), cross=cross)


def _levels(code: str, cells: dict[str, float], repairs: list[Repair]) -> dict[str, float]:
    levels = {activity: cells[activity] for activity in ACTIVITIES if cells.get(activity)}
    if not cells.get("UAAR") or max(levels.values(), default=0.0) < SMALLEST_LEVEL:
        repairs.append(Repair(code, "", "region", None, None, "left out: no UAAR or no activity"))
        return {}
    for activity, level in list(levels.items()):
        if level < SMALLEST_LEVEL:
            reason = f"left out: negative or below {SMALLEST_LEVEL:g}"
            repairs.append(Repair(code, activity, "level", levels.pop(activity), None, reason))
    cropped = sum(levels.get(crop, 0.0) for crop in CROPS)
    if abs(cropped - cells["UAAR"]) > LAND_BALANCE_TOLERANCE * cropped:
        reason = "the crops do not add up to it; their sum is used"
        repairs.append(Repair(code, "UAAR", "level", cells["UAAR"], cropped, reason))
    return levels


def _grass_yields(
    code: str, activities: Sequence[str], sources: Sources, repairs: list[Repair]
) -> dict[str, float]:
    yields = {crop: value for crop, value in sources.grass_yields.get(code, {}).items() if crop in activities}
    for crop, found in yields.items():
        if found > LARGEST_GRASS_YIELD:
            yields[crop] = found / 1000
            repairs.append(Repair(code, crop, "yield", found, yields[crop], "in kg/ha; converted to t/ha"))
    return yields


def _filled(item: str, cells: Cells, code: str, activities: Sequence[str], repairs: list[Repair]) -> Array:
    values = []
    for activity in activities:
        found = 0.0 if activity in IDLE_LAND else cells[code].get(activity)
        if found is not None and found >= 0:
            values.append(found)
            continue
        elsewhere = [other[activity] for other in cells.values() if other.get(activity, 0.0) > 0]
        values.append(median(elsewhere) if elsewhere else 0.0)
        remedy = "the country's median is used" if elsewhere else "the country has none, so no revenue"
        repairs.append(Repair(code, activity, item, found, values[-1], f"missing or negative; {remedy}"))
    return np.array(values)


def _premiums(cells: dict[str, float], code: str, activities: Sequence[str], repairs: list[Repair]) -> Array:
    for activity in activities:
        if activity not in cells:
            repairs.append(Repair(code, activity, "premium", None, 0.0, "missing"))
    return np.array([cells.get(activity, 0.0) for activity in activities])


def _elasticities(
    cells: dict[str, float], code: str, activities: Sequence[str], repairs: list[Repair]
) -> Array:
    for activity in activities:
        if cells.get(activity, 0.0) < 0:
            repairs.append(Repair(code, activity, "elasticity", cells[activity], None, "negative; left out"))
    return np.array([max(cells.get(activity, 0.0), 0.0) for activity in activities])
