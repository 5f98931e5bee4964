"""Which comparisons a pair of GDX files gives, and what they are called."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

LEVEL, MARGINAL = range(2)
_WITH_MARGINALS = ("variable", "equation")


class Listed(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def kind(self) -> str: ...


class Selected(NamedTuple):
    """`positions` has the symbol's place in each file, or `None`."""

    title: str
    field: int
    positions: list[int | None]


def select(files: Sequence[Sequence[Listed]], symbol: str | None) -> list[Selected]:
    """A variable or an equation `x` gives its levels as `x`, and its marginals as `x.m`.

    Asking for `x` selects both, and `x.l` or `x.m` one. An alias has no records of its own, so it is selected
    only when it is asked for, or when the other file has a symbol of its name.
    """
    found: dict[tuple[str, int], Selected] = {}
    with_records = set()
    for side, symbols in enumerate(files):
        for position, listed in enumerate(symbols):
            name = listed.name.lower()
            if listed.kind != "alias":
                with_records.add(name)
            for field in (LEVEL, MARGINAL) if listed.kind in _WITH_MARGINALS else (LEVEL,):
                new = Selected(listed.name + ".m" * field, field, [None] * len(files))
                found.setdefault((name, field), new).positions[side] = position
    if not symbol:
        return [selected for (name, _), selected in found.items() if name in with_records]
    name, dot, suffix = symbol.strip().lower().partition(".")
    fields = {"": (LEVEL, MARGINAL), ".l": (LEVEL,), ".m": (MARGINAL,)}.get(dot + suffix, ())
    return [found[name, field] for field in fields if (name, field) in found]
