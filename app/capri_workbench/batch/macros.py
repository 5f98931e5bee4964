"""Macros and their expansion."""

import re
from collections.abc import Callable, Sequence
from typing import Any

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
        self._characters = self._uses = 0

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._texts

    def define(self, name: str, text: str) -> None:
        key = name_key(name)
        self._texts[key], self._spellings[key] = text, name

    def expand(self, text: str, on_fault: Callable[[str], None]) -> str:
        """An undefined name stays as it is, and is reported."""
        self.count((text.count("%") + 1) // 2, len(text))
        if "%" not in text:
            return text
        pieces: list[Any] = text.split("%")
        found = list(map(self._texts.get, map(name_key, pieces[1::2])))
        # Nearly always, each % belongs to a defined macro.
        if len(pieces) % 2 == 0 or None in found:
            return self._expand(text, on_fault)
        pieces[1::2] = found
        self._count_inserted(sum(map(len, pieces[1::2])))
        return "".join(pieces)

    def count(self, uses: int, characters: int) -> None:
        self._uses += uses
        self._characters += characters
        if self._uses > MAX_MACRO_USES:
            raise InputError(f"the file uses macros past the limit of {MAX_MACRO_USES:,} times.")
        if self._characters > MAX_EXPANDED_CHARACTERS:
            raise InputError(f"the file expands past the limit of {MAX_EXPANDED_CHARACTERS:,} characters.")

    def _count_inserted(self, length: int) -> None:
        if length > MAX_LINE_LENGTH:
            raise InputError(f"this line expands past the limit of {MAX_LINE_LENGTH:,} characters.")
        self.count(0, length)

    def _expand(self, text: str, on_fault: Callable[[str], None]) -> str:
        pieces, length, position = [], 0, 0
        while (start := text.find("%", position)) >= 0:
            replacement, end = self._at(text, start, on_fault)
            pieces += [text[position:start], replacement]
            length += len(replacement)
            position = end
            if length > MAX_LINE_LENGTH:
                break
        self._count_inserted(length)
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
