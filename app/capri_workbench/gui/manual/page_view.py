"""One Markdown page of the manual."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import (
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from capri_workbench.names import heading_anchors

_MARGIN = 18
_PICTURE = "\N{OBJECT REPLACEMENT CHARACTER}"


class PageView(QTextBrowser):
    """Qt's Markdown gives headings no anchors, and pictures their full size. This adds and fits them."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page of the manual")
        self.path = Path()
        self._headings: dict[str, QTextBlock] = {}
        self._resized = QTimer(self, singleShot=True, interval=80)
        self._resized.timeout.connect(lambda: self._fit_pictures(self.document()))

    def show_page(self, path: Path, text: str) -> None:
        self.path = path
        document = QTextDocument(self, undoRedoEnabled=False)
        document.setDefaultFont(self.font())
        document.setBaseUrl(QUrl.fromLocalFile(str(path)))
        document.setMarkdown(re.sub(r"^<!--.*-->$", "", text, flags=re.MULTILINE))
        document.setDocumentMargin(_MARGIN)
        editing = QTextCursor(document)
        editing.beginEditBlock()
        _space_out(document)
        self._fit_pictures(document)
        editing.endEditBlock()
        headings = [block for block in _blocks(document) if block.blockFormat().headingLevel()]
        self._headings = dict(zip(heading_anchors([h.text() for h in headings]), headings, strict=True))
        earlier = self.document()
        is_ours = earlier.parent() is self
        self.setDocument(document)
        if is_ours:
            earlier.deleteLater()

    def go_to(self, anchor: str) -> None:
        heading = self._headings.get(anchor)
        top = self.document().documentLayout().blockBoundingRect(heading).top() if heading else 0
        self.scroll_to(int(top))

    def scroll_to(self, position: int) -> None:
        self.document().size()  # A long page is laid out bit by bit, unless its size is asked for.
        self.verticalScrollBar().setValue(position)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._resized.start()

    def _fit_pictures(self, document: QTextDocument) -> None:
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 3 * _MARGIN
        cursor = document.find(_PICTURE)
        while not cursor.isNull():
            place = cursor.charFormat().toImageFormat()
            address = document.baseUrl().resolved(place.name())
            picture = _picture(address.toLocalFile())
            if (width := min(room, picture.width())) > 0 and place.width() != width:
                # Left to the painter, the scaling would make the text in a screenshot illegible.
                pixels = round(width * self.devicePixelRatio())
                scaled = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
                document.addResource(QTextDocument.ResourceType.ImageResource, address, scaled)
                place.setWidth(width)
                place.setHeight(width * picture.height() / picture.width())
                cursor.setCharFormat(place)
            cursor = document.find(_PICTURE, cursor)


@lru_cache(maxsize=10)
def _picture(file: str) -> QImage:
    return QImage(file)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _space_out(document: QTextDocument) -> None:
    for block in _blocks(document):
        form = block.blockFormat()
        if form.headingLevel():
            form.setTopMargin(20)
            form.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(form)
        elif form.nonBreakableLines():  # A line of code.
            form.setLeftMargin(_MARGIN)
            QTextCursor(block).setBlockFormat(form)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            frame = table.format()
            frame.setCellPadding(4)
            frame.setBorderCollapse(True)
            frame.setBorder(1)
            frame.setBorderBrush(Qt.GlobalColor.gray)
            frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            frame.setTopMargin(6)
            frame.setBottomMargin(10)
            table.setFormat(frame)
