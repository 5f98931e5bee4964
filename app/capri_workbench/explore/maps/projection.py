"""Lambert's equal-area projection about 52° N, 10° E, the usual one for statistical maps of Europe."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]  # one row a point: east, north

_EARTH_RADIUS = 6_371_007.0
_CENTRE_EAST, _CENTRE_NORTH = np.radians([10.0, 52.0])


def projected(degrees: Points) -> Points:
    """Metres from the centre, on a sphere."""
    east, north = np.radians(degrees[:, 0]) - _CENTRE_EAST, np.radians(degrees[:, 1])
    sine, cosine = np.sin(_CENTRE_NORTH), np.cos(_CENTRE_NORTH)
    nearness = 1 + sine * np.sin(north) + cosine * np.cos(north) * np.cos(east)
    scale = _EARTH_RADIUS * np.sqrt(2 / np.maximum(nearness, 1e-9))
    x = np.cos(north) * np.sin(east)
    y = cosine * np.sin(north) - sine * np.cos(north) * np.cos(east)
    return np.column_stack([scale * x, scale * y])
