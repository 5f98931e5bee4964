"""A line of text that must not be overlooked."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

WARNING = QColor(217, 163, 0)
ERROR = QColor(220, 60, 60)


class Banner(QLabel):
    """Hidden while it has no text. Its tint is translucent, so it suits any palette."""

    def __init__(self, colour: QColor) -> None:
        super().__init__()
        self._colour = colour
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setContentsMargins(12, 6, 8, 6)
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        tint = QColor(self._colour)
        tint.setAlpha(50)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint)
            painter.fillRect(0, 0, 4, self.height(), self._colour)
        super().paintEvent(event)
