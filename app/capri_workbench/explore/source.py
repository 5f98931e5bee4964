"""One symbol of one or several files, read and ready to be pivoted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.explore.cancelling import IsCancelled, stop_if
from capri_workbench.explore.grouping import occurring
from capri_workbench.explore.reading import read_records
from capri_workbench.explore.records import Records
from capri_workbench.explore.view import FIELD, FIELDS, MEASURE, SCENARIO, View
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.results.gdx_layout import Entry, Layout, open_layout
from capri_workbench.results.kernel.cursor import Progress
from capri_workbench.results.labels import label_key
from capri_workbench.stability.histogram import marks_synthetic

MAX_RECORDS = 150_000_000


class SymbolInfo(NamedTuple):
    """`type` is `set`, `parameter`, `variable`, `equation` or `alias`. `size` counts records."""

    name: str
    type: str
    dimension: int
    size: int
    text: str


@dataclass(frozen=True, eq=False)
class Source:
    """`size` counts the files' records. Variables and equations have the further dimension `field`."""

    files: Mapping[str, Path]
    symbol: str
    type: str
    text: str
    size: int
    is_synthetic: bool
    records: Records
    special_names: tuple[str, ...]

    @property
    def dimensions(self) -> tuple[str, ...]:
        return tuple(self.records.labels)

    def labels(self, dimension: str) -> tuple[str, ...]:
        """Those that occur, in the files' order. Years and other whole numbers rise."""
        return self.records.labels[self._spelt(dimension)]

    def positions(self, dimension: str, labels: Iterable[str]) -> list[int]:
        """Of those among `labels` that occur, in any letter case."""
        known = self.labels(dimension)
        exact = {label: position for position, label in enumerate(known)}
        loose = {label_key(label): position for label, position in exact.items()}
        found = (exact.get(label, loose.get(label_key(label))) for label in labels)
        return sorted({position for position in found if position is not None})

    def default_view(self) -> View:
        """Every record in a cell of its own. Dimensions with one label in each file take no room."""
        own = [name for name in self.dimensions if name not in (SCENARIO, FIELD)]
        rows = [name for name in own if name in self._varying] or own[:1]
        columns = [FIELD] if FIELD in self.dimensions else [rows.pop()] if len(rows) > 1 else []
        return self.fitted(View(self.symbol, tuple(rows), tuple(columns)))

    def fitted(self, view: View) -> View:
        """The view in this source's spelling, and suited to the number of files. Scenarios never merge."""
        absent = {MEASURE} if SCENARIO in self.dimensions else {MEASURE, SCENARIO}
        rows, columns = (
            tuple(self._spelt(name) for name in axis if name.lower() not in absent)
            for axis in (view.rows, view.columns)
        )
        filters = {
            self._spelt(name): tuple(labels)
            for name, labels in view.filters.items()
            if name.lower() not in absent
        }
        view = replace(view, symbol=self.symbol, rows=rows, columns=columns, filters=filters)
        if SCENARIO in absent:
            return replace(view, reference=None, show="values")
        if SCENARIO not in rows + columns and len(filters.get(SCENARIO, ())) != 1:
            view = replace(view, columns=(*columns, SCENARIO))
        if view.show == "values":
            return view
        scenarios = self.labels(SCENARIO)
        found = [0] if view.reference is None else self.positions(SCENARIO, [view.reference])
        if not found:
            raise InputError(
                f'the reference "{shortened(str(view.reference))}" is not open. '
                f"Open it, or choose one of: {shortened(', '.join(scenarios), 200)}."
            )
        return replace(view, reference=scenarios[found[0]])

    @cached_property
    def _varying(self) -> set[str]:
        records = self.records
        varying = {name for name, labels in records.labels.items() if len(labels) > 1}
        if SCENARIO in varying:
            for name in varying - {SCENARIO}:
                count = len(records.labels[name])
                if count <= len(self.files):
                    pairs = records.keys[SCENARIO].astype("int32") * count + records.keys[name]
                    if occurring(pairs, len(self.files) * count).reshape(-1, count).sum(axis=1).max() == 1:
                        varying.remove(name)
        return varying

    def _spelt(self, dimension: str) -> str:
        for name in self.dimensions:
            if name.lower() == dimension.lower():
                return name
        known = self.dimensions
        advice = did_you_mean(dimension, known) or f" It has: {', '.join(known) or 'none'}."
        raise InputError(f'{self.symbol} has no dimension "{shortened(dimension)}".{advice}')


