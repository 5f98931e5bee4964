"""Conditions on other controls' values."""

from collections.abc import Callable, Set
from typing import Literal, NamedTuple

Match = Literal["any", "all", "none"]


class Term(NamedTuple):
    control_id: str
    match: Match
    wanted: frozenset[str]

    def holds(self, selected: Set[str]) -> bool:
        if self.match == "all":
            return self.wanted <= selected
        return self.wanted.isdisjoint(selected) == (self.match == "none")


class Condition(NamedTuple):
    """Holds when every term of some alternative does."""

    alternatives: tuple[tuple[Term, ...], ...] = ((),)

    def holds(self, selected: Callable[[str], Set[str] | None]) -> bool:
        """`selected` gives None for a control that the task lacks. Terms on such controls do not count."""
        verdicts = [
            [term.holds(chosen) for term in terms if (chosen := selected(term.control_id)) is not None]
            for terms in self.alternatives
        ]
        return not any(verdicts) or any(all(verdict) for verdict in verdicts if verdict)

    @property
    def control_ids(self) -> list[str]:
        return [term.control_id for terms in self.alternatives for term in terms]


ALWAYS = Condition()
