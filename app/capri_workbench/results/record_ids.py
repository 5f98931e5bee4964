"""Turning a record's labels into one number, so that NumPy can sort and match records."""

import numpy as np
from numpy.typing import NDArray


def record_ids(keys: NDArray[np.int32]) -> NDArray[np.int64]:
    """One id for each row. Ids are equal, and ordered, exactly as the rows are."""
    ids = np.zeros(len(keys), np.int64)
    span = 1
    for column in keys.T:
        size = int(column.max(initial=0)) + 1
        if span * size >= 2**63:  # Twenty dimensions do not fit side by side, but their ranks do.
            distinct, ranks = np.unique(ids, return_inverse=True)
            ids, span = ranks.astype(np.int64), len(distinct)
        ids *= size
        ids += column
        span *= size
    return ids
