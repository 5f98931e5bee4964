"""Makes the draws of a study: distributions, rules, correlations and the designs themselves."""
