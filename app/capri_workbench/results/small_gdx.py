"""Reads a small symbol in plain Python. Option lists need this: it starts at once, and needs no kernel."""

from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.results.gdx_bytes import Stretch, damaged
from capri_workbench.results.gdx_data import END_OF_DATA, SymbolData
from capri_workbench.results.gdx_layout import NEWEST_KNOWN_VERSION, open_layout
from capri_workbench.results.special import SPECIAL_NAMES, Special

MAX_RECORDS = 200_000
_CODED_VALUES = (*map(Special, SPECIAL_NAMES[1:]), 0.0, 1.0, -1.0, 0.5, 2.0)
_KEY_LAYOUTS = {1: "B", 2: "H", 4: "i"}


def read_small_symbol(path: Path, name: str) -> dict[tuple[str, ...], float]:
    """In the file's order. A set's elements have the value 1, and a variable gives its levels."""
    with open_layout(path) as layout:
        if layout.version > NEWEST_KNOWN_VERSION:
            advice = f"Convert it to version {NEWEST_KNOWN_VERSION} with gdxcopy."
            raise InputError(f"a control cannot read GDX version {layout.version}. {advice}", path)
        if not (entry := layout.find(name)):
            raise layout.unknown(name)
        data = SymbolData(layout, entry)
        if data.record_count > MAX_RECORDS:
            cause = f"{entry.name} has more than {MAX_RECORDS:,} records, the limit for a control."
            raise InputError(cause, path)
        try:
            records = _records(data, dict(enumerate(layout.labels, 1)))
        except LookupError:
            raise damaged(path) from None
        if len(records) != data.record_count or data.stretch.take(1)[0] != END_OF_DATA:
            raise damaged(path)
        return records


def _records(data: SymbolData, labels: dict[int, str]) -> dict[tuple[str, ...], float]:
    key, records = [0] * data.dimension, {}
    for _ in range(data.record_count):
        if (step := data.stretch.take(1)[0]) <= data.last_full_step:
            for place in range(step - 1, data.dimension):
                (stored,) = data.stretch.numbers(_KEY_LAYOUTS[data.key_bytes[place]])
                key[place] = stored + data.key_bases[place]
        elif key:
            key[-1] += step - data.last_full_step
        fields = [_value(data.stretch) for _ in range(data.value_count)]
        records[tuple(labels[number] for number in key)] = 1.0 if data.is_set else fields[0]
    return records


def _value(stretch: Stretch) -> float:
    code = stretch.take(1)[0]
    return stretch.numbers("d")[0] if code == len(_CODED_VALUES) else _CODED_VALUES[code]
