"""What the views with coloured text share."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFont, QSyntaxHighlighter, QTextCharFormat
from PySide6.QtWidgets import QPlainTextEdit

from capri_workbench.gui.theme import code_font, colour, is_dark


def ink(tone: str, bold: bool = False) -> QTextCharFormat:
    style = QTextCharFormat()
    style.setForeground(colour(tone))
    if bold:
        style.setFontWeight(QFont.Weight.Bold)
    return style


class CodeView(QPlainTextEdit):
    """Fixed-width text whose colours follow the theme."""

    _highlighter: QSyntaxHighlighter | None = None

    def __init__(self, highlighter: type[QSyntaxHighlighter], name: str) -> None:
        super().__init__(tabChangesFocus=True)
        self.setAccessibleName(name)
        self.setFont(code_font())
        self._was_dark = is_dark()
        self._highlighter = highlighter(self.document())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._highlighter and event.type() == QEvent.Type.PaletteChange and self._was_dark != is_dark():
            self._was_dark = is_dark()
            self._highlighter.rehighlight()
