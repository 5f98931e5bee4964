"""One symbol's records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError
from capri_workbench.results import special
from capri_workbench.results.labels import LabelTable
from capri_workbench.results.record_ids import record_ids
from capri_workbench.results.special import SPECIAL_NAMES, Special


@dataclass(frozen=True, eq=False, kw_only=True)
class Cube:
    """A labelled sparse cube. Make one with `from_records` or `read_cube`.

    `name`, `domains`, `description`, `len()` and `to_dict()` are public. The arrays are the workbench's own.
    """

    name: str
    domains: tuple[str, ...]
    description: str = ""
    is_set: bool = field(default=False, repr=False)
    labels: Sequence[str] = field(repr=False)
    keys: NDArray[np.int32] = field(repr=False)  # a row for each record: positions in `labels`
    numbers: NDArray[np.float64] = field(repr=False)  # 0 where the value is special
    specials: NDArray[np.int32] = field(repr=False)  # positions in `special_names`; 0 for a number
    special_names: Sequence[str] = field(default=SPECIAL_NAMES, repr=False)

    @classmethod
    def from_records(
        cls,
        name: str,
        domains: Sequence[str],
        records: Mapping[tuple[str, ...], float],
        description: str = "",
    ) -> "Cube":
        """`nan` becomes `NA` and `inf` becomes `+INF`. A scalar has no domains and the key `()`."""
        for key in records:
            if not isinstance(key, tuple) or len(key) != len(domains):
                raise InputError(f"{name}: the key {key!r} is not a tuple with one label for each domain.")
        flat = list(chain.from_iterable(records))
        spellings = dict.fromkeys(flat)
        for label in spellings:
            if not isinstance(label, str):
                raise InputError(f"{name}: the label {label!r} is not text. Convert it with str().")
        table = LabelTable()
        positions = dict(zip(spellings, table.add(spellings), strict=True))
        keys = np.fromiter(map(positions.__getitem__, flat), np.int32, len(flat))
        numbers, specials, special_names = _split_values(list(records.values()))
        cube = cls(
            name=name,
            domains=tuple(domains),
            description=description,
            labels=table.labels,
            keys=keys.reshape(len(records), len(domains)),
            numbers=numbers,
            specials=specials,
            special_names=special_names,
        )
        if len(table.labels) < len(spellings):
            cube._refuse_repeated_keys()
        return cube

    def __len__(self) -> int:
        return len(self.numbers)

    def to_dict(self) -> dict[tuple[str, ...], float]:
        """A set's elements are 1. `EPS` computes as 0, and `NA`, `UNDF` and acronyms as `nan`.

        Special values print as their names, and `from_records` recognises them again.
        """
        values: list[float] = self.numbers.tolist()
        named = [Special(name) for name in self.special_names]
        for row in np.flatnonzero(self.specials).tolist():
            values[row] = named[self.specials[row]]
        if not self.domains:
            return {(): values[0]} if values else {}
        columns = np.array(self.labels, dtype=object)[self.keys.T].tolist()
        return dict(zip(zip(*columns, strict=True), values, strict=True))

    def _rows(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Cube":
        return replace(self, keys=self.keys[rows], numbers=self.numbers[rows], specials=self.specials[rows])

    def _refuse_repeated_keys(self) -> None:
        _, rows, counts = np.unique(record_ids(self.keys), return_index=True, return_counts=True)
        for key in self._rows(rows[counts > 1][:1]).to_dict():
            raise InputError(f"{self.name}: the key {key!r} occurs twice. Labels ignore letter case.")


def _split_values(values: list[float]) -> tuple[NDArray[np.float64], NDArray[np.int32], list[str]]:
    numbers = np.array(values, dtype=np.float64)
    specials = np.zeros(len(values), np.int32)
    specials[np.isnan(numbers)] = special.NA
    specials[numbers == np.inf] = special.PLUS_INF
    specials[numbers == -np.inf] = special.MINUS_INF
    names = LabelTable()
    names.add(SPECIAL_NAMES)
    for row in np.flatnonzero((numbers == 0) | np.isnan(numbers)).tolist():
        if isinstance(value := values[row], Special):
            (specials[row],) = names.add([value.name])
    numbers[specials != 0] = 0.0
    return numbers, specials, names.labels
