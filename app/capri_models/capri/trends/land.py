"""Land balances: in each region and year, the crops add up to the arable land and to the grassland."""

from collections.abc import Sequence

import numpy as np

from capri_models.capri.national.adjustment import Adjustment
from capri_models.capri.national.items import LEVL
from capri_models.capri.region import Array
from capri_models.capri.trends.projection import COLUMNS, LAND_MEMBERS, Projection

LEAST_SHARE = 0.1  # of its trend, which a crop keeps whatever the others claim


class LandBalances:
    """With a variance in proportion to its area, each free crop gives way by the same share."""

    def __init__(self, projections: Sequence[Projection]) -> None:
        self._parts = [(p, land) for p in projections if p.year != p.base.year for land in LAND_MEMBERS]

    def problem(self) -> Adjustment:
        names: list[tuple[str, str]] = []
        priors, free, totals = [np.empty((0, len(COLUMNS)))], [np.empty((0, len(COLUMNS)))], [np.empty(0)]
        for projection, land in self._parts:
            rows, members = projection.modelled, np.isin(np.arange(len(COLUMNS)), LAND_MEMBERS[land])
            names += [(projection.base.regions[row], f"{land}_{projection.year}") for row in rows]
            levels = projection.tables[LEVL][rows]
            priors.append(levels * members)
            free.append(priors[-1] * ~projection.fixed[rows])
            # Where experts have set every crop, the total is theirs too.
            totals.append(
                np.where(free[-1].any(axis=1), levels[:, COLUMNS.index(land)], priors[-1].sum(axis=1))
            )
        return Adjustment(
            names=names,
            priors=np.vstack(priors),
            spreads=np.sqrt(np.vstack(free)),
            signs=np.ones((len(names), len(COLUMNS))),
            totals=np.concatenate(totals),
            lower=LEAST_SHARE * np.vstack(priors),
        )

    def apply(self, solution: Array) -> None:
        for projection, land in self._parts:
            rows, members = projection.modelled, LAND_MEMBERS[land]
            projection.tables[LEVL][np.ix_(rows, members)] = solution[: len(rows), members]
            solution = solution[len(rows) :]
