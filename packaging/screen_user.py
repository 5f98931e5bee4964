"""Works the real windows as a user does: it finds each part by the words on the screen."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, QModelIndex, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QTabBar,
    QWidget,
)

Part = TypeVar("Part", bound=QWidget)
Found = TypeVar("Found")
_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_SECONDS_TO_FIND = 60


class StuckError(Exception):
    """The user cannot go on."""


def _plain(text: str) -> str:
    return text.replace("&", "").replace("\\", "/").removesuffix(" •").strip()


def pause(milliseconds: int) -> None:
    """Unlike QTest.qWait, it lets the program's other threads run."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


class User:
    """`named` collects the words that the user had to know."""

    def __init__(self, pictures: Path) -> None:
        self.pictures = pictures
        self.named: set[str] = set()
        self._complaint = ""
        self._watch = QTimer(interval=200)
        self._watch.timeout.connect(self._notice_message)
        self._watch.start()

    def _notice_message(self) -> None:
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self._complaint = box.text()
            box.reject()

    def wait(self, what: str, look: Callable[[], Found | None], seconds: float = _SECONDS_TO_FIND) -> Found:
        end = time.monotonic() + seconds
        while not self._complaint and time.monotonic() < end:
            pause(50)
            if found := look():
                return found
        raise StuckError(f"Waited in vain for {what}. {self._complaint}")

    def _first(self, name: str, candidates: Callable[[], Iterable[Found]]) -> Found:
        self.named.add(name)
        return self.wait(f'"{name}"', lambda: list(candidates()))[0]

    def part(self, window: QWidget, kind: type[Part], name: str) -> Part:
        """By its accessible name, which is the title beside it."""
        return self.wait(name, lambda: [p for p in _usable(window, kind) if p.accessibleName() == name])[0]

    def press(self, window: QWidget, text: str) -> None:
        found = self._first(
            text, lambda: (b for b in _usable(window, QAbstractButton) if _plain(b.text()) == text)
        )
        QTest.mouseClick(found, _LEFT)

    def menu(self, window: QWidget, text: str) -> None:
        def actions() -> Iterable[QAction]:
            return (a for a in window.findChildren(QAction) if _plain(a.text()) == text and a.isEnabled())

        self._first(text, actions).trigger()

    def tab(self, window: QWidget, text: str) -> None:
        bar, index = self._first(
            text,
            lambda: (
                (bar, index)
                for bar in _usable(window, QTabBar)
                for index in range(bar.count())
                if _plain(bar.tabText(index)) == text
            ),
        )
        QTest.mouseClick(bar, _LEFT, _PLAIN, bar.tabRect(index).center())

    def choose(self, window: QWidget, name: str, text: str) -> None:
        box = self.part(window, QComboBox, name)
        index = self._first(text, lambda: (i for i in range(box.count()) if _plain(box.itemText(i)) == text))
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(index, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.wait(f'"{text}" in "{name}"', lambda: _plain(box.currentText()) == text)

    def click_item(self, window: QWidget, name: str, text: str, tick: bool = False) -> None:
        view = self.part(window, QAbstractItemView, name)
        index = self._first(text, lambda: (i for i in _items(view, view.rootIndex()) if i.data() == text))
        view.scrollTo(index)
        pause(100)
        place = view.visualRect(index).center()
        if tick:
            place.setX(view.visualRect(index).left() + 10)
        QTest.mouseClick(view.viewport(), _LEFT, _PLAIN, place)

    def unfold(self, window: QWidget, name: str, text: str) -> None:
        self.click_item(window, name, text)
        QTest.keyClick(self.part(window, QAbstractItemView, name), Qt.Key.Key_Plus)

    def enter(self, window: QWidget, name: str, text: str) -> None:
        line = self.part(window, QLineEdit, name)
        line.selectAll()
        line.insert(text)

    def will_pick(self, path: Path) -> None:
        """Answers the next file dialog."""

        def answer() -> None:
            if isinstance(dialog := QApplication.activeModalWidget(), QFileDialog):
                name = dialog.findChild(QLineEdit, "fileNameEdit")
                assert name
                name.setText(str(path))
                QTest.keyClick(name, Qt.Key.Key_Return)
            else:
                QTimer.singleShot(100, answer)

        QTimer.singleShot(100, answer)

    def photograph(self, widget: QWidget, name: str) -> None:
        pause(800)
        if not widget.grab().save(str(self.pictures / f"{name}.png"), quality=0):
            raise StuckError(f"{name}.png cannot be written to {self.pictures}.")


def _usable(window: QWidget, kind: type[Part]) -> list[Part]:
    return [p for p in window.findChildren(kind) if p.isVisible() and p.isEnabled() and p.window() is window]


def _items(view: QAbstractItemView, parent: QModelIndex) -> Iterable[QModelIndex]:
    for row in range(view.model().rowCount(parent)):
        index = view.model().index(row, 0, parent)
        yield index
        if view.inherits("QTreeView"):
            yield from _items(view, index)
