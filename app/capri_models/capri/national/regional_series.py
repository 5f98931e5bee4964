"""Regional time series: the observed base year, moved with the national series, and the uncovered rest."""

from collections.abc import Sequence

import numpy as np

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.national.files import DOMAINS
from capri_models.capri.national.items import GROF, LEVL, MEMBERS, SERIES_OF, YILD
from capri_models.capri.national.series import Correction, Country
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import ACTIVITIES

SERIES = Symbol("DATA1", DOMAINS, "Regional time series: observed in the base year, else estimated")
BASE = Symbol(
    "p_baseYear", DOMAINS[:3], "Levels and yields of the regions and the remainder in the base year"
)
ASSUMED = Symbol("p_assumed", DOMAINS[:3], "1 where no national series exists, so that a flat one is assumed")

REST = "_REST"
REST_YIELD_RANGE = (0.5, 1.5)  # times the national yield


class RegionalSeries:
    """`series` is by region, activity and row, and holds the regions, the remainder and their country."""

    def __init__(self, country: Country, regions: Sequence[Region], base_year: int) -> None:
        self._country, self._base_year = country, base_year
        self.years = sorted({*country.years, base_year})
        self._base = self.years.index(base_year)
        self._observed: dict[str, dict[str, tuple[float, float]]] = {activity: {} for activity in ACTIVITIES}
        for region in regions:
            for activity, *pair in zip(region.activities, region.levels, region.yields, strict=True):
                self._observed[activity][region.code] = float(pair[0]), float(pair[1])
        self.series: dict[tuple[str, str, str], Array] = {}
        self.assumed: Records = {}
        self.corrections: list[Correction] = []
        for activity in ACTIVITIES:
            self._add(activity)

    def base_records(self) -> Records:
        parts = (key for key in self.series if key[0] != self._country.code and key[2] != GROF)
        return {key: float(self.series[key][self._base]) for key in parts}

    def _national(self, activity: str, row: str) -> Array | None:
        """None if there is no series, or none that the base year can be linked to."""
        values = self._country.get(SERIES_OF.get(activity, activity), row).values
        if not len(values) or np.isnan(values).any():
            return None
        values = np.interp(self.years, self._country.years, values)
        return values if values[self._base] > 0 else None

    def _share(self, activity: str) -> float:
        """The activity's part of a series that stands for several, as in the regions."""
        members = MEMBERS.get(SERIES_OF.get(activity, ""), (activity,))
        sums = {member: sum(level for level, _ in self._observed[member].values()) for member in members}
        total = sum(sums.values())
        return sums[activity] / total if total else 1 / len(members)

    def _add(self, activity: str) -> None:
        code, parts = self._country.code, dict(self._observed[activity])
        levels, yields = self._national(activity, LEVL), self._national(activity, YILD)
        if levels is not None:
            national_yield = None if yields is None else float(yields[self._base])
            parts |= self._remainder(
                activity, float(levels[self._base]) * self._share(activity), national_yield
            )
        if not parts:
            return
        total = sum(level for level, _ in parts.values())
        parts[code] = total, sum(level * per_unit for level, per_unit in parts.values()) / total
        if levels is not None:
            # An excess is added, as a factor would blow up a series that is small in the base year.
            levels = levels * self._share(activity)
            levels += max(total - levels[self._base], 0.0)
        flat = np.ones(len(self.years))
        level_index, yield_index = (flat if x is None else x / x[self._base] for x in (levels, yields))
        for region, (level, per_unit) in parts.items():
            self.series[region, activity, LEVL] = level * level_index
            self.series[region, activity, YILD] = per_unit * yield_index
            self.series[region, activity, GROF] = (level * level_index) * (per_unit * yield_index)
            self.assumed[region, activity, LEVL] = float(levels is None)
            self.assumed[region, activity, YILD] = float(yields is None and per_unit > 0)
        if levels is None:
            self._report(
                code, activity, LEVL, None, total, "no national series; assumed flat at the regions' sum"
            )

    def _remainder(
        self, activity: str, level: float, per_unit: float | None
    ) -> dict[str, tuple[float, float]]:
        code, observed = self._country.code, self._observed[activity].values()
        covered, output = sum(x for x, _ in observed), sum(x * y for x, y in observed)
        rest, rest_yield = max(level - covered, 0.0), output / covered if covered else 0.0
        if covered > level:
            reason = "the regions exceed the statistics; the excess is added in all years"
            self._report(code, activity, LEVL, level, covered, reason)
        if per_unit is not None:
            low, high = (bound * per_unit for bound in REST_YIELD_RANGE)
            rest_yield = min(max((level * per_unit - output) / rest, low), high) if rest else 0.0
            if abs((used := output + rest * rest_yield) - level * per_unit) > 1e-9 * used:
                reason = "no plausible yield of the remainder gives this; all years change in this proportion"
                self._report(code, activity, GROF, level * per_unit, used, reason)
        if not rest:
            return {}
        self._report(code + REST, activity, LEVL, None, rest, "the part of the country that no region covers")
        return {code + REST: (rest, rest_yield)}

    def _report(
        self, region: str, activity: str, row: str, found: float | None, used: float, why: str
    ) -> None:
        self.corrections.append(Correction(region, activity, row, self._base_year, found, used, why))
