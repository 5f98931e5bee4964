"""Where and why results differ. NumPy loads only when records are read."""

from capri_workbench.stability.explain.explaining import explain, explain_list
from capri_workbench.stability.explain.model import REPORT_OPTIONS, Explanation, Options, Verdict
from capri_workbench.stability.explain.storage import read_explanation

__all__ = [
    "REPORT_OPTIONS",
    "Explanation",
    "Options",
    "Verdict",
    "explain",
    "explain_list",
    "read_explanation",
]
