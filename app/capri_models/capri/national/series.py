"""One country's time series, with the origin of each figure."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from capri_models.capri.region import Array


class Origin(IntEnum):
    """The codes of `p_origin`. A sum has the highest code of its parts."""

    REPORTED = 1
    DERIVED = 2  # from other figures of the same year
    FILLED = 3  # from other years
    ASSUMED = 4


class Series(NamedTuple):
    values: Array  # NaN in a gap
    origins: Array


class Correction(NamedTuple):
    region: str
    column: str
    row: str
    year: int | None
    found: float | None
    used: float | None
    reason: str


@dataclass
class Country:
    code: str
    years: list[int]
    series: dict[tuple[str, str], Series] = field(default_factory=dict)  # by item and row
    corrections: list[Correction] = field(default_factory=list)

    @property
    def items(self) -> list[str]:
        return sorted({item for item, _ in self.series})

    def get(self, item: str, row: str) -> Series:
        """The series, or one that is all gaps."""
        size = len(self.years)
        return self.series.get((item, row)) or Series(np.full(size, np.nan), np.zeros(size))

    def correct(self, item: str, row: str, values: Array, reason: str, origin: Origin | None = None) -> None:
        """Take `values`, and report each that differs by more than rounding."""
        old = self.get(item, row)
        changed = ~(np.abs(values - old.values) <= 1e-9 * np.abs(values)) & ~(
            np.isnan(values) & np.isnan(old.values)
        )
        for place in np.flatnonzero(changed).tolist():
            found, used = (None if np.isnan(x) else float(x) for x in (old.values[place], values[place]))
            self.corrections.append(Correction(self.code, item, row, self.years[place], found, used, reason))
        if not np.isnan(values).all() or (item, row) in self.series:
            origins = old.origins if origin is None else np.where(changed, float(origin), old.origins)
            self.series[item, row] = Series(values, origins)

    def fill(self, item: str, row: str, values: Array, reason: str, origin: Origin) -> None:
        """Take those of `values` that fall into gaps."""
        old = self.get(item, row).values
        if (gaps := np.isnan(old) & np.isfinite(values)).any():
            self.correct(item, row, np.where(gaps, values, old), reason, origin)

    def interpolate(self, item: str, row: str) -> None:
        """Fill gaps by a straight line, and those at the ends with the nearest figure."""
        values, years = self.get(item, row).values, np.array(self.years)
        if (known := ~np.isnan(values)).any():
            line = np.interp(years, years[known], values[known])
            self.fill(item, row, line, "missing; filled from the nearest years", Origin.FILLED)

    def within(self, first: int, last: int) -> "Country":
        kept = [place for place, year in enumerate(self.years) if first <= year <= last]
        series = {key: Series(old.values[kept], old.origins[kept]) for key, old in self.series.items()}
        return Country(self.code, [self.years[place] for place in kept], series if kept else {})
