"""Production = area x yield. In logarithms this is a linear equation for each item and year."""

import numpy as np

from capri_models.capri.national.adjustment import Adjustment
from capri_models.capri.national.items import BALANCE_SIGNS, GROF, LEVL, OTHER_CEREALS, OUTPUT_ROWS, YILD
from capri_models.capri.national.series import Country, Origin, Series
from capri_models.capri.region import Array

# Offices survey area and production, and round the yield that they compute from them.
SPREADS = np.array([0.01, 0.05, 0.01])
GROSS_MISMATCH = 0.2  # beyond this, one of the three figures is taken to be a mistake
MISTAKE_SPREAD = 10.0
CREDIBLE_FACTOR = 3.0  # between one year's yield and the median


def fill_gaps(country: Country) -> None:
    for item in country.items:
        _drop_false_zeros(country, item)
        _derive(country, item, Origin.DERIVED)
        for row in (YILD, LEVL):
            country.interpolate(item, row)
            _derive(country, item, Origin.FILLED)
        country.interpolate(item, GROF)
        level, _, output = _rows(country, item)
        if (landless := (level == 0) & (output > 0)).any():
            reason = "left out: no year has an area or a yield to go with it"
            country.correct(item, GROF, np.where(landless, 0.0, output), reason, Origin.FILLED)


def _rows(country: Country, item: str) -> list[Array]:
    return [country.get(item, row).values for row in OUTPUT_ROWS]


def _drop_false_zeros(country: Country, item: str) -> None:
    level, per_unit, output = _rows(country, item)
    for row, values, false in (
        (LEVL, level, (level == 0) & (output > 0)),
        (YILD, per_unit, per_unit == 0),
        (GROF, output, (output == 0) & (level > 0)),
    ):
        if false.any():
            country.correct(
                item, row, np.where(false, np.nan, values), "an impossible zero; taken as missing"
            )


def _derive(country: Country, item: str, origin: Origin) -> None:
    level, per_unit, output = _rows(country, item)
    reason = "missing; follows from production = area x yield"
    country.fill(item, YILD, output / np.where(level > 0, level, np.nan), reason, origin)
    country.fill(item, LEVL, output / per_unit, reason, origin)
    country.fill(item, GROF, level * per_unit, reason, origin)


class YieldIdentities:
    """The years in which an item is grown and has all three figures."""

    def __init__(self, country: Country) -> None:
        self._country = country
        self._figures = {item: np.column_stack(_rows(country, item)) for item in country.items}
        self._grown = {item: (figures > 0).all(axis=1) for item, figures in self._figures.items()}

    def problem(self) -> Adjustment:
        code, years = self._country.code, np.array(self._country.years)
        logs = [np.log(self._figures[item][grown]) for item, grown in self._grown.items() if grown.any()]
        priors = np.vstack([np.empty((0, 3)), *logs])
        return Adjustment(
            names=[(code, f"{item}_{year}") for item, grown in self._grown.items() for year in years[grown]],
            priors=priors,
            spreads=np.vstack([np.empty((0, 3)), *map(_spreads, logs)]),
            signs=np.broadcast_to([1.0, 1.0, -1.0], priors.shape),
            totals=np.zeros(len(priors)),
            lower=np.full(priors.shape, -np.inf),
        )

    def apply(self, solution: Array) -> None:
        for item, grown in self._grown.items():
            if count := int(grown.sum()):
                figures = self._figures[item].copy()
                figures[grown], solution = np.exp(solution[:count]), solution[count:]
                figures[grown, 2] = figures[grown, 0] * figures[grown, 1]
                for row, values in zip(OUTPUT_ROWS, figures.T, strict=True):
                    self._country.correct(item, row, values, "adjusted so that production = area x yield")


def _spreads(logs: Array) -> Array:
    """In a gross mismatch the yield gives way, unless area and production imply one that is not credible."""
    level, per_unit, output = logs.T
    implied, spreads = output - level, np.tile(SPREADS, (len(logs), 1))
    usual = np.median([implied, per_unit])
    incredible = np.abs(implied - usual) > np.maximum(np.log(CREDIBLE_FACTOR), np.abs(per_unit - usual))
    odd_level = np.abs(level - np.median(level)) > np.abs(output - np.median(output))
    mistaken = np.where(incredible, np.where(odd_level, 0, 2), 1)
    gross = np.abs(implied - per_unit) > GROSS_MISMATCH
    spreads[gross, mistaken[gross]] = MISTAKE_SPREAD
    return spreads


def sum_other_cereals(country: Country) -> None:
    """Replace triticale, sorghum and the remaining cereals by the model's OCER."""
    for row in (LEVL, GROF, *BALANCE_SIGNS):
        parts = [country.series.pop((item, row)) for item in OTHER_CEREALS if (item, row) in country.series]
        if parts:
            values = np.array([part.values for part in parts])
            total = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
            # A part of less than a tenth does not decide whether the sum counts as reported.
            origins = np.where(values >= total / 10, [part.origins for part in parts], 1.0).max(axis=0)
            country.series["OCER", row] = Series(total, origins)
    for item in OTHER_CEREALS:
        country.series.pop((item, YILD), None)
    level, output = country.get("OCER", LEVL), country.get("OCER", GROF)
    if (level.values > 0).any() and (output.values > 0).any():
        per_unit = output.values / np.where(level.values > 0, level.values, np.nan)
        country.series["OCER", YILD] = Series(per_unit, np.maximum(level.origins, output.origins))
        country.interpolate("OCER", YILD)
