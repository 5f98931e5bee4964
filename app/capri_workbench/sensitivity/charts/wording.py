"""Words that the pictures and the report share. This module loads no library."""

import math

from capri_workbench.names import counted
from capri_workbench.sensitivity.design import Design

METHOD_TITLES = {"lhs": "Latin hypercube", "sobol": "Sobol design", "morris": "Morris design"}
MODEL_TITLES = {
    "ols": "least squares",
    "logit": "logit",
    "probit": "probit",
    "heckman": "Heckman's two steps",
    "none": "not modelled",
}


def design_summary(design: Design) -> str:
    size = f"{counted(len(design), 'draw')} of {counted(len(design.drawn), 'factor')}"
    summary = f"{METHOD_TITLES[design.method]}: {size}."
    # The other designs do not search for their correlations.
    if design.method == "lhs" and len(design.drawn) > 1 and math.isfinite(design.mean_deviation):
        summary += f" Mean deviation from the target correlations: {design.mean_deviation:.3f}%."
    return summary
