"""Reading one symbol of several files into one set of records."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_workbench.explore.grouping import looked_up, occurring, pieces
from capri_workbench.explore.records import NOT_ADDED, Floats, Integers, Records, narrowest
from capri_workbench.explore.view import FIELD, SCENARIO
from capri_workbench.results import gdx_file
from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.results.kernel.cursor import Progress
from capri_workbench.results.labels import LabelTable
from capri_workbench.results.special import SPECIAL_NAMES, Special

_DECODING_SHARE = 0.8


class _Part(NamedTuple):
    """One field of one file. `joint` turns the file's label numbers into those that all files share."""

    keys: Integers  # a row for each dimension
    joint: Integers
    values: Floats
    codes: Integers


def read_records(
    files: Mapping[str, Path], symbol: str, dimensions: Sequence[str], fields: Sequence[str], report: Progress
) -> tuple[Records, tuple[str, ...]]:
    """The records, and the names of their special values by code."""
    all_labels, special_names = LabelTable(), LabelTable()
    special_names.add(SPECIAL_NAMES)
    parts: list[_Part] = []
    field_count = max(len(fields), 1)

    def report_part(share: float) -> None:
        report(_DECODING_SHARE * (len(parts) + share) / (len(files) * field_count))

    for path in files.values():
        with open_gdx(path) as file:
            for field in range(field_count):
                report_part(0)
                stored = file.records(symbol, field, report_part)
                joint = parts[-1].joint if field else np.array(all_labels.add(stored.labels), np.int32)
                parts.append(_part(stored, joint, special_names))
                del stored
    labels, keys = {}, {}
    for place, name in enumerate(dimensions):
        report(_DECODING_SHARE + (1 - _DECODING_SHARE) * place / len(dimensions))
        labels[name], keys[name] = _dimension(parts, place, all_labels.labels)
    if fields:
        labels[FIELD], keys[FIELD] = tuple(fields), _constants(parts, np.arange(len(parts)) % field_count)
    if len(files) > 1:
        labels[SCENARIO] = tuple(files)
        keys[SCENARIO] = _constants(parts, np.arange(len(parts)) // field_count)
    values, codes = _joined([part.values for part in parts]), _joined([part.codes for part in parts])
    report(1)
    return Records(labels, keys, values, codes), (*special_names.labels, NOT_ADDED)


def _part(stored: gdx_file.Records, joint: Integers, special_names: LabelTable) -> _Part:
    keys = np.empty(stored.keys.shape[::-1], narrowest(len(joint)))
    for piece in pieces(len(stored.keys)):
        keys[:, piece] = stored.keys[piece].T
    joint_codes = np.array(special_names.add(stored.special_names))
    codes: Integers = np.zeros(len(stored.numbers), np.int8 if joint_codes.max() < 2**7 else int)
    special = np.flatnonzero(stored.specials != 0)
    own_codes = stored.specials[special]
    codes[special] = joint_codes[own_codes]
    stored.numbers[special] = np.array([Special(name) for name in stored.special_names], float)[own_codes]
    return _Part(keys, joint, stored.numbers, codes)


def _dimension(parts: list[_Part], place: int, all_labels: list[str]) -> tuple[tuple[str, ...], Integers]:
    is_used = np.zeros(len(all_labels), np.bool_)
    for part in parts:
        is_used[part.joint[occurring(part.keys[place], len(part.joint))]] = True
    used: list[int] = np.flatnonzero(is_used).tolist()
    if all(all_labels[number].isdecimal() for number in used):
        used.sort(key=lambda number: int(all_labels[number]))
    positions = np.zeros(len(all_labels), narrowest(len(used)))
    positions[used] = np.arange(len(used))
    column = _joined([looked_up(positions[part.joint], part.keys[place]) for part in parts])
    return tuple(all_labels[number] for number in used), column


def _constants(parts: list[_Part], positions: Integers) -> Integers:
    kind = narrowest(len(parts))
    return _joined([np.full(len(part.values), at, kind) for part, at in zip(parts, positions, strict=True)])


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
