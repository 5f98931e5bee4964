"""The manual's window. It shows the pages that ship with the program, and so needs no internet."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QKeySequence,
    QShortcut,
    QTextCursor,
)
from PySide6.QtWidgets import QLineEdit, QListWidget, QSplitter, QWidget

from capri_workbench.gui.manual.page_view import PageView
from capri_workbench.gui.widgets import button, column, fit_to_screen, holding, label, row
from capri_workbench.shipped import shipped


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Manual – CAPRI Workbench")
        self._texts = _pages()
        self._trail: list[tuple[Path, int]] = []
        self.search = QLineEdit(placeholderText="Search the manual (Ctrl+F)", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.search.setToolTip("Lists the pages that hold this text. Enter goes to its next place.")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self._nothing = label("No page holds this text.", "quiet")
        self._nothing.hide()
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.setWordWrap(True)
        self.contents.addItems([text.partition("\n")[0].removeprefix("# ") for text in self._texts.values()])
        self.contents.currentRowChanged.connect(self._chosen)
        self.page = PageView()
        self.page.anchorClicked.connect(self._follow)
        self.back = button("&Back", self._go_back)
        self.back.setEnabled(False)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(holding(column(row(self.back, self.search), self._nothing, self.contents)))
        splitter.addWidget(self.page)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([300, 850])
        layout = column(splitter)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        keys = QKeySequence.StandardKey
        for key, act in (
            (keys.Find, self.search.setFocus),
            (keys.Back, self.back.click),
            (keys.Close, self.close),
        ):
            QShortcut(key, self).activated.connect(act)
        fit_to_screen(self, 1180, 780)

    def open_page(self, path: Path, anchor: str = "") -> None:
        if self.page.path in self._texts:
            self._trail.append((self.page.path, self.page.verticalScrollBar().value()))
        self._show(path)
        self.page.go_to(anchor)

    def _show(self, path: Path) -> None:
        if path != self.page.path:
            self.page.show_page(path, self._texts[path])
        self.contents.setCurrentRow(list(self._texts).index(path))
        self.back.setEnabled(bool(self._trail))

    def _chosen(self, place: int) -> None:
        if place >= 0 and (path := list(self._texts)[place]) != self.page.path:
            self.open_page(path)
            self.page.find(self.search.text().strip())

    def _go_back(self) -> None:
        path, position = self._trail.pop()
        self._show(path)
        self.page.scroll_to(position)

    def _follow(self, link: QUrl) -> None:
        target = self.page.document().baseUrl().resolved(link)
        if (path := Path(target.toLocalFile())) in self._texts:
            self.open_page(path, target.fragment())
        elif target.scheme() in ("http", "https"):
            QDesktopServices.openUrl(target)

    def _matches(self) -> list[int]:
        wanted = " ".join(self.search.text().lower().split())
        return [i for i, text in enumerate(self._texts.values()) if wanted in " ".join(text.lower().split())]

    def _filter(self) -> None:
        matches = self._matches()
        for place in range(self.contents.count()):
            self.contents.setRowHidden(place, place not in matches)
        self._nothing.setVisible(not matches)

    def _find_next(self) -> None:
        wanted, matches = self.search.text().strip(), self._matches()
        if wanted and matches and not self.page.find(wanted):
            later = [place for place in matches if place > self.contents.currentRow()]
            self.open_page(list(self._texts)[(later or matches)[0]])
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(wanted)


def _pages() -> dict[Path, str]:
    """The README and the pages in the order of its table. Those of a series follow its first page."""
    readme = shipped("README.md")
    texts = {
        path: path.read_text(encoding="utf-8") for path in (readme, *sorted(shipped("docs").glob("*.md")))
    }
    order = [readme, *_linked(texts[readme].rpartition("## Manual")[2])]
    for path in [path for path in texts if path not in order]:
        series = [page for page in order if page.stem.partition("_")[0] == path.stem.partition("_")[0]]
        order.insert(order.index(series[-1]) + 1 if series else len(order), path)
    return {path: texts[path] for path in order if path in texts}


def _linked(text: str) -> list[Path]:
    return [shipped(name) for name in re.findall(r"\((docs/\w+\.md)", text)]
