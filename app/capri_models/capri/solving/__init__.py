"""Quadratic programmes, and the solvers that take them."""
