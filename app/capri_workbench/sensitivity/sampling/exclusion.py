"""Draws that obey a study's rules."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.sensitivity.sampling.correlation import normal_scores, reordered
from capri_workbench.sensitivity.sampling.distributions import Array, all_columns, drawn_values
from capri_workbench.sensitivity.sampling.hypercube import hypercube, strata
from capri_workbench.sensitivity.sampling.rules import Condition, parse_rules
from capri_workbench.sensitivity.sampling.search import Aim, correlated
from capri_workbench.sensitivity.sampling.size import MAX_VALUES
from capri_workbench.sensitivity.study import Study

_LEAST_SHARE_LEFT = 0.01
_TRIAL_DRAWS = 4096
_ROUGH_DEVIATION = 1.0


class Selection(NamedTuple):
    """`excluded` counts, for each rule, the candidates that it met. `dropped` counts each candidate once."""

    values: Array
    excluded: dict[str, int]
    dropped: int


class Exclusion:
    def __init__(self, study: Study) -> None:
        self._study, self._conditions = study, parse_rules(study)
        self._groups = [self._drawn_behind(condition) for condition in self._conditions]
        # Places among the drawn factors: those that a rule bears on, and the pairs that one rule joins.
        self.columns = sorted({column for group in self._groups for column in group})
        self.pairs = sorted({pair for group in self._groups for pair in combinations(group, 2)})

    def select(self, target: Array, random: np.random.Generator) -> Selection:
        """What is left of a hypercube that is as much larger as the rules need."""
        study, draws = self._study, self._study.sampling.draws
        met = self._met(self._candidates(_TRIAL_DRAWS, target, random).T)
        if (share := 1 - met.any(axis=0).mean()) < _LEAST_SHARE_LEFT:
            raise self._too_strict(met)
        count = math.ceil(draws / share)
        while True:
            if count * len(target) > 2 * MAX_VALUES:
                cause = f"the rules leave {share:.1%} of the draws, so that {count:,} would have to be tried."
                raise study.error(f"{cause} Loosen them, or ask for fewer draws.", study.rules[0].line)
            values = self._candidates(count, target, random)
            met = self._met(values.T)
            if len(kept := np.flatnonzero(~met.any(axis=0))) < draws:
                count += math.ceil((draws - len(kept)) / share / 2)
            elif count > draws and kept[draws - 1] == draws - 1:
                # The rules are rarely met, so a hypercube of the right size may get by with all its strata.
                count = draws
            else:
                break
        # Candidates after the last one that is needed have cost nothing.
        met, values = met[:, : kept[draws - 1] + 1], values[kept[:draws]]
        stratified = reordered(drawn_values(study.drawn, strata(draws, len(target), random)), values)
        stratified[:, self.columns] = values[:, self.columns]
        excluded = {rule.text: int(row.sum()) for rule, row in zip(self._conditions, met, strict=True)}
        return Selection(stratified, excluded, met.shape[1] - draws)

    def permission(self, rows: Array, column: int) -> NDArray[np.bool_] | None:
        """Whether each of these draws may take each one's value in the column."""
        if column not in self.columns:
            return None
        drawn = [values[None, :] if at == column else values[:, None] for at, values in enumerate(rows.T)]
        return np.asarray(~self._met(drawn).any(axis=0))

    def _met(self, drawn: Sequence[Array] | Array) -> NDArray[np.bool_]:
        columns = all_columns(self._study, list(drawn))
        shape = np.broadcast_shapes(*{column.shape for column in drawn})
        with np.errstate(all="ignore"):
            return np.array([np.broadcast_to(rule.holds(columns), shape) for rule in self._conditions])

    def _candidates(self, count: int, target: Array, random: np.random.Generator) -> Array:
        shares = hypercube(count, len(target), random)
        aim = Aim(target, _ROUGH_DEVIATION, math.inf)
        return correlated(drawn_values(self._study.drawn, shares), normal_scores(shares), aim)

    def _drawn_behind(self, condition: Condition) -> list[int]:
        leaders = {factor.name: factor.follows for factor in self._study.factors}
        names = set()
        for name in condition.names:
            while leaders[name]:
                name = leaders[name]
            names.add(name)
        return [at for at, factor in enumerate(self._study.drawn) if factor.name in names]

    def _too_strict(self, met: NDArray[np.bool_]) -> InputError:
        worst, dropped = int(met.sum(axis=1).argmax()), int(met.any(axis=0).sum())
        rule, extent = (
            self._conditions[worst],
            "everything" if dropped == _TRIAL_DRAWS else "nearly everything",
        )
        return self._study.error(
            f"the rules exclude {extent}: {dropped:,} of {_TRIAL_DRAWS:,} trial draws, and "
            f'"{shortened(rule.text, 60)}" alone {met[worst].sum():,}. A rule says what to leave out. '
            "Loosen it, or change the factors' ranges.",
            rule.line,
        )
