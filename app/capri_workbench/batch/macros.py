"""Macros and their expansion."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from capri_workbench.errors import InputError
from capri_workbench.names import did_you_mean, name_key

MAX_LINE_LENGTH = 1_000_000
MAX_EXPANDED_CHARACTERS = 200_000_000
MAX_MACRO_USES = 2_000_000
_NAME = re.compile(r"[^\W\d]\w*")
_MAX_ADVISED = 200


class Macros:
    def __init__(self, arguments: Sequence[str], setting: Callable[[str], str | None]) -> None:
        """`setting` finds the value of a setting by its name, for names that are no macro."""
        self._arguments, self._setting = arguments, setting
        self._texts: dict[str, str] = {}
        self._spellings: dict[str, str] = {}
        self._faults: dict[str, str] = {}
        self.characters = 0
        self.uses = 0

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._texts

    def define(self, name: str, text: str) -> None:
        key = name_key(name)
        self._texts[key], self._spellings[key] = text, name

    def expand(self, text: str, on_fault: Callable[[str], None]) -> str:
        """An undefined name stays as it is, and is reported."""
        self.characters += len(text)
        if "%" in text:
            self.uses += (text.count("%") + 1) // 2
            if self.uses > MAX_MACRO_USES:
                raise InputError(f"the file uses macros past the limit of {MAX_MACRO_USES:,} times.")
            text = self._with_one_macro(text) or self._expand(text, on_fault)
        if self.characters > MAX_EXPANDED_CHARACTERS:
            raise InputError(f"the file expands past the limit of {MAX_EXPANDED_CHARACTERS:,} characters.")
        return text

    def _with_one_macro(self, text: str) -> str:
        """The commonest case, taken quickly. Empty where the line is another case."""
        before, key, after = _around_name(text) if len(text) < 1000 else ("", "", "")
        if not key or (found := self._texts.get(key)) is None or len(found) > MAX_LINE_LENGTH:
            return ""
        self.characters += len(found)
        return before + found + after

    def _expand(self, text: str, on_fault: Callable[[str], None]) -> str:
        pieces, length, position = [], 0, 0
        while (start := text.find("%", position)) >= 0:
            replacement, end = self._at(text, start, on_fault)
            pieces += [text[position:start], replacement]
            length += len(replacement)
            position = end
            if length > MAX_LINE_LENGTH:
                raise InputError(f"this line expands past the limit of {MAX_LINE_LENGTH:,} characters.")
        self.characters += length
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


@lru_cache(maxsize=4096)
def _around_name(text: str) -> tuple[str, str, str]:
    parts = text.split("%")
    return (parts[0], name_key(parts[1]), parts[2]) if len(parts) == 3 else ("", "", "")
