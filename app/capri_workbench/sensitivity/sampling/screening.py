"""Sobol and Morris designs, with their rows in the order in which SALib analyses them."""

from typing import Any

import numpy as np

from capri_workbench.sensitivity.sampling.distributions import Array, drawn_values
from capri_workbench.sensitivity.sampling.size import draw_count
from capri_workbench.sensitivity.study import Factor, Study

MORRIS_LEVELS = 4


def sobol_draws(study: Study) -> tuple[Array, list[str]]:
    """Saltelli's layout for first-order and total indices."""
    from SALib.sample.sobol import sample

    base, rows = study.sampling.draws, draw_count(study)
    balanced = 1 << (base - 1).bit_length()
    shares = sample(_problem(study), balanced, calc_second_order=False, seed=study.sampling.seed)[:rows]
    notes = [f"Sobol's design takes {rows // base} draws for each of {base:,} base samples: {rows:,} in all."]
    if balanced != base:
        notes.append(f"The indices are more exact if the base is a power of two, such as {balanced:,}.")
    return drawn_values(study.drawn, shares), notes


def morris_draws(study: Study) -> tuple[Array, list[str]]:
    from SALib.sample.morris import sample

    paths, rows = study.sampling.draws, draw_count(study)
    shares = sample(_problem(study), paths, num_levels=MORRIS_LEVELS, seed=study.sampling.seed)
    levels = np.rint(shares * (MORRIS_LEVELS - 1))
    has_ends = [_has_ends(factor) for factor in study.drawn]
    shares = np.where(has_ends, levels / (MORRIS_LEVELS - 1), (levels + 0.5) / MORRIS_LEVELS)
    notes = [
        f"Morris's design takes {rows // paths} draws for each of {paths:,} trajectories: {rows:,} in all."
    ]
    notes += [
        f'Only {MORRIS_LEVELS} of the choices of "{factor.name}" are drawn, one for each level of the design.'
        for factor in study.drawn
        if len(factor.choices) > MORRIS_LEVELS
    ]
    return drawn_values(study.drawn, shares), notes


def _has_ends(factor: Factor) -> bool:
    """Without a minimum and a maximum, the outer levels would be infinite or outliers."""
    spread = factor.distribution
    return spread is not None and spread.low is not None and spread.high is not None


def _problem(study: Study) -> dict[str, Any]:
    names = [factor.name for factor in study.drawn]
    return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}
