"""GAMS's special values."""

import math
from typing import Self


class Special(float):
    """A special value or an acronym. It computes as the nearest float, and remembers its name."""

    __slots__ = ("name",)
    name: str

    def __new__(cls, name: str) -> Self:
        special = super().__new__(cls, {"EPS": 0.0, "+INF": math.inf, "-INF": -math.inf}.get(name, math.nan))
        special.name = name
        return special

    def __getnewargs__(self) -> tuple[str]:  # type: ignore[override]
        return (self.name,)

    def __repr__(self) -> str:
        return self.name


# A record's code is a position in this list, which a cube continues with its acronyms.
# The order is that of the library, which hands out code n as n * 1e300.
SPECIAL_NAMES = ("", "UNDF", "NA", "+INF", "-INF", "EPS")
NUMBER, UNDF, NA, PLUS_INF, MINUS_INF, EPS = range(len(SPECIAL_NAMES))
LIBRARY_VALUES = {UNDF: 1e300, NA: 2e300, PLUS_INF: 3e300, MINUS_INF: 4e300, EPS: 5e300}
FIRST_ACRONYM_VALUE = 1e301
