"""The faults of a folder of tables, gathered so that one run shows them all."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from capri_workbench.task import InputError

MAX_FAULTS_SHOWN = 20  # for each file
_MOST_CANDIDATES = 2000


class Faults:
    def __init__(self) -> None:
        self._shown: list[InputError] = []
        self._counts: Counter[str] = Counter()

    def add(self, message: str, path: Path, line: int = 0) -> None:
        self.keep(InputError(message, path, line))

    def keep(self, fault: InputError) -> None:
        self._counts[fault.file] += 1
        if self._counts[fault.file] <= MAX_FAULTS_SHOWN:
            self._shown.append(fault)

    def is_full(self, path: Path) -> bool:
        """Whether this file's further faults are only counted."""
        return self._counts[str(path)] >= MAX_FAULTS_SHOWN

    def raise_any(self) -> None:
        if len(self._shown) == 1:
            raise self._shown[0]
        lines: list[str] = []
        for file, count in self._counts.items():
            own = (fault for fault in self._shown if fault.file == file)
            lines += map(str, sorted(own, key=lambda fault: fault.line))
            if count > MAX_FAULTS_SHOWN:
                lines.append(f"{file}: and {count - MAX_FAULTS_SHOWN} more.")
        if lines:
            raise InputError("\n".join([f"The tables have {self._counts.total()} faults.", *lines]))


def nearest(typed: str, names: Iterable[str], cutoff: float = 0.7) -> str:
    """The name that was probably meant, or nothing."""
    by_lower_case = {name.lower(): name for name in islice(names, _MOST_CANDIDATES)}
    close = get_close_matches(typed.lower()[:80], by_lower_case, 1, cutoff)
    return by_lower_case[close[0]] if close else ""


def suggestion(typed: str, names: Iterable[str]) -> str:
    return f' Did you mean "{name}"?' if (name := nearest(typed, names)) else ""
