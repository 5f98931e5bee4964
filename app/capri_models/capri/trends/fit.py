"""A damped trend through one national series."""

from typing import NamedTuple

import numpy as np

from capri_models.capri.national.items import LEVL, YILD
from capri_models.capri.national.series import Country, Origin
from capri_models.capri.region import Array

FEWEST_YEARS = 6
DISCOUNT = 0.9  # a year weighs this much of the next
# Areas compete for land and their trends soon end, whereas technical progress lasts.
DAMPING = {LEVL: 0.9, YILD: 0.96}
STEEPEST = {LEVL: 0.03, YILD: 0.02}


class Trend(NamedTuple):
    growth: float  # of the logarithm, in a year
    damping: float

    def factor(self, years_ahead: int) -> float:
        """Each year's growth is `damping` times that of the year before."""
        years = self.damping * (1 - self.damping**years_ahead) / (1 - self.damping)
        return float(np.exp(self.growth * years))


def observations(country: Country, item: str, row: str) -> tuple[Array, Array]:
    """The years and values that the statistics support. Filled gaps would only repeat their neighbours."""
    values, origins = country.get(item, row)
    kept = (values > 0) & (origins <= Origin.DERIVED)
    return np.array(country.years, dtype=float)[kept], values[kept]


def fit_trend(years: Array, values: Array, row: str) -> Trend:
    """Discounted least squares in logarithms. A slope is shrunk by as much as it is uncertain."""
    if len(years) < FEWEST_YEARS:
        return Trend(0.0, DAMPING[row])
    weights = DISCOUNT ** (years.max() - years)
    weights /= weights.sum()
    time, logs = years - weights @ years, np.log(values) - weights @ np.log(values)
    influence = weights * time / (weights @ time**2)
    slope = float(influence @ logs)
    noise = weights @ (logs - slope * time) ** 2 * len(years) / (len(years) - 2)
    variance = float(noise * (influence @ influence))
    shrunk = slope**3 / (slope**2 + variance) if slope else 0.0
    return Trend(min(max(shrunk, -STEEPEST[row]), STEEPEST[row]), DAMPING[row])
