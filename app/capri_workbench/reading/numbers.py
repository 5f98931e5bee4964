"""Numbers as people write them: with either decimal mark, and perhaps with their digits in groups."""

import re
from collections.abc import Iterable
from typing import NamedTuple

BLANKS = " \t\n\xa0\u2007\u2009\u202f"

_STAND_INS = ("eps", "na", "n/a", "nan", "undf", "inf")
_PLAIN = re.compile(r"[+-]?(?:[0-9]++([.,])?[0-9]*+|([.,])[0-9]++)(?:[eE][+-]?[0-9]++)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)([.,])[0-9]*+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_UNMISTAKABLE = re.compile(r"-?(?![1-9][0-9]{0,2}[.,][0-9]{3}$)[0-9]{1,15}(?:[.,][0-9]++)?(?:[eE]-[0-9]++)?")
_AS_TYPED = str.maketrans({"\u2212": "-", "\u2019": "'"} | dict.fromkeys("\xa0\u2007\u2009\u202f", " "))
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}|[0-9]{2}\. \w{3}")


class Marks(NamedTuple):
    """What a file is known to use; empty where it is not known. They decide what 1,250 and 1.250 mean."""

    decimal: str = ""
    thousands: str = ""


def is_ambiguous(text: str) -> bool:
    return _EITHER_WAY.fullmatch(_typed(text)) is not None


def needs_marks(text: str) -> bool:
    """Whether its meaning may depend on the rest of the file."""
    return _GROUPED.fullmatch(_typed(text)) is not None


def unmistakable(texts: Iterable[str]) -> list[float | None]:
    """A short cut for long columns: the numbers that mean the same in any file, and None for other texts."""
    match = _UNMISTAKABLE.fullmatch
    return [float(text.replace(",", ".")) if match(text) else None for text in texts]


def parse_number(text: str, marks: Marks) -> float:
    """The ValueError finishes a sentence that begins with the text."""
    text = _typed(text)
    if _EITHER_WAY.fullmatch(text) and text[-4] != marks.decimal:
        if text[-4] == marks.thousands:
            return float(text.replace(text[-4], ""))
        raise ValueError(
            f'is ambiguous: its "{text[-4]}" may mark decimals or thousands. '
            "Use one decimal mark in the file, and no thousands separators."
        )
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        if grouped[1] == marks.decimal:
            raise ValueError(
                f'has "{grouped[1]}", the file\'s decimal mark, between thousands. Leave it out.'
            )
        return float(text.replace(grouped[1], "").replace(",", "."))
    if _DATE.fullmatch(text):
        raise ValueError("is not a number but a date. Excel may have converted it: type the number again.")
    raise ValueError("is not a number. Write it like 1234.5 or 1234,5, with nothing else.")


def marks_shown(text: str) -> Marks | None:
    """What this text alone proves about its file. None if it is no number."""
    text = _typed(text)
    if _EITHER_WAY.fullmatch(text):
        return Marks()
    if plain := _PLAIN.fullmatch(text):
        return Marks(plain[1] or plain[2] or "")
    if grouped := _GROUPED.fullmatch(text):
        return Marks(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""), grouped[1])
    return None


def is_value(text: str) -> bool:
    """A number, or a word that stands in for one."""
    return marks_shown(text) is not None or text.lower().lstrip("+-") in _STAND_INS


def range_fault(value: float, lowest: float, highest: float, unit: str) -> str:
    """Finishes a sentence that begins with the number; empty if it is in range."""
    if lowest <= value <= highest:
        return ""
    return f"is out of range. Write {f'{lowest:.12g} to {highest:.12g} {unit}'.rstrip()}."


def _typed(text: str) -> str:
    return text if text.isascii() else text.translate(_AS_TYPED)