def symbols_of(path: Path) -> list[SymbolInfo]:
    """In the file's order. No record is read."""
    with open_layout(Path(path)) as layout:
        return [
            SymbolInfo(entry.name, entry.kind, len(entry.domains), _size(layout, entry), entry.description)
            for entry in layout.symbols
        ]


def open_symbol(
    files: Mapping[str, Path],
    symbol: str,
    progress: Progress | None = None,
    cancelled: IsCancelled | None = None,
) -> Source:
    """`files` go by their scenarios' names. `progress` is told the share done. May raise `CancelledError`."""
    files = {scenario: Path(path) for scenario, path in files.items()}
    entries = _entries(files, symbol)
    first, size = entries[0], sum(entry.record_count for entry in entries)
    fields = FIELDS if _has_fields(first) else ()
    if size * max(len(fields), 1) > MAX_RECORDS:
        raise InputError(
            f"{first.name} has more values than the {MAX_RECORDS:,} that can be explored at once. "
            "Open fewer files, or write a part of it to a file of its own."
        )

    def report(share: float) -> None:
        stop_if(cancelled)
        if progress:
            progress(share)

    try:
        records, special_names = read_records(files, first.name, _unique(first.domains), fields, report)
    except MemoryError:
        raise InputError(f"{first.name} does not fit in the free memory. Open fewer files.") from None
    is_synthetic = any(marks_synthetic(entry.description) for entry in entries)
    return Source(
        files, first.name, first.kind, first.description, size, is_synthetic, records, special_names
    )


def _entries(files: Mapping[str, Path], symbol: str) -> list[Entry]:
    if not files:
        raise InputError("no file is open. Choose a GDX file.")
    entries: list[Entry] = []
    for path in files.values():
        with open_layout(path) as layout:
            entry = layout.find(symbol)
            if entry is None:
                raise layout.unknown(symbol)
            entries.append(entry._replace(record_count=_size(layout, entry)))
        first = entries[0]
        if (len(entry.domains), _has_fields(entry)) != (len(first.domains), _has_fields(first)):
            raise InputError(
                f"{entry.name} is a {len(entry.domains)}-dimensional {entry.kind} here, but a "
                f"{len(first.domains)}-dimensional {first.kind} in the first file. Open it on its own.",
                path,
            )
        own, wanted = ([domain.lower() for domain in each.domains] for each in (entry, first))
        if own != wanted and sorted(own) == sorted(wanted):
            raise InputError(
                f"{entry.name} has the dimensions ({', '.join(entry.domains)}) here, but "
                f"({', '.join(first.domains)}) in the first file. Open it on its own.",
                path,
            )
    return entries


def _has_fields(entry: Entry) -> bool:
    return entry.kind in ("variable", "equation")


def _size(layout: Layout, entry: Entry) -> int:
    stored = layout.behind_alias(entry)
    if stored.kind == "alias":
        return len(layout.label_keys)
    return stored.record_count if stored.domains else 1


def _unique(domains: tuple[str, ...]) -> tuple[str, ...]:
    """A dimension without a domain is named by its place, and a repeated name gets its place added."""
    taken, names = {SCENARIO, FIELD, MEASURE}, []
    for place, domain in enumerate(domains, 1):
        name = f"dim{place}" if domain in ("*", "") else domain
        while name.lower() in taken:
            name += f"_{place}"
        taken.add(name.lower())
        names.append(name)
    return tuple(names)
