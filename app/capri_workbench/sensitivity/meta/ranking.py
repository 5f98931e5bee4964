"""The factors by importance: from the runs of a Sobol or Morris design, or else from the meta-model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from SALib.analyze import morris, sobol
from scipy.stats import qmc

from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import Importance
from capri_workbench.sensitivity.meta.equation import Equation
from capri_workbench.sensitivity.meta.terms import Array
from capri_workbench.sensitivity.sampling.screening import MORRIS_LEVELS

_SOBOL_TITLES = ("First order", "Total")
# SALib takes a seed of 0 for none. These draws only integrate and resample, so one seed serves all studies.
_SEED = 1
_BASE_POINTS = 4096


class Ranking(NamedTuple):
    factors: list[Importance]
    notes: list[str]
    source: str = ""
    titles: tuple[str, str] = _SOBOL_TITLES


def block_size(design: Design) -> int:
    """How many draws in a row belong together."""
    return {"lhs": 1, "sobol": len(design.drawn) + 2, "morris": len(design.drawn) + 1}[design.method]


def rank_from_runs(design: Design, values: Array) -> Ranking:
    """Without factors, if the design or the draws that are left allow none."""
    if design.method == "lhs":
        return Ranking([], [])
    blocks = values.reshape(-1, block_size(design))
    whole = np.isfinite(blocks).all(axis=1)
    unit = "base samples" if design.method == "sobol" else "trajectories"
    count, kept, notes = int(whole.sum()), blocks[whole], []
    if count < 2:
        return Ranking([], [f"Only {count} of {len(blocks)} {unit} are complete: too few for a ranking."])
    if np.ptp(kept[:, [0, -1]] if design.method == "sobol" else kept) == 0:
        return Ranking([], [f"The indicator does not vary between the complete {unit}."])
    if count < len(blocks):
        notes.append(
            f"The ranking leaves out {len(blocks) - count} of {len(blocks)} {unit}, as each lacks a draw. "
            "It is biased if draws fail in one part of the ranges."
        )
    if design.method == "sobol":
        found = _sobol_indices(design.drawn, kept, resamples=100)
        factors = _sorted(design.drawn, found["S1"], found["ST"], found["ST_conf"])
        return Ranking(factors, notes, f"Sobol indices from the model's runs, in {count} {unit}")
    inputs = np.column_stack([design.column(name) for name in design.drawn])[whole.repeat(blocks.shape[1])]
    found = morris.analyze(_problem(design.drawn), inputs, kept.ravel(), num_levels=MORRIS_LEVELS, seed=_SEED)
    factors = _sorted(design.drawn, found["sigma"], found["mu_star"], found["mu_star_conf"])
    source = f"Morris's elementary effects from the model's runs, in {count} {unit}"
    return Ranking(factors, notes, source, ("sigma", "mu*"))


def rank_from_equation(design: Design, equation: Equation) -> Ranking:
    """Each factor is drawn on its own from the values that the equation was fitted to."""
    names, space = equation.factors, equation.space
    if not names:
        return Ranking([], [])
    shares = qmc.Sobol(2 * len(names), seed=_SEED).random(_BASE_POINTS).T.reshape(2, len(names), -1)
    ordered = [np.sort(space.values[name]) for name in names]
    first, second = (
        space.encode(
            {name: v[(u * len(v)).astype(int)] for name, v, u in zip(names, ordered, half, strict=True)},
            _BASE_POINTS,
        )
        for half in shares
    )
    owners = np.array([column.factor for column in space.columns])
    mixed = [equation.predict(np.where(owners == name, second, first)) for name in names]
    blocks = np.column_stack([equation.predict(first), *mixed, equation.predict(second)])
    if np.ptp(blocks) == 0:
        return Ranking([], [])
    found = _sobol_indices(names, blocks, resamples=2)
    totals = np.clip(found["ST"], 0, 1)
    factors = _sorted(names, np.clip(found["S1"], 0, totals), totals, np.zeros(len(names)))
    factors += [Importance(name, 0.0, 0.0) for name in space.values if name not in names]
    notes = []
    if np.triu(design.target, 1).any() or any(design.excluded.values()):
        notes.append(
            "The ranking assumes independent factors, but correlations or rules tie this design's factors. "
            "It shows what each does on its own, also in combinations that were not run."
        )
    return Ranking(factors, notes, "Sobol indices of the meta-model, not of the model's runs")


def _sobol_indices(names: Sequence[str], blocks: Array, resamples: int) -> Any:
    return sobol.analyze(
        _problem(names), blocks.ravel(), calc_second_order=False, num_resamples=resamples, seed=_SEED
    )


def _problem(names: Sequence[str]) -> dict[str, Any]:
    return {"num_vars": len(names), "names": list(names)}


def _sorted(names: Sequence[str], first: Array, total: Array, margin: Array) -> list[Importance]:
    rows = zip(names, first.tolist(), total.tolist(), margin.tolist(), strict=True)
    return sorted((Importance(*row) for row in rows), key=lambda factor: -factor.total)
