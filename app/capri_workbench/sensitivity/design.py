"""The draws of a study."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from capri_workbench.sensitivity.study import Method

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """`values` has a row for each draw and a column for each of `names`. A choice is its option's index.

    The matrices of correlations cover the factors in `drawn`. `target` differs from `asked` if that was not
    positive definite. `key` changes with everything in the study that would change the draws.
    """

    key: str
    method: Method
    names: tuple[str, ...]
    drawn: tuple[str, ...]
    choices: dict[str, tuple[str, ...]]
    values: "NDArray[np.float64]"
    asked: "NDArray[np.float64]"
    target: "NDArray[np.float64]"
    achieved: "NDArray[np.float64]"
    # In per cent, against `target`.
    mean_deviation: float
    # Each rule's text, with the number of candidate draws that it excluded.
    excluded: dict[str, int]
    # Sentences for the user: what was repaired, what the rules cost, why the search ended.
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.values)

    def column(self, name: str) -> "NDArray[np.float64]":
        return self.values[:, self.names.index(name)]

    def texts(self, draw: int) -> dict[str, str]:
        """Each factor's value as it is typed in a batch file. Draws count from 1."""
        return {
            name: self.choices[name][int(value)] if name in self.choices else repr(value).removesuffix(".0")
            for name, value in zip(self.names, self.values[draw - 1].tolist(), strict=True)
        }
