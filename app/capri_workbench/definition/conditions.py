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

    def holds(self, selected: Callable[[str], Set[str]]) -> bool:
        return any(
            all(term.holds(selected(term.control_id)) for term in terms) for terms in self.alternatives
        )


ALWAYS = Condition()
