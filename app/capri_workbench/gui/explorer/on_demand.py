"""A place for a panel whose libraries are too heavy to load before it is seen."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from capri_workbench.gui import widgets

Panel = TypeVar("Panel", bound=QWidget)


class OnDemand(QWidget, Generic[Panel]):
    """`fill` gives the panel what it shows. A hidden panel catches up when it is next seen."""

    def __init__(self, make: Callable[[], Panel], fill: Callable[[Panel], object]) -> None:
        super().__init__()
        self._make, self._fill = make, fill
        self._is_stale = True
        self._column = widgets.column()
        self.setLayout(self._column)
        self.panel: Panel | None = None

    def refresh(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _catch_up(self) -> None:
        if self.panel is None:
            self.panel = self._make()
            self._column.addWidget(self.panel)
        if self._is_stale:
            self._is_stale = False
            self._fill(self.panel)
