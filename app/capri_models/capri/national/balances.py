"""Market balances: production + imports = domestic use + exports + additions to stocks [1000 t]."""

from collections.abc import Sequence

import numpy as np

from capri_models.capri.national.adjustment import Adjustment
from capri_models.capri.national.items import BALANCE_SIGNS, GROF
from capri_models.capri.national.series import Country, Origin
from capri_models.capri.region import Array

# As shares of the figure. Customs record trade, whereas use and stocks are estimates.
SPREADS = np.array([0.02, 0.02, 0.05, 0.5])
FILLED_FACTOR = 5.0
SMALLEST_SIZE = 0.01  # of the market, so that a small figure can move too
_SIGNS = np.array(list(BALANCE_SIGNS.values()))


class MarketBalances:
    """One block for each product and year. Production is fixed, as it already fits area and yield."""

    def __init__(self, countries: Sequence[Country]) -> None:
        produced = [(c, item) for c in countries for item in c.items if (item, GROF) in c.series]
        self._markets = [(c, item) for c, item in produced if not np.isnan(c.get(item, GROF).values).any()]
        self.without_statistics = [
            (c.code, item)
            for c, item in self._markets
            if not any((item, r) in c.series for r in BALANCE_SIGNS)
        ]
        for country, item in self._markets:
            _complete(country, item)

    def problem(self) -> Adjustment:
        priors = np.vstack([np.empty((0, 4)), *(_positions(c, item) for c, item in self._markets)])
        return Adjustment(
            names=[(c.code, f"{item}_{year}") for c, item in self._markets for year in c.years],
            priors=priors,
            spreads=np.vstack([np.empty((0, 4)), *(_spreads(c, item) for c, item in self._markets)]),
            signs=np.broadcast_to(_SIGNS, priors.shape),
            totals=-np.concatenate([[], *(c.get(item, GROF).values for c, item in self._markets)]),
            lower=np.broadcast_to([0.0, 0.0, 0.0, -np.inf], priors.shape),
        )

    def apply(self, solution: Array) -> None:
        for country, item in self._markets:
            figures, solution = solution[: len(country.years)], solution[len(country.years) :]
            for row, values in zip(BALANCE_SIGNS, figures.T, strict=True):
                if (item, row) in country.series:
                    country.correct(item, row, values, "adjusted so that the market balance closes")


def _positions(country: Country, item: str) -> Array:
    return np.nan_to_num(np.column_stack([country.get(item, row).values for row in BALANCE_SIGNS]))


def _complete(country: Country, item: str) -> None:
    """Fill gaps. A position without any figure takes what the others leave, domestic use first."""
    for row in ("IMPT", "EXPT", "DOMM"):
        country.interpolate(item, row)
    if (item, "STCM") in country.series:
        country.fill(item, "STCM", np.zeros(len(country.years)), "missing; no change", Origin.FILLED)
    for row in ("DOMM", "IMPT", "EXPT"):
        if (item, row) not in country.series:
            surplus = country.get(item, GROF).values + _positions(country, item) @ _SIGNS
            rest = -BALANCE_SIGNS[row] * surplus
            if (rest > 1e-9).any() or row == "DOMM":
                reason = "no statistics; assumed to be the rest of the balance"
                country.fill(item, row, np.maximum(rest, 0.0), reason, Origin.ASSUMED)


def _spreads(country: Country, item: str) -> Array:
    figures = np.abs(_positions(country, item))
    origins = np.column_stack([country.get(item, row).origins for row in BALANCE_SIGNS])
    market = np.maximum(figures.max(axis=1), country.get(item, GROF).values)
    sizes = np.maximum(figures, SMALLEST_SIZE * market[:, None])
    spreads: Array = SPREADS * sizes * np.where(origins >= Origin.FILLED, FILLED_FACTOR, 1.0) * (origins > 0)
    return spreads
