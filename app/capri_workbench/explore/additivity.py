"""Which records may be summed without the user having asked for it."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from capri_workbench.explore.grouping import Groups, combined, looked_up, occurring, ranked
from capri_workbench.explore.names import Names, Quantity, holds_places
from capri_workbench.explore.records import Flags, Integers, Records, narrowest
from capri_workbench.explore.view import FIELD, SCENARIO

_YEAR = re.compile(r"(19|20|21)\d\d")
_SILENT = Quantity()


class Quantities:
    """What each record measures, from what its symbol and its labels declare."""

    def __init__(self, records: Records, symbol: str, names: Names) -> None:
        self._records, self._names, self._of_symbol = records, names, names.quantity(symbol)
        self._of_labels = {
            dimension: [_quantity(names, label, dimension) for label in labels]
            for dimension, labels in records.labels.items()
        }

    @property
    def unit(self) -> str:
        units = {quantity.unit for quantity in self._kinds[1]}
        return units.pop() if len(units) == 1 else ""

    @property
    def are_additive(self) -> bool:
        return {quantity.additive for quantity in self._kinds[1]} == {True}

    def addable(self, cells: Groups, collapsed: Sequence[str]) -> Flags:
        """The cells whose records are one additive quantity of one year, with no total beside its parts."""
        kinds, quantities = self._kinds
        if not any(quantity.additive for quantity in quantities):
            return _none(cells)
        # Looking at one record is enough: a cell with labels of different quantities is refused below.
        kinds = kinds.take(cells.firsts())
        addable = looked_up(np.array([bool(quantity.additive) for quantity in quantities]), kinds)
        depends_on_item = looked_up(np.array([quantity.depends_on_item for quantity in quantities]), kinds)
        for dimension in collapsed:
            if addable.any() and len(self._records.labels[dimension]) > 1:
                keys = cells.arranged(self._records.keys[dimension])
                addable &= ~self._mixes_quantities(cells, dimension, keys)
                if depends_on_item.any() and not holds_places(dimension):  # Hectares and heads.
                    addable &= ~(depends_on_item & _varies(cells, keys))
                addable &= ~self._counts_twice(cells, dimension, keys)
        return addable

    @cached_property
    def _kinds(self) -> tuple[Integers, list[Quantity]]:
        """Each record's position among the quantities that occur, and those."""
        records, columns, telling = self._records, [], []
        for dimension, quantities in self._of_labels.items():
            distinct = {quantity: number for number, quantity in enumerate(dict.fromkeys(quantities))}
            if set(distinct) - {_SILENT}:
                numbers = np.array([distinct[quantity] for quantity in quantities], narrowest(len(distinct)))
                columns.append((looked_up(numbers, records.keys[dimension]), len(distinct)))
                telling.append(dimension)
        if not telling:
            return np.zeros(len(records), np.uint8), [self._of_symbol]
        kinds, examples = ranked(*combined(columns, len(records)))
        found = []
        for example in examples.tolist():
            quantity = self._of_symbol
            for dimension in telling:
                quantity = quantity.refined(self._of_labels[dimension][records.keys[dimension][example]])
            found.append(quantity)
        return kinds, found

    def _mixes_quantities(self, cells: Groups, dimension: str, keys: Integers) -> Flags:
        """Production and imports share a unit, yet their sum means nothing. Nor does that of two years."""
        labels = zip(self._records.labels[dimension], self._of_labels[dimension], strict=True)
        stands_alone = np.array(
            [dimension == FIELD or said != _SILENT or bool(_YEAR.fullmatch(label)) for label, said in labels]
        )
        if not stands_alone.any():
            return _none(cells)
        holds_one: Flags = np.logical_or.reduceat(looked_up(stands_alone, keys), cells.starts)
        return holds_one & _varies(cells, keys)

    def _counts_twice(self, cells: Groups, dimension: str, keys: Integers) -> Flags:
        labels = self._records.labels[dimension]
        present = np.flatnonzero(occurring(keys, len(labels)))
        over = self._names.totals_over([labels[position] for position in present.tolist()])
        totals = sorted(set().union(*over))
        twice = _none(cells)
        # Each total gets a bit. A cell counts twice if it holds a total that one of its records lies in.
        for start in range(0, len(totals), 64):
            bits = {total: 1 << place for place, total in enumerate(totals[start : start + 64])}
            is_total, lies_in = np.zeros((2, len(labels)), np.min_scalar_type(max(bits.values())))
            is_total[present[list(bits)]] = np.array(list(bits.values()), is_total.dtype)
            lies_in[present] = np.array([sum(bits.get(t, 0) for t in own) for own in over], lies_in.dtype)
            held = np.bitwise_or.reduceat(looked_up(is_total, keys), cells.starts)
            twice |= held & np.bitwise_or.reduceat(looked_up(lies_in, keys), cells.starts) != 0
        return twice


def _quantity(names: Names, label: str, dimension: str) -> Quantity:
    if dimension == FIELD:
        return _SILENT if label == "level" else Quantity(additive=False)
    return _SILENT if dimension == SCENARIO else names.quantity(label, dimension)


def _varies(cells: Groups, keys: Integers) -> Flags:
    return np.asarray(np.minimum.reduceat(keys, cells.starts) != np.maximum.reduceat(keys, cells.starts))


def _none(cells: Groups) -> Flags:
    return np.zeros(len(cells.starts), np.bool_)
