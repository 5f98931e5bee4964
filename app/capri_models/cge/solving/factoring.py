"""Sparse LU factors of the scaled Jacobian."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from capri_models.cge.solving.outcomes import Floats

Inverse = Callable[[Floats], Floats]

LARGEST_CONDITION = 1e13


class Factoriser:
    def factorise(self, matrix: sparse.csr_array) -> Inverse | None:
        """A function that solves with the matrix, or None if that is singular."""
        try:
            inverse: Inverse = splu(matrix.tocsc()).solve
        except RuntimeError:
            return None
        probe = np.random.default_rng(0).standard_normal(matrix.shape[0])
        return inverse if np.abs(inverse(probe)).max() < LARGEST_CONDITION else None
