"""Solves the square system of a Pyomo model's equations with NumPy and SciPy alone."""

from capri_models.cge.solving.newton import METHODS
from capri_models.cge.solving.outcomes import Count, Iteration, Residual, Solution, SolveError
from capri_models.cge.solving.system import System

__all__ = ["METHODS", "Count", "Iteration", "Residual", "Solution", "SolveError", "System"]
