"""The estimation that feed and fertiliser have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from capri_models.capri.region import Array


class LeastNorm(NamedTuple):
    """Minimise v'v / 2, with rows v = targets and v >= lower."""

    rows: Array
    targets: Array
    lower: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Allocation:
    """The quantities, by source and user, that use each source up and are closest to prior and needs.

    The prior already uses each source up, so there always is a solution. Where it is zero, so is the result.
    """

    sources: Sequence[str]
    users: Sequence[str]
    need_names: Sequence[str]
    prior: Array  # by source and user
    contents: Array  # by need and source
    needs: Array  # by need and user; zero where there is none
    weight: float  # of a relative gap to a need, against a relative change of the user's quantities

    def state(self, m: Any, steps: Sequence[Any]) -> None:
        """The equations in Pyomo, given a variable for each element of `least_norm`'s v."""
        import pyomo.core as pyo

        cells, needs = (
            list(zip(*map(np.ndarray.tolist, at), strict=True)) for at in (self._cells, self._gaps)
        )
        prior, size = self.prior.tolist(), self.prior.sum(axis=0).tolist()
        quantity = {
            (s, u): prior[s][u] + prior[s][u] ** 0.5 * step
            for (s, u), step in zip(cells, steps, strict=False)
        }
        gap = {
            (n, u): step / (self.weight * size[u]) ** 0.5
            for (n, u), step in zip(needs, steps[len(cells) :], strict=True)
        }

        def balance(_: Any, source: int) -> Any:
            return sum(x for (s, _), x in quantity.items() if s == source) == sum(prior[source])

        def supply(_: Any, need: int, user: int) -> Any:
            given = sum(float(self.contents[need, s]) * x for (s, u), x in quantity.items() if u == user)
            return given / float(self.needs[need, user]) == 1 + gap[need, user]

        m.balance = pyo.Constraint(sorted({s for s, _ in cells}), rule=balance, doc="All is used [1000 t]")
        m.supply = pyo.Constraint(needs, rule=supply, doc="A user gets its need, but for a relative gap [-]")
        m.distance = pyo.Objective(
            expr=sum((x - prior[s][u]) ** 2 / prior[s][u] for (s, u), x in quantity.items()) / 2
            + sum(self.weight * size[u] * value**2 for (_, u), value in gap.items()) / 2,
            doc="Chi-square distance from the prior, plus the weighted gaps [1000 t]",
        )

    @cached_property
    def least_norm(self) -> LeastNorm:
        """The same problem in v: each quantity's change and each gap, divided by its standard deviation."""
        (source, user), (need, needer) = self._cells, self._gaps
        deviation = np.sqrt(self.prior[source, user])
        balances = (self._used[:, None] == source) * deviation
        wanted = self.needs[need, needer]
        supplies = (needer[:, None] == user) * self.contents[need][:, source] * deviation / wanted[:, None]
        gaps = -np.diag(1 / np.sqrt(self.weight * self.prior.sum(axis=0)[needer]))
        rows = np.block([[balances, np.zeros((len(balances), len(need)))], [supplies, gaps]])
        shortfall = 1 - (self.contents @ self.prior)[need, needer] / wanted
        lengths = np.linalg.norm(rows, axis=1)
        return LeastNorm(
            rows=rows / lengths[:, None],
            targets=np.concatenate([np.zeros(len(balances)), shortfall]) / lengths,
            lower=np.concatenate([-deviation, np.full(len(need), -np.inf)]),
        )

    @property
    def row_names(self) -> list[str]:
        needs = (f"{self.need_names[n]}_{self.users[u]}" for n, u in zip(*self._gaps, strict=True))
        return [*(self.sources[source] for source in self._used), *needs]

    def quantities(self, steps: Array) -> Array:
        """By source and user. What a solver's tolerance leaves of a source is shared in proportion."""
        deviation = np.sqrt(self.prior[self._cells])
        quantities = np.zeros_like(self.prior)
        quantities[self._cells] = deviation * np.maximum(deviation + steps[: len(deviation)], 0.0)
        return scaled_to(quantities, self.prior.sum(axis=1))

    @cached_property
    def _used(self) -> Any:
        return np.flatnonzero(self.prior.any(axis=1))

    @cached_property
    def _cells(self) -> tuple[Any, ...]:
        return np.nonzero(self.prior)

    @cached_property
    def _gaps(self) -> tuple[Any, ...]:
        return np.nonzero((self.needs > 0) & self.prior.any(axis=0))


def scaled_to(quantities: Array, totals: Array) -> Array:
    """Each row scaled to its total. A row of zeros stays one."""
    sums = quantities.sum(axis=1)
    return np.asarray(quantities * np.divide(totals, sums, out=np.zeros_like(sums), where=sums > 0)[:, None])
