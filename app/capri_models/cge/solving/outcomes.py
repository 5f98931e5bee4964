"""What the solver reports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

NAMES_SHOWN = 8


class SolveError(Exception):
    """The system has no solution that the solver can find; names what is at fault."""

    def __init__(self, message: str, equations: Sequence[str] = (), variables: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.equations = tuple(equations)
        self.variables = tuple(variables)


@dataclass(frozen=True)
class Iteration:
    number: int
    residual: float  # the largest scaled one
    step_length: float
    share: float  # of the shock that is being solved for: below 1 during continuation


@dataclass(frozen=True)
class Solution:
    iterations: int
    steps: int  # of continuation; 1 if the shock was solved at once
    factorisations: int
    residual: float


@dataclass(frozen=True)
class Residual:
    block: str
    index: tuple[object, ...]
    value: float  # left side minus right side
    scaled: float

    @property
    def name(self) -> str:
        return label(self.block, self.index)


@dataclass(frozen=True)
class Count:
    """Active equations and unknowns by block, and why they do not match, if so."""

    equations: dict[str, int]
    variables: dict[str, int]
    faults: tuple[str, ...]


def label(block: str, index: tuple[object, ...]) -> str:
    return f"{block}[{','.join(map(str, index))}]" if index else block


def listing(names: Sequence[str]) -> str:
    """The first few names, with one of each block before a second of any."""
    first_of_block: dict[str, str] = {}
    for name in names:
        first_of_block.setdefault(name.partition("[")[0], name)
    shown = list(dict.fromkeys([*first_of_block.values(), *names]))[:NAMES_SHOWN]
    rest = len(names) - len(shown)
    return ", ".join(shown) + (f" and {rest} more" if rest > 0 else "")
