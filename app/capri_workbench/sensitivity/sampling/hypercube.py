"""Latin hypercubes on (0, 1) that fill the space."""

import numpy as np
from scipy.stats import qmc

from capri_workbench.sensitivity.sampling.correlation import reordered
from capri_workbench.sensitivity.sampling.distributions import Array

_MOST_CANDIDATES = 16
# Measuring a candidate takes draws² x factors steps.
_MEASURING_STEPS = 4_000_000
# Of a stratum's width, so that rounding cannot carry a value into the next one.
_MARGIN = 0.01


def strata(draws: int, factors: int, random: np.random.Generator) -> Array:
    """A random share in each stratum, in rising order."""
    return (np.arange(draws)[:, None] + random.uniform(_MARGIN, 1 - _MARGIN, (draws, factors))) / draws


def hypercube(draws: int, factors: int, random: np.random.Generator) -> Array:
    """The ranks come from a scrambled Sobol sequence. A small design is the most even of several."""
    shares = strata(draws, factors, random)

    def candidate(number: int) -> Array:
        # Few points of a Sobol sequence are uneven in many dimensions, so plain hypercubes compete.
        if number % 4 == 3:
            return reordered(shares, qmc.LatinHypercube(factors, seed=random).random(draws))
        return reordered(
            shares, qmc.Sobol(factors, seed=random).random_base2((draws - 1).bit_length())[:draws]
        )

    count = min(_MOST_CANDIDATES, _MEASURING_STEPS // (draws**2 * factors))
    return min(map(candidate, range(count)), key=qmc.discrepancy) if count > 1 else candidate(0)
