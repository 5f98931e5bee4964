"""What labels mean: their long names, their units, whether they add up, and what a total consists of."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from capri_workbench.explore import totals
from capri_workbench.results.labels import label_key
from capri_workbench.results.set_texts import read_labels_and_texts

_PLACES = re.compile(r"region|countr|importer|exporter|nuts|^rall$", re.IGNORECASE)


def holds_places(dimension: str) -> bool:
    return bool(_PLACES.search(dimension))


class Quantity(NamedTuple):
    """What a label says about the numbers that carry it. `additive` is None where it says nothing."""

    unit: str = ""
    additive: bool | None = None

    @property
    def depends_on_item(self) -> bool:
        """Whether the unit names alternatives, as "1000 ha or head" does."""
        return " or " in self.unit

    def refined(self, later: "Quantity") -> "Quantity":
        """The later label's unit wins, and one label that does not add up settles that question."""
        verdicts = [verdict for verdict in (self.additive, later.additive) if verdict is not None]
        return Quantity(later.unit or self.unit, all(verdicts) if verdicts else None)


class Names:
    """Labels match in any letter case. A symbol's name may be declared like a label, for all its records."""

    def __init__(
        self,
        declared: Mapping[str, Mapping[str, Any]] | None = None,
        texts: Mapping[str, str] | None = None,
        labels: Iterable[str] = (),
    ) -> None:
        self._declared = {label_key(str(code)): entry for code, entry in (declared or {}).items()}
        self._texts = {label_key(label): text for label, text in (texts or {}).items()}
        self._labels = tuple(labels)

    @classmethod
    def of(
        cls, declared: Mapping[str, Mapping[str, Any]] | None, files: Mapping[str, Path] | Iterable[Path] = ()
    ) -> "Names":
        """From a definition's `labels` and the files' set texts. The definition's names win."""
        texts: dict[str, str] = {}
        labels: dict[str, None] = {}
        for path in files.values() if isinstance(files, Mapping) else files:
            own_labels, own_texts = read_labels_and_texts(Path(path))
            labels.update(dict.fromkeys(own_labels))
            texts = own_texts | texts
        return cls(declared, texts, labels)

    def long(self, label: str, dimension: str = "") -> str:
        """Empty if the label has no long name."""
        return str(self._entry(label, dimension).get("name") or self._texts.get(label_key(label), ""))

    def quantity(self, label: str, dimension: str = "") -> Quantity:
        entry = self._entry(label, dimension)
        return Quantity(entry.get("unit", ""), entry.get("additive"))

    def unit(self, *labels: str, dimension: str = "") -> str:
        """Of a record with these labels, in the order of its dimensions. Empty if unknown."""
        return self._combined(labels, dimension).unit

    def is_additive(self, *labels: str, dimension: str = "") -> bool:
        """Whether a record with these labels is known to add up over regions or products."""
        return bool(self._combined(labels, dimension).additive)

    def members(self, total: str, among: Sequence[str] | None = None) -> tuple[str, ...]:
        """The labels that `total` includes, at any depth, out of `among` or else out of the files' labels."""
        labels = [total, *(self._labels if among is None else among)]
        found = zip(labels, self.totals_over(labels), strict=True)
        return tuple(label for label, over in found if 0 in over and label_key(label) != label_key(total))

    def totals_over(self, labels: Sequence[str]) -> list[set[int]]:
        """For each label of one dimension, the positions of those among them that include it."""
        regions = [totals.nuts_code(label) for label in labels]
        grand = {position for position, label in enumerate(labels) if totals.is_grand_total(label)}
        unions = {position for position, label in enumerate(labels) if totals.is_union(label)}
        by_region, by_member = defaultdict(set), defaultdict(set)
        for position, label in enumerate(labels):
            by_region[regions[position]].add(position)
            for member in self._declared_members(label):
                by_member[member].add(position)
        found = []
        for position, (label, region) in enumerate(zip(labels, regions, strict=True)):
            over = grand.union(by_member.get(label_key(label), ()))
            for length in range(2, len(region)):
                over.update(by_region.get(region[:length], ()))
            if unions and (position in unions or totals.lies_in_union(region)):
                over |= unions
            found.append(over - {position})
        return found

    def _declared_members(self, total: str) -> set[bytes]:
        found: set[bytes] = set()
        waiting = [label_key(total)]
        while waiting:
            listed = self._declared.get(waiting.pop(), {}).get("members", ())
            fresh = {label_key(str(member)) for member in listed} - found
            found |= fresh
            waiting += fresh
        return found

    def _entry(self, label: str, dimension: str) -> Mapping[str, Any]:
        entry = self._declared.get(label_key(label), {})
        # LU is livestock units among the rows, but Luxembourg among the regions.
        is_quantity = "unit" in entry or "additive" in entry
        return {} if is_quantity and holds_places(dimension) else entry

    def _combined(self, labels: Sequence[str], dimension: str) -> Quantity:
        combined = Quantity()
        for label in labels:
            combined = combined.refined(self.quantity(label, dimension))
        return combined
