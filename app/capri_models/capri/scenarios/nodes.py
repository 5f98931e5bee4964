"""YAML read as text with line numbers, so that NO stays Norway and each error has its place."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import TypeVar

import yaml
from yaml import Node

from capri_workbench.task import InputError, read_text

T = TypeVar("T")

MAX_CHARACTERS = 1_000_000

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_PERHAPS_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_FLAGS = dict.fromkeys(("TRUE", "ON", "YES"), True) | dict.fromkeys(("FALSE", "OFF", "NO"), False)
_PLAIN = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u200b": "", "\ufeff": ""})
# YAML refuses these, and they turn up in a description that was saved in an Asian code page.
_PLAIN |= dict.fromkeys(range(0x80, 0xA0), "?")


def line_of(node: Node) -> int:
    return int(node.start_mark.line) + 1


class YamlFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        text = read_text(path).translate(_PLAIN)
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"the file has more than {MAX_CHARACTERS:,} characters. Use groups.", path)
        try:
            self.root: Node | None = yaml.compose(text.expandtabs(4), yaml.BaseLoader)
        except yaml.MarkedYAMLError as fault:
            mark = fault.context_mark or fault.problem_mark
            message = f"this is not valid YAML: {fault.problem}. Check indents, colons and brackets."
            raise InputError(message, path, mark.line + 1 if mark else 1) from None
        except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
            raise InputError("this is not a YAML text. Copy a shipped scenario and edit it.", path) from None

    def error(self, node: Node, message: str) -> InputError:
        return InputError(message, self.path, line_of(node))

    def mapping(self, node: Node, keys: Collection[str]) -> dict[str, Node]:
        if not isinstance(node, yaml.MappingNode):
            raise self.error(node, f'expected lines like "key: value", with the keys {", ".join(keys)}.')
        found: dict[str, Node] = {}
        for key, value in node.value:
            name = re.sub("[ -]", "_", self.text(key).lower())
            if name.isdigit():
                raise self.error(key, "a comma between { and } ends the value. Use a decimal point.")
            if name not in keys:
                raise self._unknown(key, name, "key", keys)
            if name in found:
                raise self.error(key, f'"{name}" occurs twice. Remove one, or begin a new entry with "-".')
            found[name] = value
        return found

    def entries(self, node: Node | None) -> list[Node]:
        """A single entry needs no list around it."""
        if node is None or node.value == "":
            return []
        return list(node.value) if isinstance(node, yaml.SequenceNode) else [node]

    def text(self, node: Node) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self.error(node, "expected a single value here, not a list or further keys.")
        return str(node.value).strip()

    def choice(self, node: Node, what: str, options: Mapping[str, T]) -> T:
        code = self.text(node).upper()
        if code not in options:
            raise self._unknown(node, code, what, options)
        return options[code]

    def flag(self, node: Node) -> bool:
        return self.choice(node, "switch", _FLAGS)

    def number(self, node: Node, lowest: float, highest: float, unit: str) -> float:
        typed = self.text(node)
        text = typed.removesuffix(unit).rstrip()
        if not _NUMBER.fullmatch(text) or _PERHAPS_THOUSANDS.fullmatch(text):
            advice = "Write it like 1234.5, without thousands separators."
            raise self.error(node, f'"{typed[:40]}" is not a number in {unit}. {advice}')
        value = float(text.replace(",", "."))
        if not lowest <= value <= highest:
            raise self.error(node, f"{typed[:40]} is out of range. Write {lowest:g} to {highest:g} {unit}.")
        return value

    def _unknown(self, node: Node, typed: str, what: str, known: Collection[str]) -> InputError:
        nearest = "".join(f' Did you mean "{name}"?' for name in get_close_matches(typed[:40], known, 1))
        return self.error(node, f'"{typed[:40]}" is no {what}.{nearest} Write one of {", ".join(known)}.')
