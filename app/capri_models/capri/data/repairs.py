"""The list of everything in the data that was replaced or left out."""

import csv
from collections import Counter
from pathlib import Path
from typing import NamedTuple


class Repair(NamedTuple):
    region: str
    activity: str
    item: str
    found: float | None
    used: float | None
    reason: str


def write_repairs(path: Path, repairs: list[Repair]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Repair._fields, *repairs])


def count_repairs(repairs: list[Repair]) -> str:
    """Such as "cost 12, yield 3"."""
    counts = Counter(repair.item for repair in repairs)
    return ", ".join(f"{item} {count}" for item, count in sorted(counts.items()))
