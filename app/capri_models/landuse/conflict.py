"""Finds constraints that cannot hold together."""

from collections import Counter

import numpy as np
from scipy import sparse

from capri_models.landuse.highs import new_highs
from capri_models.landuse.matrix import Matrix

NEGLIGIBLE = 1e-9


def conflict(matrix: Matrix) -> list[str]:
    """The names of one conflicting set, the rarest kinds first. It is empty if the matrix is feasible.

    Every row may be missed by the same amount, which is minimised. The rows with a dual then prove the
    conflict, and at a vertex none of them can be spared.
    """
    array, (lower, upper) = matrix.array(), (bound.values for bound in matrix.row_bounds)
    floors, ceilings = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
    rows = np.concatenate([floors, ceilings])
    elastic = sparse.hstack([sparse.vstack([array[floors], -array[ceilings]]), np.ones((len(rows), 1))])
    low, high = (bound.values for bound in matrix.column_bounds)
    highs = new_highs(
        elastic,
        np.append(np.zeros(len(low)), 1.0),
        (np.append(low, 0.0), np.append(high, np.inf)),
        (np.concatenate([lower[floors], -upper[ceilings]]), np.full(len(rows), np.inf)),
    )
    highs.run()
    found = highs.getSolution()
    if not found.col_value[-1] > NEGLIGIBLE:
        return []
    named = [matrix.constraints[row] for row in rows[np.abs(found.row_dual) > NEGLIGIBLE]]
    parts = [(row.parent_component().name, row.index()) for row in named]
    for column in np.flatnonzero(np.array(found.col_dual)[:-1] < -NEGLIGIBLE):
        variable = matrix.variables[column]
        if (name := variable.parent_component().name).endswith("_STEP"):
            parts.append((name.replace("_STEP", "_CONVEXITY"), variable.index()[:-1]))
    parts = list(dict.fromkeys(parts))
    counts = Counter(name for name, _ in parts)
    parts.sort(key=lambda part: (counts[part[0]], part[0]))
    return [f"{name}[{','.join(index) if isinstance(index, tuple) else index}]" for name, index in parts]
