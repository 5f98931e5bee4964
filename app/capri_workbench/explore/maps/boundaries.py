"""The shapes that a map is drawn on: the countries that we ship, or the regions of the user's file."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from capri_workbench.explore.maps.codes import is_nuts, region_code
from capri_workbench.explore.maps.features import Feature, read_features
from capri_workbench.explore.maps.projection import Points, projected
from capri_workbench.shipped import shipped

BOUNDARIES_KEY = "workbench.boundaries"
_NUTS_CREDIT = "© EuroGeographics for the administrative boundaries"
_NEIGHBOURS = "cntrg"  # Where Eurostat's Nuts2json keeps the countries around the regions.
_FINEST_STEP = 1 / 4000  # of a typical map's width: finer detail only slows the drawing
_MAINLAND_METRES = 2_800_000


@dataclass(frozen=True, eq=False)
class Shape:
    """`label` is the code as the file spells it."""

    label: str
    name: str
    rings: tuple[Points, ...]

    @property
    def code(self) -> str:
        return region_code(self.label)


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Shapes that do not overlap, and the land to draw behind them."""

    title: str
    shapes: tuple[Shape, ...]
    credit: str
    backdrop: tuple[Shape, ...] = ()


@cache
def countries() -> Boundaries:
    features = read_features(shipped("resources/maps/europe.geojson"))
    return Boundaries("Countries", _shapes(features, True, 0), "Boundaries: Natural Earth")


def read_boundaries(path: Path) -> list[Boundaries]:
    """One entry for each NUTS level of the file, the coarsest first."""
    features = read_features(path)
    in_degrees = all(np.abs(ring).max() <= 360 for feature in features for ring in feature.rings)
    regions = [feature for feature in features if feature.group != _NEIGHBOURS] or features
    starts = np.array([feature.rings[0][0] for feature in regions])
    spread = float(
        np.ptp(np.percentile(projected(starts) if in_degrees else starts, [5, 95], axis=0), 0).max()
    )
    step = spread * _FINEST_STEP
    backdrop = _shapes((feature for feature in features if feature.group == _NEIGHBOURS), in_degrees, step)
    if 2 * sum(is_nuts(region_code(feature.code)) for feature in regions) < len(regions):
        return [Boundaries("Regions", _shapes(regions, in_degrees, step), f"Boundaries: {path.name}")]
    levels = defaultdict(list)
    for feature in regions:
        # CAPRI's padded codes do not tell their level.
        levels[len(feature.code) - 2 if 2 <= len(feature.code) <= 5 else -1].append(feature)
    backdrop = backdrop or (countries().shapes if in_degrees else ())
    return [
        Boundaries(
            f"NUTS {level}" if level >= 0 else "Regions",
            _shapes(levels[level], in_degrees, step),
            _NUTS_CREDIT,
            backdrop,
        )
        for level in sorted(levels)
    ]


def _shapes(features: Iterable[Feature], in_degrees: bool, step: float) -> tuple[Shape, ...]:
    return tuple(
        Shape(
            feature.code,
            feature.name,
            tuple(_thinned(projected(ring) if in_degrees else ring, step) for ring in feature.rings),
        )
        for feature in features
    )


def _thinned(ring: Points, step: float) -> Points:
    if not step or len(ring) < 50:
        return ring
    moves = np.diff(np.floor(ring / step), axis=0).any(axis=1)
    thinned = ring[np.concatenate([[True], moves])]
    return thinned if len(thinned) > 3 else ring


def extent(shapes: Sequence[Shape]) -> tuple[Points, Points]:
    """Two corners around the shapes, less overseas parts, which would leave Europe a speck."""
    rings = [ring for shape in shapes for ring in shape.rings]
    middle = np.median([max(shape.rings, key=len).mean(axis=0) for shape in shapes], axis=0)
    near = [ring for ring in rings if np.hypot(*(ring.mean(axis=0) - middle)) < _MAINLAND_METRES]
    points = np.concatenate(near or rings)
    return points.min(axis=0), points.max(axis=0)
