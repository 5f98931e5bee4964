"""Small widgets that several windows use."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from capri_workbench.files import find_path
from capri_workbench.names import shortened


def label(text: str = "", tone: str = "", wrap: bool = True) -> QLabel:
    """Users' text in a label stays text."""
    made = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("tone", tone)
    return made


def set_tone(widget: QLabel, tone: str) -> None:
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().polish(widget)


def button(text: str, action: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: action())
    return made


def row(*parts: QWidget | QLayout | None) -> QHBoxLayout:
    """None is a stretch."""
    layout = QHBoxLayout()
    _fill(layout, parts)
    return layout


def column(*parts: QWidget | QLayout | None) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts)
    return layout


def _fill(layout: QBoxLayout, parts: Sequence[QWidget | QLayout | None]) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def holding(layout: QLayout, margin: int = 0) -> QWidget:
    widget = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)
    return widget


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    """Resize a window, but leave room for its frame. At 150 %, a laptop has only 1280 by 720 points."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(20, 50)))


def list_table(name: str) -> QTableView:
    """A read-only table whose rows are selected whole."""
    table = QTableView(showGrid=False, wordWrap=False)
    table.setTabKeyNavigation(False)
    table.setAlternatingRowColors(True)
    table.setAccessibleName(name)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 8)
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    return table


def set_widths(table: QTableView, characters: Sequence[int]) -> None:
    for index, count in enumerate(characters):
        table.setColumnWidth(index, table.fontMetrics().horizontalAdvance("x" * count) + 12)


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, headline: str, details: str) -> QMessageBox:
    text = f"{headline}\n\n{shortened(details, 1500)}".strip()
    box = QMessageBox(icon, "CAPRI Workbench", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    if len(details) > 1500:
        box.setDetailedText(details)
    return box


def tell(parent: QWidget | None, headline: str, details: str = "") -> None:
    box = _message_box(parent, QMessageBox.Icon.Warning, headline, details)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, headline: str, details: str, *answers: str) -> str:
    """The chosen answer, or the empty text for Cancel."""
    box = _message_box(parent, QMessageBox.Icon.Question, headline, details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    chosen = next(
        (a for a, pressed in zip(answers, buttons, strict=True) if box.clickedButton() is pressed), ""
    )
    box.deleteLater()
    return chosen


class PathField(QWidget):
    """A path that is typed or picked. One inside the base folder is kept relative to it."""

    edited = Signal(str)

    def __init__(self, title: str, base: Callable[[], Path], pattern: str | None = None) -> None:
        """Without a `pattern` it picks folders."""
        super().__init__()
        self._title, self._base, self._pattern = title, base, pattern
        self.line = QLineEdit()
        self.line.setAccessibleName(title)
        self.line.textEdited.connect(self.edited)
        self.browse = button("Browse…", self._pick)
        self.setLayout(row(self.line, self.browse))
        self.setFocusProxy(self.line)

    def _pick(self) -> None:
        base = self._base()
        start = str(find_path(base, self.line.text()))
        if self._pattern is None:
            picked = QFileDialog.getExistingDirectory(self, self._title, start)
        else:
            picked, _ = QFileDialog.getOpenFileName(
                self, self._title, start, f"{self._pattern};;All files (*)"
            )
        if picked:
            path = Path(picked)
            self.line.setText(str(path.relative_to(base) if path.is_relative_to(base) else path))
            self.edited.emit(self.line.text())
