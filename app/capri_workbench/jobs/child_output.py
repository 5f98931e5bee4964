"""Decodes what child processes print.

One log can mix three encodings: Python and R write UTF-8, older programs the Windows code page, and the
console's own commands the DOS code page.
"""

import codecs
import re

from capri_workbench.windows import code_pages

_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_INSIDE_WORD = re.compile(r"(?<=[^\W\d_])[^\W\x00-\x7f](?=[^\W\d_])")


class OutputDecoder:
    """Takes the output piece by piece. A character may be split between two pieces."""

    def __init__(self) -> None:
        self._utf8 = codecs.getincrementaldecoder("utf-8")("surrogateescape")

    def decode(self, data: bytes, is_last: bool = False) -> str:
        text = self._utf8.decode(data, is_last)
        return "\n".join(map(_mended, text.split("\n"))) if _NOT_UTF8.search(text) else text


def decode_output(data: bytes) -> str:
    return OutputDecoder().decode(data, is_last=True)


def _mended(line: str) -> str:
    if not _NOT_UTF8.search(line):
        return line
    return max((_read_as(line, encoding) for encoding in code_pages()), key=_plausibility)


def _read_as(line: str, encoding: str) -> str:
    return _NOT_UTF8.sub(
        lambda run: run[0].encode("ascii", "surrogateescape").decode(encoding, "replace"), line
    )


def _plausibility(line: str) -> int:
    """The wrong code page turns the small letters inside words into signs and capitals."""
    return sum(map(str.islower, _INSIDE_WORD.findall(line))) - line.count("\ufffd")
