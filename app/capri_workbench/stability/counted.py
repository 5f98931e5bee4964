"""What every way of counting gives for one symbol."""

from typing import NamedTuple


class Counted(NamedTuple):
    symbol: str
    counts: dict[str, int]
    synthetic: bool
    share_done: float
