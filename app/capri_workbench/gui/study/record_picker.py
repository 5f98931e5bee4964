"""Picks an indicator's symbol and labels from a result that the task has written before."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCompleter, QDialog, QDialogButtonBox, QFormLayout, QWidget

from capri_workbench.gui.explorer.work import Work
from capri_workbench.gui.panel.editors import ChoiceBox
from capri_workbench.gui.widgets import column, label

_ALL = "*"


class Dimension(NamedTuple):
    title: str
    labels: list[str]


def _symbols(path: Path) -> list[str]:
    from capri_workbench.results.gdx_reader import list_symbols

    return [symbol.name for symbol in list_symbols(path) if symbol.kind not in ("set", "alias")]


def _dimensions(path: Path, symbol: str) -> list[Dimension]:
    import numpy as np

    from capri_workbench.results.gdx_reader import read_cube

    cube = read_cube(path, symbol)
    return [
        Dimension(
            f"Label {at + 1}" if domain == _ALL else domain,
            sorted((cube.labels[key] for key in np.unique(cube.keys[:, at]).tolist()), key=str.lower),
        )
        for at, domain in enumerate(cube.domains)
    ]


class RecordPicker(QDialog):
    def __init__(self, path: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Pick from {path.name}")
        self.resize(480, 330)
        self._path = path
        self.symbol = ChoiceBox()
        self.symbol.setAccessibleName("Symbol")
        self.boxes: list[ChoiceBox] = []
        self._form = QFormLayout()
        self._form.addRow("Symbol", self.symbol)
        self.work, self.fault = Work(), label(tone="error")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.take = buttons.addButton("&Take", QDialogButtonBox.ButtonRole.AcceptRole)
        self.take.setEnabled(False)
        hint = label("* stands for all labels. Type in a box to search it.", "quiet")
        layout = column(self._form, hint, self.fault, None, self.work, buttons)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.work.failed.connect(self.fault.setText)
        self.symbol.currentIndexChanged.connect(self._read_labels)
        self.work.start("Reading…", lambda _: _symbols(path), self._show_symbols)

    def labels(self) -> list[str]:
        return [box.currentText().strip() for box in self.boxes]

    def _show_symbols(self, names: list[str]) -> None:
        with QSignalBlocker(self.symbol):
            self.symbol.addItems(names)
        if names:
            self._read_labels()
        else:
            self.fault.setText("This file holds no numbers.")

    def _read_labels(self) -> None:
        path, symbol = self._path, self.symbol.currentText()
        self.take.setEnabled(False)
        self.work.start("Reading…", lambda _: _dimensions(path, symbol), self._show_labels)

    def _show_labels(self, dimensions: list[Dimension]) -> None:
        while self.boxes:
            self._form.removeRow(self.boxes.pop())
        for dimension in dimensions:
            box = ChoiceBox()
            box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setEditable(True)
            box.setAccessibleName(dimension.title)
            box.addItems([_ALL, *dimension.labels])
            box.setCurrentIndex(int(len(dimension.labels) == 1))
            if completer := box.completer():
                completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
                completer.setFilterMode(Qt.MatchFlag.MatchContains)
            self._form.addRow(label(dimension.title, wrap=False), box)
            self.boxes.append(box)
        self.fault.clear()
        self.take.setEnabled(True)
