"""The stability test: comparing results, and the histogram of their deviations."""

from capri_workbench.stability.comparing import compare
from capri_workbench.stability.comparison_list import find_latest_list
from capri_workbench.stability.histogram import CLASSES, Comparison

__all__ = ["CLASSES", "Comparison", "compare", "find_latest_list"]
