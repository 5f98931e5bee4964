"""The study window: a sensitivity analysis from its factors to its results."""
