"""A part of a YAML file. Every value is text until it is asked for, so that NO stays Norway."""

from collections.abc import Collection
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.reading.choices import chosen, unknown
from capri_workbench.reading.numbers import BLANKS, Marks, parse_number, range_fault

_FLAGS = dict.fromkeys(("true", "on", "yes"), True) | dict.fromkeys(("false", "off", "no"), False)
_LARGEST = 1e15


class Node:
    """`content` is a text, a list of nodes, or a mapping from key nodes to nodes."""

    __slots__ = ("content", "line", "path")

    def __init__(self, content: "str | list[Node] | dict[Node, Node]", path: Path, line: int) -> None:
        self.content, self.path, self.line = content, path, line

    @property
    def is_empty(self) -> bool:
        return not self.content or self.content in ("~", "null")

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.content, dict)

    @property
    def is_list(self) -> bool:
        return isinstance(self.content, list)

    def error(self, message: str) -> InputError:
        return InputError(message, self.path, self.line)

    def mapping(self, keys: Collection[str], required: Collection[str] = ()) -> dict[str, "Node"]:
        """The values by key, as `keys` spells them. Any other key is an error."""
        found: dict[str, Node] = {}
        for key, value in self._pairs(f", with the keys {', '.join(keys)}"):
            if (name := chosen(key.text(), keys)) is None:
                raise key.error(unknown(key.text(), "key", keys))
            if name in found:
                raise key.error(f'"{name}" occurs twice. Remove one, or begin a new entry with "-".')
            found[name] = value
        if missing := [name for name in required if name not in found]:
            raise self.error(f'the key "{missing[0]}" is missing. Add it.')
        return found

    def pairs(self) -> list[tuple["Node", "Node"]]:
        """The keys and values of a mapping whose keys the user names."""
        return self._pairs("")

    def entries(self) -> list["Node"]:
        """The items of a list. A single one needs no list around it."""
        if isinstance(self.content, list):
            return list(self.content)
        return [] if self.is_empty and not self.is_mapping else [self]

    def text(self) -> str:
        if not isinstance(self.content, str):
            raise self.error("expected a single value here, not a list or further keys.")
        return self.content.strip(BLANKS)

    def choice(self, what: str, options: Collection[str]) -> str:
        """The one of `options` that the text names, in any letter case. `what` is for the message."""
        if (option := chosen(self.text(), options)) is None:
            raise self.error(unknown(self.text(), what, options))
        return option

    def flag(self) -> bool:
        return _FLAGS[self.choice("switch", _FLAGS)]

    def number(self, lowest: float = -_LARGEST, highest: float = _LARGEST, unit: str = "") -> float:
        """The text may end in `unit`. As everywhere in YAML, a single point is a decimal point."""
        try:
            value = parse_number(self.text().removesuffix(unit).rstrip(BLANKS), Marks("."))
            fault = range_fault(value, lowest, highest, unit)
        except ValueError as error:
            fault = f"{error} The unit is {unit}." if unit else str(error)
        if fault:
            raise self.error(f'"{shortened(self.text(), 40)}" {fault}')
        return value

    def integer(self, lowest: float = -_LARGEST, highest: float = _LARGEST) -> int:
        # Whoever writes 1.000 for a count means a thousand.
        if self.text().endswith(".000") or not (value := self.number(lowest, highest)).is_integer():
            raise self.error(f'"{shortened(self.text(), 40)}" is not a whole number. Write only digits.')
        return int(value)

    def _pairs(self, hint: str) -> list[tuple["Node", "Node"]]:
        if not isinstance(self.content, dict):
            if self.is_empty:
                return []
            raise self.error(f'expected lines like "key: value", with a space after the colon{hint}.')
        for key, value in self.content.items():
            if key.text()[:1].isdigit() and value.content == "":
                raise key.error("a comma between { and } ends the value. Use a decimal point.")
        return list(self.content.items())
