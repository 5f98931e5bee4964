"""A recursive land-use model in the manner of GLOBIOM."""
