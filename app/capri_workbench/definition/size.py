"""Refuses a definition that is too large, before its ranges, groups and tables are written out."""

from collections.abc import Mapping
from math import prod
from pathlib import Path
from typing import Any

from capri_workbench.definition.options import range_size
from capri_workbench.definition.table import MAX_CELLS
from capri_workbench.errors import InputError

MAX_CONTROLS = 10_000
MAX_TASKS = 1_000
MAX_ENTRIES = 1_000_000
MAX_INCLUDED_FILES = 100
MAX_FAULTS = 100


def check_counts(controls: int, tasks: int, path: Path) -> None:
    for count, limit, noun in ((controls, MAX_CONTROLS, "controls"), (tasks, MAX_TASKS, "tasks")):
        if count > limit:
            cause = f"the definition has {count:,} {noun}, past the limit of {limit:,}."
            raise InputError(f"{cause} Split it.", path)


def check_size(document: Mapping[str, Any], path: Path) -> None:
    """The document may be of any shape, since checking that takes far longer."""
    controls, groups, tasks = (_mapping(document.get(key)) for key in ("controls", "groups", "tasks"))
    check_counts(len(controls), len(tasks), path)
    of_control = {key: _entries(node) for key, node in controls.items()}

    def of_member(member: Any) -> int:
        # A control with changes is built anew.
        used = _mapping(member).get("use")
        if not isinstance(used, str):
            return 1
        return of_control.get(used, 0) + _entries(member) + _cells({**_mapping(controls.get(used)), **member})

    of_group = {key: sum(map(of_member, _list(members))) for key, members in groups.items()}
    members = (member for task in tasks.values() for member in _list(_mapping(task).get("controls")))
    total = sum(of_control.values()) + sum(map(_cells, controls.values()))
    for member in members:
        if total > MAX_ENTRIES:
            break
        total += of_group.get(member, 1) if isinstance(member, str) else of_member(member)
    if total > MAX_ENTRIES:
        cause = f"written out in full, the definition is past the limit of {MAX_ENTRIES:,} entries."
        raise InputError(f"{cause} Shorten its ranges, or split it.", path)


def _entries(node: Any) -> int:
    if isinstance(node, str):
        return range_size(node) or 1
    return sum(map(_entries, node.values() if isinstance(node, dict) else _list(node)))


def _cells(node: Any) -> int:
    """A larger table is never written out, and gets a message of its own."""
    sides = [
        _entries(side) or 1 for key in ("rows", "columns", "layers") if (side := _mapping(node).get(key))
    ]
    return min(prod(sides), MAX_CELLS) if sides else 0


def _mapping(node: Any) -> Mapping[str, Any]:
    return node if isinstance(node, dict) else {}


def _list(node: Any) -> list[Any]:
    return node if isinstance(node, list) else []
