"""From probabilities to the factors' values, by inverse distribution functions."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from capri_workbench.sensitivity.study import Distribution, Factor, Study

Array = NDArray[np.float64]

_EXACT_DIGITS = 14
_STEPS_IN_STRATUM = 1000


def quantiles(factor: Factor, shares: Array) -> Array:
    """The value below which each share of the factor's distribution lies. A choice gives its index."""
    spread = factor.distribution or Distribution()
    low = -math.inf if spread.low is None else spread.low
    high = math.inf if spread.high is None else spread.high
    if spread.kind == "choice":
        return _pick(np.arange(len(spread.choices), dtype=float), shares)
    if spread.kind == "observed":
        values = _pick(np.sort(spread.observed), shares)
    elif low == high or spread.deviation == 0:
        values = np.full_like(shares, low if low == high else spread.mean)
    elif spread.kind == "uniform":
        values = np.floor(low + shares * (high - low + 1)) if factor.is_whole else low + shares * (high - low)
    elif spread.kind == "triangular":
        width, mode = high - low, spread.mode or 0.0
        rising = low + np.sqrt(shares * width * (mode - low))
        falling = high - np.sqrt((1 - shares) * width * (high - mode))
        values = np.where(shares * width < mode - low, rising, falling)
    else:
        values = _bell(spread, low, high, shares)
    # Adding zero turns -0 into 0.
    bounded: Array = np.clip(np.rint(values) if factor.is_whole else values, low, high) + 0.0
    return bounded


def _pick(values: Array, shares: Array) -> Array:
    picked: Array = values[np.minimum((shares * len(values)).astype(int), len(values) - 1)]
    return picked


def _bell(spread: Distribution, low: float, high: float, shares: Array) -> Array:
    centre, width = spread.mean or 0.0, spread.deviation or 0.0
    if is_log := spread.kind == "lognormal":
        width = max(math.sqrt(math.log1p((width / centre) ** 2)), 1e-300)
        centre = math.log(centre) - width**2 / 2
        low, high = math.log(low) if low > 0 else -math.inf, math.log(high)
    first, last = ndtr((low - centre) / width), ndtr((high - centre) / width)
    values: Array = centre + width * ndtri(np.clip(first + shares * (last - first), 1e-15, 1 - 1e-15))
    return np.exp(values) if is_log else values


def _is_discrete(factor: Factor) -> bool:
    return factor.is_whole or not factor.distribution or factor.distribution.kind in ("choice", "observed")


def drawn_values(factors: Sequence[Factor], shares: Array) -> Array:
    """A column for each factor, with as many digits as keep each value in its stratum."""
    return np.column_stack([_rounded(factor, shares[:, at]) for at, factor in enumerate(factors)])


def _rounded(factor: Factor, shares: Array) -> Array:
    values = quantiles(factor, shares)
    if _is_discrete(factor):
        return values
    edges = quantiles(factor, np.linspace(0, 1, max(len(shares), 100) + 1))
    if (step := np.diff(edges).min() / _STEPS_IN_STRATUM) < 1e-22:
        return values
    if (decimals := max(0, math.ceil(-math.log10(step)))) > _exact_decimals(values):
        return values
    rounded: Array = np.clip(np.round(values, decimals), edges[0], edges[-1]) + 0.0
    return rounded


def _exact_decimals(values: Array) -> int:
    return min(_EXACT_DIGITS - math.ceil(math.log10(float(np.abs(values).max()) or 1.0)), 300)


def all_columns(study: Study, drawn: Sequence[Array]) -> dict[str, Array]:
    """The columns of the drawn factors, joined by the fixed ones and the followers. They broadcast."""
    factors = {factor.name: factor for factor in study.factors}
    columns = {factor.name: column for factor, column in zip(study.drawn, drawn, strict=True)}

    def column_of(factor: Factor) -> Array:
        if factor.name not in columns:
            columns[factor.name] = (
                _following(factor, column_of(factors[factor.follows]))
                if factor.follows
                else quantiles(factor, np.array([0.5]))
            )
        return columns[factor.name]

    return {factor.name: column_of(factor) for factor in study.factors}


def _following(factor: Factor, leader: Array) -> Array:
    """Rounding keeps 9.1 - 2.3 from becoming 6.800000000000001."""
    decimals = 0 if factor.is_whole else max(0, _exact_decimals(np.abs(leader) + abs(factor.difference)))
    return np.round(leader + factor.difference, decimals) + 0.0
