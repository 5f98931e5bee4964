"""How well the trends forecast years that they were not fitted to, beside a forecast of no change."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from capri_models.capri.national.items import LEVL, YILD
from capri_models.capri.national.series import Country
from capri_models.capri.trends.fit import FEWEST_YEARS, fit_trend, observations


class Score(NamedTuple):
    """Errors are in per cent. The weighted ones weigh each forecast by the area in the last fitted year."""

    region: str
    row: str
    forecasts: int
    trend_mean: float
    no_change_mean: float
    trend_median: float
    no_change_median: float
    trend_weighted: float
    no_change_weighted: float


def hold_out(countries: Sequence[Country], last_fitted: int) -> list[Score]:
    scores = []
    for row in (LEVL, YILD):
        errors = {country.code: list(_errors(country, row, last_fitted)) for country in countries}
        for region, cases in {"ALL": [case for own in errors.values() for case in own], **errors}.items():
            if cases:
                table = np.array(cases)
                pairs, weights = table[:, :2], table[:, 2]
                weighted = weights @ pairs / (weights.sum() or 1.0)
                figures = np.concatenate([pairs.mean(axis=0), np.median(pairs, axis=0), weighted])
                scores.append(Score(region, row, len(cases), *figures.tolist()))
    return scores


def _errors(country: Country, row: str, last_fitted: int) -> Iterator[tuple[float, float, float]]:
    """As in the projection, the trend starts from the observed value and not from the fitted line."""
    for item in country.items:
        years, values = observations(country, item, row)
        known = years <= last_fitted
        if item == "UAAR" or known.sum() < FEWEST_YEARS or last_fitted not in years:
            continue
        trend, start = fit_trend(years[known], values[known], row), float(values[known][-1])
        area = float(np.nan_to_num(country.get(item, LEVL).values[country.years.index(last_fitted)]))
        for year, actual in zip(years[~known].tolist(), values[~known].tolist(), strict=True):
            forecast = start * trend.factor(int(year) - last_fitted)
            yield 100 * abs(forecast / actual - 1), 100 * abs(start / actual - 1), area
