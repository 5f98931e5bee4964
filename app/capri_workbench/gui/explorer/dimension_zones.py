"""Rows, columns and filters: three places between which dimensions move."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QMimeData, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QDrag, QDragEnterEvent, QDropEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QGridLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QWidget,
)

from capri_workbench.gui import widgets
from capri_workbench.gui.explorer.layouts import COLUMNS, FILTERS, ROWS
from capri_workbench.names import shortened

_MIME_TYPE = "application/x-capri-dimension"
_KEYS = {ROWS: Qt.Key.Key_R, COLUMNS: Qt.Key.Key_C, FILTERS: Qt.Key.Key_F}


class Chip(QPushButton):
    """One dimension. A click chooses its labels."""

    move_wanted = Signal(str, str, int)

    def __init__(self, dimension: str, kept: str, zone: str, position: int, neighbours: int) -> None:
        super().__init__(f"{dimension}: {shortened(kept, 32)}".replace("&", "&&"), autoDefault=False)
        self.dimension = dimension
        self._pressed_at = QPoint()
        self.setToolTip("Click to choose labels. Drag to move, or press R, C or F.")
        self.setAccessibleName(f"{dimension} in {zone}: {kept}")
        # A position counts the chips as they stand before the move.
        self._moves: dict[int, tuple[str, str, int]] = {
            key: (f"Move to {name.lower()}\t{name[0]}", name, -1)
            for name, key in _KEYS.items()
            if name != zone
        }
        if zone != FILTERS and position > 0:
            self._moves[Qt.Key.Key_Left] = ("Move left\tCtrl+Left", zone, position - 1)
        if zone != FILTERS and position < neighbours:
            self._moves[Qt.Key.Key_Right] = ("Move right\tCtrl+Right", zone, position + 2)

    def mime_data(self) -> QMimeData:
        data = QMimeData()
        data.setData(_MIME_TYPE, self.dimension.encode())
        return data

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        distance = (event.position().toPoint() - self._pressed_at).manhattanLength()
        if event.buttons() & Qt.MouseButton.LeftButton and distance >= QApplication.startDragDistance():
            self.setDown(False)
            drag = QDrag(self.window())  # The drop replaces this chip.
            drag.setMimeData(self.mime_data())
            drag.setPixmap(self.grab())
            drag.setHotSpot(self._pressed_at)
            drag.exec(Qt.DropAction.MoveAction)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_arrow = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right)
        has_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        if event.key() in self._moves and is_arrow == has_control:
            self._move(event.key())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Choose labels…\tSpace", self.click)
        for key, (text, _, _) in self._moves.items():
            menu.addAction(text, partial(self._move, key))
        menu.popup(event.globalPos())

    def _move(self, key: int) -> None:
        self.move_wanted.emit(self.dimension, *self._moves[key][1:])


class Zone(QScrollArea):
    """It scrolls, so that a symbol of twenty dimensions does not widen the window."""

    move_wanted = Signal(str, str, int)

    def __init__(self, name: str) -> None:
        super().__init__(widgetResizable=True)
        self._name = name
        self.chips: list[Chip] = []
        self.setAcceptDrops(True)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        self.fill([])

    def fill(self, chips: list[Chip]) -> None:
        self.chips = chips
        if old := self.takeWidget():
            old.deleteLater()  # One of its chips may still be handling a key.
        hint = [] if chips else [widgets.label(" Drag a dimension here", "quiet", wrap=False)]
        self.setWidget(widgets.holding(widgets.row(*chips, *hint, None), 3))
        self._fit_height()

    def _fit_height(self) -> None:
        bar = self.horizontalScrollBar()
        self.setFixedHeight(
            self.fontMetrics().height() + 18 + (bar.sizeHint().height() if bar.maximum() else 0)
        )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(_MIME_TYPE))

    def dragMoveEvent(self, event: QDropEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(_MIME_TYPE))

    def dropEvent(self, event: QDropEvent) -> None:
        x = event.position().x() + self.horizontalScrollBar().value()
        position = sum(chip.geometry().center().x() < x for chip in self.chips)
        event.acceptProposedAction()
        self.move_wanted.emit(bytes(event.mimeData().data(_MIME_TYPE).data()).decode(), self._name, position)


class DimensionZones(QWidget):
    """`move_wanted` carries a dimension, a zone and a position in it, where -1 is the end."""

    move_wanted = Signal(str, str, int)
    filter_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.zones = {name: Zone(name) for name in (FILTERS, ROWS, COLUMNS)}
        self.chips: dict[str, Chip] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        for name, (row, column, span) in {FILTERS: (0, 0, 3), ROWS: (1, 0, 1), COLUMNS: (1, 2, 1)}.items():
            grid.addWidget(widgets.label(name, "quiet", wrap=False), row, column)
            grid.addWidget(self.zones[name], row, column + 1, 1, span)
            self.zones[name].move_wanted.connect(self.move_wanted)

    def show_layout(self, places: Mapping[str, Sequence[str]], kept: Mapping[str, str]) -> None:
        focused = self.window().focusWidget()
        followed = focused.dimension if isinstance(focused, Chip) else None
        self.chips = {}
        for name, zone in self.zones.items():
            dimensions = places.get(name, ())
            for position, dimension in enumerate(dimensions):
                self.chips[dimension] = chip = Chip(
                    dimension, kept[dimension], name, position, len(dimensions) - 1
                )
                chip.move_wanted.connect(self.move_wanted)
                chip.clicked.connect(lambda _=False, chosen=dimension: self.filter_wanted.emit(chosen))
            zone.fill([self.chips[dimension] for dimension in dimensions])
        if followed in self.chips:
            self.chips[followed].setFocus()
