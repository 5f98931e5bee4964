"""A symbol's records as one narrow array for each dimension."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NOT_ADDED = "not added"
# Special values have the codes of `results.special`. As an index, this one finds the last name.
NOT_ADDED_CODE = -1


@dataclass(frozen=True, eq=False)
class Records:
    labels: Mapping[str, tuple[str, ...]]
    keys: Mapping[str, Integers]  # positions in the dimension's labels
    values: Floats  # 0 for EPS, infinite for INF, and NaN for the other special values
    codes: Integers  # 0 for a number

    def __len__(self) -> int:
        return len(self.values)

    def taken(self, chosen: Integers) -> "Records":
        keys = {dimension: column.take(chosen) for dimension, column in self.keys.items()}
        return replace(self, keys=keys, values=self.values.take(chosen), codes=self.codes.take(chosen))


def narrowest(count: int) -> np.dtype[Any]:
    """The type for positions among so many labels."""
    return np.dtype(np.uint8 if count <= 2**8 else np.uint16 if count <= 2**16 else np.int32)
