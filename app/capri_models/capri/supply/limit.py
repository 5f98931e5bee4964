"""A constraint as a row of the programme's matrix."""

from typing import NamedTuple

from capri_models.capri.region import Array


class Limit(NamedTuple):
    """use · levels <= available"""

    use: Array
    available: float
