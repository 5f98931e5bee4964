"""Undoes what Word, Outlook and Excel do to the lines of a batch, ini or XML file."""

import re
from contextlib import suppress

from capri_workbench.reading.numbers import Marks, parse_number

_LOOK_ALIKES = dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\u200b\u2060\ufeff", "")
_ONE_QUOTED_CELL = re.compile(r'"((?:[^"]++|"")*+)"[\s;,]*+')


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
    """A number as GAMS and Python write it. Other text stays as it is, and so does the unclear 1,250."""
    text = text.strip()
    try:
        number = parse_number(text.replace("\u2013", "-"), Marks("."))
    except ValueError:
        return text
    with suppress(ValueError):
        if text.isascii() and float(pointed := text.replace(",", ".")) == number:
            return pointed
    return repr(number).removesuffix(".0")
