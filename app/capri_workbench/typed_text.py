"""Undoes what Word, Outlook and Excel do to the lines of a batch, ini or XML file."""

import re

_LOOK_ALIKES = dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\u200b\u2060\ufeff", "")
_ONE_QUOTED_CELL = re.compile(r'"((?:[^"]++|"")*+)"[\s;,]*+')
# 1,234 is left alone: it may as well be a thousand and more.
_DECIMAL_COMMA = re.compile(r"(?![+-]?[1-9]\d{0,2},\d{3}$)[+-]?\d*,\d+([eE][+-]?\d+)?", re.ASCII)


def plain_spaces(text: str) -> str:
    """No-break spaces as spaces, and without the marks that have no width."""
    if not text.isascii():
        for character, plain in _LOOK_ALIKES.items():
            text = text.replace(character, plain)
    return text


def unquoted_line(line: str) -> str:
    """Excel saves a line that holds a comma, a semicolon or a quote as one quoted cell."""
    cell = _ONE_QUOTED_CELL.fullmatch(line)
    return cell[1].replace('""', '"') if cell else line


def with_decimal_point(text: str) -> str:
    """A number with a point for its decimal comma, and a plain minus. Other text stays as it is."""
    plain = text.strip().replace("\u2212", "-").replace("\u2013", "-")
    return plain.replace(",", ".") if _DECIMAL_COMMA.fullmatch(plain) else plain


def is_ambiguous_number(text: str) -> bool:
    return re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text.strip(), re.ASCII) is not None
