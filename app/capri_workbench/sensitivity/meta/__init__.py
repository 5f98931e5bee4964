"""Meta-models: regressions of the indicators of a study on its factors, and rankings of the factors."""
