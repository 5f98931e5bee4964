"""Solving a programme from start values, to a tolerance."""

from dataclasses import dataclass

import numpy as np

from capri_models.capri.region import Array
from capri_models.capri.solving.backends import BACKENDS
from capri_models.capri.solving.programme import NotSolved, Programme, Solution

MAX_ROUNDS = 10


@dataclass(frozen=True)
class Solver:
    name: str = "HiGHS"
    tolerance: float = 1e-6

    def solve(self, programme: Programme, start: Array) -> Solution:
        """Solve for the step from the current point, until no value moves by more than the tolerance.

        A solver's error grows with the length of its step, so a second round removes what the first left.
        """
        scale, point = programme.natural_scale(), start
        for _ in range(MAX_ROUNDS):
            step = BACKENDS[self.name](programme.around(point, scale))
            move = scale * step.values
            point = np.clip(point + move, programme.lower, programme.upper)
            if np.abs(move).max() <= self.tolerance:
                return Solution(point, step.duals)
        cause = f"a value still moves by {np.abs(move).max():.1e} after {MAX_ROUNDS} rounds"
        raise NotSolved(f'{cause}. Raise "Solver tolerance", or choose another solver')
