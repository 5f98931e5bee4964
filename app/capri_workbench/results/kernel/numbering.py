"""One numbering for the labels and special values of several files."""

from array import array
from collections.abc import Sequence
from functools import cached_property

from capri_workbench.results.gdx_layout import Layout
from capri_workbench.results.labels import LabelTable
from capri_workbench.results.special import SPECIAL_NAMES


class Numbering:
    """Labels count from 1. They keep the first file's order, and that of the others as far as it agrees."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self._layouts = layouts
        keys = layouts[0].label_keys
        for layout in layouts[1:]:
            keys = keys if layout.label_keys == keys else _interleaved(keys, layout.label_keys)
        self._keys = keys
        self.label_count = len(keys)
        self._maps: dict[Layout, array[int]] = {}
        self._specials = LabelTable()
        self._specials.add(SPECIAL_NAMES)
        self._acronyms = {layout: self._acronym_pairs(layout) for layout in layouts}
        self.special_names = self._specials.labels

    @cached_property
    def labels(self) -> list[str]:
        """Each as the first file that has it spells it."""
        spellings: dict[bytes, str] = {}
        for layout in reversed(self._layouts):
            spellings.update(zip(layout.label_keys, layout.labels, strict=True))
        return [spellings[key] for key in self._keys]

    def label_map(self, layout: Layout) -> "array[int]":
        """From the file's numbers to the joint ones. Position 0 is a filler."""
        if layout not in self._maps:
            if layout.label_keys == self._keys:
                self._maps[layout] = self._unchanged
            else:
                self._maps[layout] = array("I", [0, *map(self._numbers.__getitem__, layout.label_keys)])
        return self._maps[layout]

    def keeps_order(self, layout: Layout) -> bool:
        numbers = self.label_map(layout).tolist()
        return numbers == sorted(numbers)

    def acronyms(self, layout: Layout) -> "array[int]":
        """The file's number of each acronym, followed by its position in `special_names`."""
        return self._acronyms[layout]

    @cached_property
    def _unchanged(self) -> "array[int]":
        """One array for all files that have it, by which the kernel knows that their numbers agree."""
        return array("I", range(self.label_count + 1))

    @cached_property
    def _numbers(self) -> dict[bytes, int]:
        return {key: number for number, key in enumerate(self._keys, 1)}

    def _acronym_pairs(self, layout: Layout) -> "array[int]":
        codes = self._specials.add(layout.acronyms.values())
        return array("i", [part for pair in zip(layout.acronyms, codes, strict=True) for part in pair])


def _interleaved(known: list[bytes], other: list[bytes]) -> list[bytes]:
    """`known`, with each new label of `other` ahead of the known one that follows it there."""
    present = set(known)
    ahead_of: dict[bytes, list[bytes]] = {}
    new: list[bytes] = []
    for key in other:
        if key not in present:
            new.append(key)
        elif new:
            ahead_of[key], new = new, []
    return [each for key in known for each in (*ahead_of.get(key, ()), key)] + new
