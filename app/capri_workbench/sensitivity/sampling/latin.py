"""A study's Latin hypercube, with what the user should know about it."""

import time
from collections.abc import Callable
from itertools import combinations

import numpy as np

from capri_workbench.names import counted
from capri_workbench.sensitivity.sampling.correlation import mean_deviation, normal_scores, pearson
from capri_workbench.sensitivity.sampling.distributions import Array, drawn_values
from capri_workbench.sensitivity.sampling.exclusion import Exclusion, Selection
from capri_workbench.sensitivity.sampling.hypercube import hypercube
from capri_workbench.sensitivity.sampling.search import Aim, Ending, Swapper, correlated
from capri_workbench.sensitivity.study import Study

_LISTED_PAIRS = 5


def latin_draws(
    study: Study, asked: Array, target: Array, check: Callable[[], None]
) -> tuple[Array, dict[str, int], list[str]]:
    """The drawn factors' values, each rule's cost, and notes."""
    sampling, names = study.sampling, [factor.name for factor in study.drawn]
    random, exclusion = np.random.default_rng(sampling.seed), Exclusion(study)
    notes = [] if np.array_equal(asked, target) else [_repair_note(names, asked, target)]
    selection = exclusion.select(target, random) if study.rules else None
    if selection and selection.dropped:
        values, goal = selection.values, target.copy()
        notes += _rule_notes(selection, [names[column] for column in exclusion.columns])
        # Undoing a correlation that a rule implies would crowd the draws along the rule's edge.
        induced = pearson(values)
        for first, second in (pair for pair in exclusion.pairs if not asked[pair]):
            goal[first, second] = goal[second, first] = induced[first, second]
        if not np.array_equal(goal, target):
            notes.append(f"The rules imply correlations, which are kept: {_changes(names, target, goal)}.")
        aim = Aim(goal, sampling.target, time.monotonic() + sampling.seconds, check)
    elif selection:
        values, aim = (
            selection.values,
            Aim(target, sampling.target, time.monotonic() + sampling.seconds, check),
        )
        notes.append("The rules excluded no draw.")
    else:
        shares = hypercube(sampling.draws, len(names), random)
        values, scores = drawn_values(study.drawn, shares), normal_scores(shares)
        aim = Aim(target, sampling.target, time.monotonic() + sampling.seconds, check)
        values = correlated(values, scores, aim)
    values, ending = Swapper(values, aim, random, exclusion.permission).search()
    notes.append(_ending_note(study, ending, pearson(values), target, aim.matrix))
    return values, selection.excluded if selection else {}, notes


def _changes(names: list[str], before: Array, after: Array) -> str:
    sizes = np.abs(after - before)
    pairs = sorted(combinations(range(len(names)), 2), key=lambda pair: -sizes[pair])
    pairs = [pair for pair in pairs if sizes[pair] >= 5e-4] or pairs[:1]
    digits = 3 if sizes.max() >= 5e-4 else 7
    listed = "; ".join(
        f"{names[a]} with {names[b]} from {before[a, b]:.3g} to {after[a, b]:.{digits}f}"
        for a, b in pairs[:_LISTED_PAIRS]
    )
    return listed + (f"; and {len(pairs) - _LISTED_PAIRS:,} more" if len(pairs) > _LISTED_PAIRS else "")


def _repair_note(names: list[str], asked: Array, target: Array) -> str:
    return (
        "The matrix of correlations is not positive definite, and was replaced by the nearest one that is. "
        f"It differs by a mean deviation of {mean_deviation(target - asked):.3g}%: "
        f"{_changes(names, asked, target)}."
    )


def _rule_notes(selection: Selection, names: list[str]) -> list[str]:
    draws, factors = selection.values.shape
    tried = draws + selection.dropped
    others = " The other factors have one draw in each stratum." if len(names) < factors else ""
    return [
        *(
            f'The rule "{text}" excluded {count:,} of {tried:,} candidates.'
            for text, count in selection.excluded.items()
        ),
        f"The rules cost {counted(selection.dropped, 'draw')}, and others took their place. The values of "
        f"{', '.join(names)} follow what the rules leave of their distributions, and no longer fill each "
        f"stratum once.{others}",
    ]


def _ending_note(study: Study, ending: Ending, achieved: Array, target: Array, goal: Array) -> str:
    sampling, figure = study.sampling, f"The mean deviation is {mean_deviation(achieved - target):.3g}%"
    if not np.array_equal(goal, target):
        figure += f", and {mean_deviation(achieved - goal):.3g}% apart from what the rules imply"
    if ending == "target":
        return f"{figure}, which meets the target of {sampling.target:g}%."
    if ending == "time":
        return (
            f"{figure}. The search reached its limit of {sampling.seconds:g} s before the target of "
            f"{sampling.target:g}%, so the same seed may give other draws next time. Allow more seconds."
        )
    return (
        f"{figure}. The search found no way to the target of {sampling.target:g}%. Few draws, few distinct "
        "values, skewed distributions and rules limit the correlations that are possible."
    )
