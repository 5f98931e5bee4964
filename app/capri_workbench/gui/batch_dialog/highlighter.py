"""Colours batch text."""

import re

from PySide6.QtGui import QSyntaxHighlighter, QTextCharFormat

from capri_workbench.batch.keywords import ASSIGNMENT_KEYWORDS, BLOCK_KEYWORDS
from capri_workbench.gui.highlighting import ink
from capri_workbench.names import name_key

_IN_COMMENT = 1
_ASSIGNMENTS = {name_key(keyword) for keyword in ASSIGNMENT_KEYWORDS}
_BLOCK_WORDS = {name_key(keyword) for keyword in BLOCK_KEYWORDS}
_OPENER = re.compile(r"\s*(for|if|else\s*if)\b", re.I)
_MACRO = re.compile(r"%[^%\s=][^%=]*%|%[1-4]")


class BatchHighlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        title, equals, _ = text.partition("=")
        key, word = name_key(title), name_key(text[:60]).removeprefix("$")
        in_comment = self.previousBlockState() == _IN_COMMENT or word == "ontext"
        self.setCurrentBlockState(_IN_COMMENT if in_comment and word != "offtext" else 0)
        if in_comment or text.lstrip().startswith("*"):
            return self._paint(text, 0, len(text), ink("quiet"))
        if equals and key in ("task", "execute"):
            self._paint(text, 0, len(text), ink("good", bold=True))
        elif key in (_ASSIGNMENTS if equals else _BLOCK_WORDS):
            self._paint(text, 0, len(title), ink("link", bold=not equals))
        elif opener := _OPENER.match(text):
            self._paint(text, 0, opener.end(), ink("link", bold=True))
        for macro in _MACRO.finditer(text):
            self._paint(text, *macro.span(), ink("macro"))
        return None

    def _paint(self, text: str, start: int, end: int, style: QTextCharFormat) -> None:
        self.setFormat(start, end - start, style)
