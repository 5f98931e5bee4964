"""The text editor of the batch dialog: line numbers, marked faults and completion."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QRect, QStringListModel, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QCompleter, QPlainTextEdit, QTextEdit, QToolTip, QWidget

from capri_workbench.errors import Diagnostic
from capri_workbench.gui.batch_dialog.highlighter import BatchHighlighter
from capri_workbench.gui.highlighting import CodeView
from capri_workbench.gui.models import tooltip
from capri_workbench.gui.theme import colour

_POPUP_KEYS = (Qt.Key.Key_Enter, Qt.Key.Key_Return, Qt.Key.Key_Escape, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class _Gutter(QWidget):
    def __init__(self, editor: "BatchEditor") -> None:
        super().__init__(editor)
        self._editor = editor

    def paintEvent(self, event: QPaintEvent) -> None:
        editor = self._editor
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colour("window"))
            block = editor.firstVisibleBlock()
            while block.isValid():
                top = round(editor.blockBoundingGeometry(block).translated(editor.contentOffset()).top())
                if top > event.rect().bottom():
                    break
                number = block.blockNumber() + 1
                painter.setPen(
                    colour(editor.faults[number][0].severity if number in editor.faults else "disabled")
                )
                place = QRect(0, top, self.width() - 6, editor.fontMetrics().height())
                painter.drawText(place, Qt.AlignmentFlag.AlignRight, str(number))
                block = block.next()


class BatchEditor(CodeView):
    def __init__(self, complete: Callable[[str], tuple[str, list[str]]]) -> None:
        super().__init__(BatchHighlighter, "Batch text")
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.faults: dict[int, list[Diagnostic]] = {}
        self._complete, self._typed = complete, ""
        self._gutter = _Gutter(self)
        self._gutter.setFont(self.font())
        self._gutter_width = self.fontMetrics().horizontalAdvance("0" * 5) + 8
        self.setViewportMargins(self._gutter_width, 0, 0, 0)
        self.updateRequest.connect(self._repaint_gutter)
        self._offers = QStringListModel(self)
        self.completer = QCompleter(self._offers, self)
        self.completer.setWidget(self)
        self.completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.completer.activated.connect(self._insert)

    def text(self) -> str:
        """`toPlainText` would turn no-break spaces into plain ones."""
        return self.document().toRawText().replace("\u2029", "\n")

    def go_to(self, line: int) -> None:
        self.setTextCursor(QTextCursor(self.document().findBlockByNumber(max(0, line - 1))))
        self.centerCursor()
        self.setFocus()

    def mark(self, faults: Sequence[Diagnostic]) -> None:
        self.faults = {}
        for fault in faults:
            self.faults.setdefault(fault.line, []).append(fault)
        self.setExtraSelections([mark for line in self.faults for mark in self._marks(line)])
        self._gutter.update()

    def _marks(self, line: int) -> list[QTextEdit.ExtraSelection]:
        block = self.document().findBlockByNumber(line - 1)
        if not block.isValid():
            return []
        tone = colour(self.faults[line][0].severity)
        wave, band = QTextEdit.ExtraSelection(), QTextEdit.ExtraSelection()
        wave.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        wave.format.setUnderlineColor(tone)
        words = QTextCursor(block)
        words.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        wave.cursor, band.cursor = words, QTextCursor(block)
        tone.setAlpha(32)
        band.format.setBackground(tone)
        band.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
        return [band, wave]

    def _repaint_gutter(self) -> None:
        self._gutter.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        inside = self.contentsRect()
        self._gutter.setGeometry(inside.left(), inside.top(), self._gutter_width, self.viewport().height())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            faults = self.faults.get(self.cursorForPosition(event.pos()).blockNumber() + 1, [])
            QToolTip.showText(event.globalPos(), tooltip("\n".join(fault.message for fault in faults)), self)
            return True
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.completer.popup()
        assert popup
        if popup.isVisible() and event.key() in _POPUP_KEYS:
            return event.ignore()  # The completer takes it.
        is_asked = (
            event.key() == Qt.Key.Key_Space and event.modifiers() == Qt.KeyboardModifier.ControlModifier
        )
        if not is_asked:
            super().keyPressEvent(event)
        is_typing = event.text().isprintable() and event.text() != "" and self.textCursor().atBlockEnd()
        if not (is_asked or is_typing or popup.isVisible()):
            return None
        before = QTextCursor(self.textCursor())
        before.movePosition(QTextCursor.MoveOperation.Start, QTextCursor.MoveMode.KeepAnchor)
        self._typed, offers = self._complete(before.selectedText().replace("\u2029", "\n"))
        is_finished = self._typed.strip().lower() in (offer.lower() for offer in offers)
        if not offers or not (is_asked or (len(self._typed) >= 2 and not is_finished)):
            return popup.hide()
        self._offers.setStringList(offers)
        place = self.cursorRect().translated(self._gutter_width, 0)
        place.setWidth(popup.sizeHintForColumn(0) + 30)
        self.completer.complete(place)
        return popup.setCurrentIndex(self.completer.completionModel().index(0, 0))

    def _insert(self, offer: str) -> None:
        cursor = self.textCursor()
        cursor.movePosition(QTextCursor.MoveOperation.Left, QTextCursor.MoveMode.KeepAnchor, len(self._typed))
        cursor.insertText(offer)
        self.setTextCursor(cursor)
