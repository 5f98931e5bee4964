"""Macros and their expansion."""

import re
from collections.abc import Callable, Sequence

from capri_workbench.errors import InputError
from capri_workbench.names import did_you_mean, name_key

MAX_LINE_LENGTH = 1_000_000
MAX_EXPANDED_CHARACTERS = 200_000_000
_NAME = re.compile(r"[^\W\d]\w*")
_MAX_ADVISED = 200


class Macros:
    def __init__(self, arguments: Sequence[str], setting: Callable[[str], str | None]) -> None:
        """`setting` finds the value of a setting by its name, for names that are no macro."""
        self._arguments, self._setting = arguments, setting
        self._texts: dict[str, str] = {}
        self._spellings: dict[str, str] = {}
        self._faults: dict[str, str] = {}
        self._expanded = 0

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._texts

    def define(self, name: str, text: str) -> None:
        self._texts[name_key(name)] = text
        self._spellings[name_key(name)] = name

    def expand(self, text: str, on_fault: Callable[[str], None]) -> str:
        """An undefined name stays as it is, and is reported."""
        if "%" not in text:
            return text
        pieces, length, position = [], 0, 0
        while (start := text.find("%", position)) >= 0:
            replacement, end = self._at(text, start, on_fault)
            pieces += [text[position:start], replacement]
            length += len(replacement)
            position = end
            if length > MAX_LINE_LENGTH:
                raise InputError(f"this line expands past the limit of {MAX_LINE_LENGTH:,} characters.")
        self._expanded += length
        if self._expanded > MAX_EXPANDED_CHARACTERS:
            raise InputError(f"the file expands past the limit of {MAX_EXPANDED_CHARACTERS:,} characters.")
        return "".join(pieces) + text[position:]

    def _at(self, text: str, start: int, on_fault: Callable[[str], None]) -> tuple[str, int]:
        """What replaces the text from the `%` at `start`, and where that text ends."""
        close = text.find("%", start + 1)
        name = text[start + 1 : close] if close > 0 else ""
        if name.strip():
            found = self._texts.get(name_key(name))
            if found is not None or (found := self._setting(name)) is not None:
                return found, close + 1
            if _NAME.fullmatch(name.replace(".", "")) and "." in name:  # GAMS's own, such as %system.date%.
                return text[start : close + 1], close + 1
            if _NAME.fullmatch(name):
                on_fault(self._unknown(name))
                return text[start : close + 1], close + 1
        digit = text[start + 1 : start + 2]
        if digit and digit in "1234":
            if int(digit) <= len(self._arguments):
                return self._arguments[int(digit) - 1], start + 2
            if not text[start - 1 : start].isdigit():
                on_fault(f"%{digit} stands for argument {digit} after the batch file, which was not given.")
        return "%", start + 1

    def _unknown(self, name: str) -> str:
        if name not in self._faults:
            advice = did_you_mean(name, self._spellings.values()) if len(self._faults) < _MAX_ADVISED else ""
            self._faults[name] = f"there is no macro %{name}%." + (
                advice or f" Define it: MACRO = {name} text"
            )
        return self._faults[name]
