"""From a study to its design. NumPy and SciPy load only when one is made."""

from collections.abc import Callable

from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.sampling.size import check_size
from capri_workbench.sensitivity.sampling.storage import design_key
from capri_workbench.sensitivity.study import Study


def make_design(study: Study, check: Callable[[], None] = lambda: None) -> Design:
    """The search calls `check` often, which may raise to abandon it."""
    import numpy as np

    from capri_workbench.sensitivity.sampling.correlation import mean_deviation, nearest_correlation, pearson
    from capri_workbench.sensitivity.sampling.distributions import all_columns
    from capri_workbench.sensitivity.sampling.latin import latin_draws
    from capri_workbench.sensitivity.sampling.screening import morris_draws, sobol_draws

    if not (places := {factor.name: at for at, factor in enumerate(study.drawn)}):
        raise study.error("no factor varies. Give at least one a range, or several choices.")
    check_size(study)
    asked = np.eye(len(places))
    for (first, second), value in study.correlations.pairs.items():
        if first in places and second in places:
            asked[places[first], places[second]] = asked[places[second], places[first]] = value
    target = nearest_correlation(asked)
    if study.sampling.method == "lhs":
        values, excluded, notes = latin_draws(study, asked, target, check)
    else:
        values, notes = (sobol_draws if study.sampling.method == "sobol" else morris_draws)(study)
        excluded = {}
    columns, achieved = all_columns(study, list(values.T)), pearson(values)
    notes += [
        f'"{name}" has the same value in every draw. Check its range and the rules.'
        for name in places
        if np.ptp(columns[name]) == 0
    ]
    return Design(
        key=design_key(study),
        method=study.sampling.method,
        names=tuple(columns),
        drawn=tuple(places),
        choices={factor.name: factor.choices for factor in study.factors if factor.choices},
        values=np.column_stack(np.broadcast_arrays(*columns.values())),
        asked=asked,
        target=target,
        achieved=achieved,
        mean_deviation=mean_deviation(achieved - target),
        excluded=excluded,
        notes=tuple(notes),
    )
