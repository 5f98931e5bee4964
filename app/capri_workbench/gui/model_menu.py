"""Switches between the bundled models. Each has workspaces of its own, so their results never mix."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from capri_workbench.gui import workspaces
from capri_workbench.gui.session import Session
from capri_workbench.shipped import MODELS


class ModelMenu(QMenu):
    chosen = Signal(object)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__("&Model", window)
        self._session, self._window = session, window
        self.models = {model: self.addAction(title) for model, title in MODELS.items()}
        for model, action in self.models.items():
            action.setCheckable(True)
            action.triggered.connect(partial(self._choose, model))
        session.workspace_changed.connect(self._tick)
        self._tick()

    def _tick(self) -> None:
        for model, action in self.models.items():
            action.setChecked(model == self._session.workspace.bundled_model)

    def _choose(self, model: str, _is_checked: bool = True) -> None:
        if model != self._session.workspace.bundled_model:
            workspaces.remember(self._session.workspace)
            self.chosen.emit(workspaces.workspace_for(self._window, model))
        self._tick()
